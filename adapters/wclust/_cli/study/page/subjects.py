"""Who the subjects are, and which look unlike the rest."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from wclust_core._engine import Array, Floats, format_names

from ...._api.study.variables import variable
from ...markup import items, paragraph, table
from ..findings import Findings
from .context import ALPHA, ReportContext, heading, side_by_side
from .words import counted, statistic_text

# The usual bound on deviations from the median, and the factor that makes the median deviation a
# normal sample's standard deviation.
_BOUND, _NORMAL = 3.5, 1.4826
# Where most subjects agree exactly, this share of the median stands in for the spread.
_LEAST_SPREAD = 0.01
_MOST_LISTED = 100
_SURVEYED = ("density before any cut", "mean weight", "nodes with no data or no edge")


def subjects_section(context: ReportContext, reading: str) -> Iterator[str]:
    plan, results = context.plan, context.findings.results
    density, weight, _ = np.transpose(results.summaries)
    yield paragraph(f"Subject {results.names[0]}, the first, was read as: {reading}.")
    for reason, who in plan.left_out.items():
        yield paragraph(f"Left out, with {reason}: {format_names(who, _MOST_LISTED)}.")
    yield table(["Count, or mean ± SD", *context.groups], _described(context))
    if plan.model is not None:
        found = plan.model.test(weight[:, None], plan.study.base_seed)
        if found.p_value[0] <= ALPHA:
            yield paragraph(
                f"The mean weight is itself {plan.model.meaning(found.t[0])} "
                f"({statistic_text(found.t[0], found.p_value[0])}). Weighted coefficients follow "
                "the weights, so a difference in them need not be one of structure."
            )
    yield side_by_side(context.figure(_SURVEYED[1], weight), context.figure(_SURVEYED[0], density))
    yield heading("Unlike the rest")
    rule = (
        f"lie over {_BOUND} robust standard deviations from the median, in density, density "
        "reached, mean weight or clustering, or have more empty nodes than most"
    )
    unusual = _unusual(context.findings)
    lines = [f"Subject {results.names[at]}: {'; '.join(why)}." for at, why in unusual.items()]
    if rest := lines[_MOST_LISTED:]:
        lines[_MOST_LISTED:] = [f"{counted(len(rest), 'other')}: see subjects.csv."]
    advice = "They were kept: look at their data before you rely on the results."
    yield paragraph(f"These {rule}. {advice}" if lines else f"No subjects {rule}.")
    yield items(lines)


def _described(context: ReportContext) -> Iterator[list[Any]]:
    plan, results = context.plan, context.findings.results
    yield ["subjects", *(int(own.sum()) for own in context.groups.values())]
    for name in plan.options["covariates"]:
        found = variable(plan.design, name, "covariate")
        if found.groups is None:
            yield [name, *context.spreads(found.values)]
        for at, group in enumerate(found.groups or ()):
            counts = (int((found.values[own] == at).sum()) for own in context.groups.values())
            yield [f"{name}: {group}", *counts]
    for label, values in zip(_SURVEYED, np.transpose(results.summaries), strict=True):
        yield [label, *context.spreads(values)]
    if plan.study.densities is not None:
        highest = f"density reached for {plan.study.densities[-1]:g}"
        yield [highest, *context.spreads(results.reached[:, -1])]


def _unusual(findings: Findings) -> dict[int, list[str]]:
    """Return the reasons for each such subject, by position. Those with the most come first."""
    results, curves = findings.results, findings.curves
    reasons: dict[int, list[str]] = {}

    def note(flagged: Array, label: str, values: Floats) -> None:
        for at in np.flatnonzero(flagged).tolist():
            text = f"{label} {values[at]:.3g}, against a median of {np.nanmedian(values):.3g}"
            reasons.setdefault(at, []).append(text)

    *measures, empty = np.transpose(results.summaries)
    note(empty > np.median(empty), f"{_SURVEYED[-1]}:", empty)
    if results.study.densities is not None:
        distances = np.column_stack([_distances(each) for each in results.reached.T])
        for level, asked in enumerate(curves.densities):
            worst = (distances.argmax(axis=1) == level) & (distances[:, level] > _BOUND)
            note(worst, f"density reached for {asked:g} is", results.reached[:, level])
    name = curves.measured[0]
    labels = (*_SURVEYED[:-1], name + " area" * (len(curves.densities) > 1))
    for label, values in zip(labels, (*measures, findings.value(name)), strict=True):
        note(_distances(values) > _BOUND, f"{label} is", values)
    return dict(sorted(reasons.items(), key=lambda item: (-len(item[1]), item[0])))


def _distances(values: Floats) -> Floats:
    """Return each value's distance from the median, in robust standard deviations."""
    if np.isnan(values).all():
        return values
    middle = np.nanmedian(values)
    apart = np.abs(values - middle)
    spread = max(_NORMAL * np.nanmedian(apart), _LEAST_SPREAD * abs(middle))
    with np.errstate(divide="ignore", invalid="ignore"):
        distances: Floats = np.where(apart == 0, 0, apart / spread)
    return distances
