"""The curves, and what the tests found."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...._api.study.curves import RATIO
from ...._api.study.group_test import GroupTest
from ...._api.study.model import Model
from ...markup import can_draw, figure, paragraph, table
from .context import ALPHA, MOST_DRAWN, ReportContext, heading, side_by_side
from .words import counted, digits_text, p_text, statistic_text

_TOP_NODES = 8


def verdicts(test: GroupTest, model: Model) -> Iterator[str]:
    """Yield a sentence on each coefficient."""
    for row in test.summary.itertuples():
        found = model.meaning(row.t) if row.p_value <= ALPHA else "no clear effect"
        whole = f"{found} ({statistic_text(row.t, row.p_value)})"
        if np.isnan(row.t):
            whole = "the network's mean is constant, or too few subjects have one"
        passed = (test.nodes["p_fwe"][test.nodes["coefficient"] == row.Index] <= ALPHA).sum()
        nodes = counted(passed, "single node") if passed else "No single node"
        verb = "pass" if passed > 1 else "passes"
        yield f"{row.Index}: {whole}. {nodes} {verb} family-wise correction at 5%."


def curves_section(context: ReportContext) -> Iterator[str]:
    findings, names = context.findings, context.findings.curves.measured
    text = "Each dot is one subject's mean over nodes."
    if context.has_areas:
        text = "Each line is the mean over subjects and nodes, in a band of one SD over subjects."
    if context.plan.study.null is not None:
        text += " A ratio of 1 is what the null networks have."
    if len(names) > MOST_DRAWN:
        text += f" Only the first {MOST_DRAWN} coefficients are drawn."
    yield paragraph(text if can_draw() else "Install matplotlib, and this page will have figures.")
    yield side_by_side(
        *(context.figure(each, findings.networks[each]) for each in names[:MOST_DRAWN])
    )
    if findings.test is None:
        yield paragraph(context.values)
        yield table([], ([each, *context.spreads(findings.value(each))] for each in names))


def networks_section(context: ReportContext, test: GroupTest, model: Model) -> Iterator[str]:
    yield paragraph(
        f"{context.values} An estimate is {model.contrast}, so a positive one means "
        f"{model.meaning(1)}. No p-value here is corrected for the number of coefficients."
    )

    def cells(row: Any) -> list[Any]:
        found = [_t_text(row.t), p_text(row.p_value), digits_text(row.estimate)]
        return [
            row.Index,
            *found,
            *context.spreads(context.findings.value(row.Index)),
            row.subjects,
        ]

    header = ["Coefficient", "t", "p", "Estimate", *context.groups, "Subjects"]
    yield table(header, map(cells, test.summary.itertuples()))


def nodes_section(context: ReportContext, test: GroupTest) -> Iterator[str]:
    yield paragraph(
        "Within each coefficient, FWE bounds the chance of any false node, and FDR the expected "
        "share of false ones. The tables have the strongest nodes, and test_nodes.csv all."
    )
    for name in test.summary.index[:MOST_DRAWN]:
        nodes = test.nodes[test.nodes["coefficient"] == name]
        tested = nodes.dropna(subset="t")
        strict, lenient = ((tested[each] <= ALPHA).sum() for each in ("p_fwe", "p_fdr"))
        text = (
            f"Nodes tested: {len(tested):,}. Passing at 5%: {strict:,} by FWE, {lenient:,} by FDR."
        )
        if partly := (tested["subjects"] < len(context.plan.subjects)).sum():
            text += f" Some subjects have no value at {counted(partly, 'node')}"
            if name.endswith(RATIO):
                text += ", as when a cut leaves a node too few edges for a ratio"
            text += "; there the others were tested."
        if untested := len(nodes) - len(tested):
            text += f" Not tested, being constant or in too few subjects: {untested:,}."
        yield heading(name) + paragraph(text)
        if len(tested):
            top = tested.assign(size=-tested["t"].abs()).sort_values(["p_fwe", "size"])
            header = ["Node", "t", "p FWE", "p FDR", "Estimate", "n"]
            rows = map(_node_cells, top[:_TOP_NODES].itertuples())
            yield side_by_side(_effects(test, name), table(header, rows))


def _effects(test: GroupTest, name: str) -> str:
    return figure(f"Each node's t for {name}", lambda plot, ax: plot.effects(test, name, ax=ax))


def _node_cells(row: Any) -> list[Any]:
    p_values = p_text(row.p_fwe), p_text(row.p_fdr)
    return [str(row.node), _t_text(row.t), *p_values, digits_text(row.estimate), row.subjects]


def _t_text(t: float) -> str:
    return "n/a" if np.isnan(t) else f"{t:.2f}"
