"""The input rules, each written once, in the order of docs/input.md."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._model.arrays import Array, Floats
from .._model.errors import NodeNamer
from .._model.factors import presence
from .._model.graph import GraphInfo
from .._model.options import Settings
from .._model.warnings import warn
from .direction import doubt_direction, is_symmetric
from .raw_weights import RawWeights, Test, Validated

_NOT_A_WEIGHT = "a weight must be a finite real number. Correct or remove such edges."


def apply_rules(
    found: RawWeights[Validated],
    settings: Settings,
    name: NodeNamer,
    weighted: bool,
    tolerance: float,
    arcs_meant: bool,
) -> Validated:
    """Apply the rules. `arcs_meant` says that the caller asked for a directed motif."""
    loops, unobserved = found.summary.loops, None
    if settings.parallel == "count" or not weighted:
        _doubt_idle_options(found, settings)
    if not math.isfinite(found.summary.weight_range.largest):
        _refuse(found, np.isinf, name, _NOT_A_WEIGHT)
        if settings.missing == "raise":
            remedy = ' If no value means no edge, use `missing="drop"`.'
            _refuse(found, np.isnan, name, _NOT_A_WEIGHT + remedy)
        found, unobserved = found.without(np.isnan), found.unobserved()
    if settings.parallel == "count" or not (weighted and found.weighted):
        found, settings = _with_unit_weights(found, settings, name, weighted)

    listed = found.summary.edges
    found = found.merged("sum" if settings.parallel == "count" else settings.parallel)
    merged = listed - found.summary.edges
    found, combined = _with_direction(found, settings, tolerance, arcs_meant)
    if not math.isfinite(found.summary.weight_range.largest):
        problem = "the sum of its parts overflows. Divide all weights by a constant first."
        _refuse(found, np.isinf, name, problem)
    found = _with_signs(found, settings, name)

    weight_range, edges, _ = found.summary
    scale, directed = _scale(found, settings.max_weight, name), found.directed is not False
    info = GraphInfo(
        found.size, edges, directed, scale, weight_range, loops, merged + combined, unobserved
    )
    return found.validated(info)


def _doubt_idle_options(found: RawWeights[Any], settings: Settings) -> None:
    """Warn of options that need the weights, when the caller has set the weights aside."""
    counted, unread = settings.parallel == "count", not found.weighted
    idle = {
        "negative": settings.negative == "signed" or (unread and settings.negative != "raise"),
        "missing": unread and settings.missing == "drop",
        "default_weight": unread and settings.default_weight is not None,
        "max_weight": not counted and settings.max_weight is not None,
        "parallel": not counted and settings.parallel != "sum",
        "combine": not counted and settings.combine != "mean",
    }
    if names := " and ".join(f"`{name}`" for name in idle if idle[name]):
        cause, remedy = (
            ('`parallel="count"`', "Leave out one or the other.")
            if counted
            else ("`weight=None`", 'To apply it and then count edges alone, use `method="binary"`.')
        )
        warn(
            "idle option",
            f"{cause} ignores the weights, which leaves {names} nothing to act on. {remedy}",
        )


def _with_unit_weights(
    found: RawWeights[Validated], settings: Settings, name: NodeNamer, weighted: bool
) -> tuple[RawWeights[Validated], Settings]:
    """Give every edge the weight 1, once the signs have said which entries are edges."""
    if found.weighted:
        if settings.negative in ("drop", "only"):
            found = _with_signs(found, settings, name)
        found = found.mapped(_ones)
    if settings.parallel == "count":
        return found, replace(settings, negative="raise")
    if not weighted:
        settings = replace(settings, negative="raise")
    return found, replace(settings, parallel="max", combine="max", max_weight=None)


def _with_direction(
    found: RawWeights[Validated], settings: Settings, tolerance: float, arcs_meant: bool
) -> tuple[RawWeights[Validated], int]:
    """Also count the arcs that were merged away."""
    if found.directed is None and not settings.directed:
        asymmetry = found.asymmetry(tolerance)
        if is_symmetric(found, asymmetry, tolerance):
            return found.undirected("mean" if asymmetry.unequal else None), 0
        if settings.directed is None and not arcs_meant:
            doubt_direction(found, asymmetry)
    if settings.directed in (None, found.directed is not False):
        return found, 0
    if settings.directed:
        return found.as_arcs(), 0
    undirected = found.undirected(settings.combine)
    return undirected, found.summary.edges - undirected.summary.edges


def _with_signs(
    found: RawWeights[Validated], settings: Settings, name: NodeNamer
) -> RawWeights[Validated]:
    if settings.negative == "only":
        return found.without(_not_negative).mapped(np.abs)
    if not found.summary.weight_range.signed or settings.negative == "signed":
        return found
    if settings.negative == "raise":
        problem = (
            'negative weights need a choice. Use `negative="signed"` to keep their signs, '
            '`negative="drop"` to remove those edges, `negative="only"` to keep them alone, '
            'or `negative="absolute"`.'
        )
        _refuse(found, _negative, name, problem)
    return found.without(_negative) if settings.negative == "drop" else found.mapped(np.abs)


def _scale(found: RawWeights[Any], limit: float | None, name: NodeNamer) -> float:
    largest = found.summary.weight_range.largest
    if limit is not None and largest > limit:
        problem = f"that exceeds `max_weight={limit!r}`. Raise it to {largest!r} or leave it out."
        _refuse(found, lambda weights: np.abs(weights) > limit, name, problem)
    return limit or largest or 1.0


def _refuse(found: RawWeights[Any], test: Test, name: NodeNamer, problem: str) -> None:
    if offenders := found.offenders(test):
        raise offenders.error(name, problem)


def _negative(weights: Floats) -> Array:
    return weights < 0


def _not_negative(weights: Floats) -> Array:
    return weights >= 0


def _ones(weights: Floats) -> Floats:
    return presence(weights, 1.0)
