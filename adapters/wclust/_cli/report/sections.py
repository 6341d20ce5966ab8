"""What the report says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from wclust_core._engine import (
    MODES,
    CapturedWarning,
    GraphInfo,
    capture_warnings,
    get_coefficient,
    warn,
)

from ..._api.analyses.compare import MAIN_METHODS, Comparison, compare
from ..._api.analyses.shuffle import shuffle_test
from ..._api.analyses.sweep import threshold_sweep
from ..markup import can_draw, figure, page, paragraph, percent, table
from .chance import against_chance

_WEIGHTED = MAIN_METHODS[:3]
_PAPER_MODES: list[Any] = [
    "total",
    "cycle",
    "middleman",
    "fan-in",
    "fan-out",
    "cycle-out",
    "cycle-in",
]
_TOP_NODES = 15


@dataclass(frozen=True)
class _Subject:
    graph: Any
    info: GraphInfo
    options: Any
    comparison: Comparison


def report_page(
    graph: Any,
    info: GraphInfo,
    title: str,
    reading: str,
    samples: int,
    seed: int,
    options: Any,
    doubts: Sequence[CapturedWarning] = (),
    spell: Callable[[str], str] = str,
) -> str:
    """`doubts` have been voiced already. They head the page, with any that its analyses raise."""
    with capture_warnings() as found:
        sections = _sections(graph, info, reading, samples, seed, options)
    shown = list(doubts)
    for each in found:
        if all(each.kind != other.kind for other in shown):
            shown.append(each)
            warn(*each)
    warnings = [spell(each.message) for each in shown]
    return page(f"Clustering and closure: {title}", sections, warnings=warnings)


def _sections(
    graph: Any, info: GraphInfo, reading: str, samples: int, seed: int, options: Any
) -> dict[str, list[str]]:
    subject = _Subject(graph, info, options, compare(graph, **options))
    sections = {"Your network": _summary(subject, reading)}
    if not subject.comparison.nodes["triangles"].any():
        reason = (
            "This network has no triangle, so no definition finds any clustering or closure, "
            "and there is nothing to compare, shuffle or rank. That is normal for a tree or for "
            "a network of two kinds of node. Otherwise, check above how the file was read."
        )
        sections["No triangles"] = [paragraph(reason)]
    else:
        all_equal = [paragraph("All weights are equal, so this test has nothing to work on.")]
        varied = (
            info.weight_range.min_abs_weight < info.weight_range.largest or info.weight_range.signed
        )
        sections["The definitions compared"] = _definitions(subject)
        sections["More than chance?"] = against_chance(graph, samples, seed, options)
        sections["Motif verdicts"] = _verdicts(subject, samples, seed) if varied else all_equal
        sections["Robustness to weak edges"] = _robustness(subject) if varied else all_equal
        sections["Top nodes"] = _top_nodes(subject)
    if not can_draw():
        sections["Figures"] = [paragraph("Install matplotlib, and this report will have figures.")]
    return sections


def _name(method: str, measure: str = "clustering", mode: str = "total") -> str:
    return get_coefficient(measure, method, mode).name


def _summary(subject: _Subject, reading: str) -> list[str]:
    info, nodes = subject.info, subject.comparison.nodes
    rows = [
        ("Nodes", info.nodes),
        ("Edges", info.edges),
        ("Density", info.density),
        (
            "Absolute weights",
            f"{min(info.weight_range.min_abs_weight, info.weight_range.largest):.3g} to {info.weight_range.largest:.3g}",
        ),
        ("Scale that weights are divided by", info.scale),
        ("Triangles, ignoring direction", int(nodes["triangles"].sum()) // 3),
        (
            "Nodes in exactly one triangle",
            percent(subject.comparison.summary["single_triangle_share"].iloc[0]),
        ),
    ]
    signs = " Signs are kept: a triangle counts against a node if its weights' product is negative."
    return [
        paragraph(
            f"Check this first, since all else rests on it. The file was read as: {reading}."
        ),
        table([], rows),
        paragraph(
            "Clustering asks whether a node's neighbours are joined to each other, and closure "
            "whether the node is joined to its neighbours' neighbours."
            + signs
            * info.weight_range.signed
        ),
    ]


def _definitions(subject: _Subject) -> list[str]:
    summary, pairs = subject.comparison.summary, subject.comparison.pairs
    against = pairs[pairs["first"] == "clustering"].set_index("second")
    against.loc["clustering"] = ["clustering", 1.0, 1.0]
    rows = [
        (
            method,
            *summary.loc[_name(method), ["mean", "degree_correlation", "mean_weight_correlation"]],
            against.loc[_name(method), "rank_correlation"],
            percent(against.loc[_name(method), "top_overlap"]),
        )
        for method in MAIN_METHODS
    ]
    header = [
        "Method",
        "Mean clustering",
        "Correlation with degree",
        "Correlation with mean weight",
    ]
    graph, options = subject.graph, subject.options
    modes: Any = "all" if subject.info.directed else "total"
    return [
        paragraph(
            "A method whose rank correlation with degree or mean weight is near 1 or -1 adds "
            "little to those. Where methods pick different top nodes (the highest 10%), a "
            "finding depends on the definition. With noisy weights, prefer continuous or zhang."
        ),
        table([*header, "Correlation with continuous", "Top nodes shared with continuous"], rows),
        figure(
            "Clustering by method and mode",
            lambda plot, ax: plot.distributions(graph, modes=modes, ax=ax, **options),
        ),
        figure(
            "Clustering against degree",
            lambda plot, ax: plot.against_degree(graph, ax=ax, **options),
        )
        if subject.comparison.nodes["degree"].nunique() > 1
        else paragraph("All nodes have the same degree, so nothing can correlate with it."),
    ]


def _verdicts(subject: _Subject, samples: int, seed: int) -> list[str]:
    modes: list[Any] = _PAPER_MODES if subject.info.directed else ["total"]
    test = shuffle_test(
        subject.graph, samples=samples, methods=_WEIGHTED, modes=modes, seed=seed, **subject.options
    )

    def cell(name: str) -> str:
        row = test.summary.loc[name]
        return f"{row['verdict']} {percent(row['fraction_above'])}".strip()

    def scatter(measure: str) -> str:
        names = [_name(method, measure) for method in _WEIGHTED]
        return figure(
            f"Observed against shuffled {measure}",
            lambda plot, ax: plot.shuffled(test, names, ax=ax),
        )

    rows = [
        (f"{measure}, {mode}", *(cell(_name(method, measure, mode)) for method in _WEIGHTED))
        for measure, known in MODES.items()
        for mode in modes
        if mode in known
    ]
    return [
        paragraph(
            f"Each cell is the share of nodes above their own mean over {samples} shuffles of the "
            "weights, among nodes that shuffling affects. A + says that strong edges gather in "
            "that motif (75% of nodes or more), a - that they avoid it, and a * that 95% agree."
        ),
        table(["Motif", *_WEIGHTED], rows),
        *map(scatter, MODES),
    ]


def _robustness(subject: _Subject) -> list[str]:
    sweep = threshold_sweep(subject.graph, methods=_WEIGHTED, **subject.options)
    names = list(map(_name, _WEIGHTED))
    rows = [
        (
            threshold,
            percent(level["edge_fraction"].iloc[0]),
            *map(percent, level.set_index("coefficient").loc[names, "top_kept"]),
        )
        for threshold, level in sweep.summary.groupby("threshold")
    ]
    return [
        paragraph(
            "The weakest edges are cut, and each cell is the share of the top 10% of nodes that "
            "stay in the top. A method that stays near 100% does not depend on the edges that "
            "are most likely to be noise."
        ),
        table(["Least weight kept", "Edges kept", *_WEIGHTED], rows),
        figure("Top nodes kept as edges are cut", lambda plot, ax: plot.sweep(sweep, names, ax=ax)),
    ]


def _top_nodes(subject: _Subject) -> list[str]:
    nodes = subject.comparison.nodes.query("triangles > 0")
    columns = [*map(_name, _WEIGHTED), "closure", "degree", "triangles"]
    top = nodes.nlargest(_TOP_NODES, "clustering")[columns]
    header = [*(f"Clustering, {method}" for method in _WEIGHTED), "Closure, continuous"]
    return [
        paragraph(
            "The nodes with the highest continuous clustering. A high value that rests on one "
            "or two triangles is fragile, most of all by Zhang's definition."
        ),
        table(["Node", *header, "Degree", "Triangles"], top.itertuples()),
    ]
