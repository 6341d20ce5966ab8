"""From a route's sums to coefficients."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import cast

import numpy as np

from .._model.arrays import Floats
from .._model.definitions import MOTIFS, Coefficient, Form, Method, Reach, Side
from .._model.factors import presence
from .._model.graph import GraphInfo
from .._model.warnings import warn
from .protocol import PairwiseRoute, Route, Spokes, Triplets


def numerators(route: Route, wanted: Sequence[Coefficient]) -> list[Floats]:
    """Return triangle intensities. Closure shares clustering's, as Holme shares Zhang's."""
    warn_of_underflow(route.info, wanted)
    requests, picks = _triangle_plan(tuple(wanted), route.info.directed)
    sums = [route.triangle_sums(*request) for request in requests]
    return [_column(sums[at], motif) for at, motif in picks]


def denominators(route: Route, wanted: Sequence[Coefficient]) -> list[Floats]:
    """Return triplet intensities, from one batch of wedge sums."""
    directed = route.info.directed
    requests, picks = _wedge_plan(tuple(wanted), directed)
    sums = route.triplet_sums(requests) if requests else []
    harmonic: dict[tuple[Side, ...], Floats] = {}

    def pairwise(each: Coefficient) -> Floats:
        first, second = _sides(each, directed)
        pairs = [
            tuple(sorted(pair)) for pair in (MOTIFS if first is Side.BOTH else [(first, second)])
        ]
        for pair in set(pairs) - harmonic.keys():
            harmonic[pair] = cast(PairwiseRoute, route).harmonic_sums(*pair)
        return _added([harmonic[pair] for pair in pairs])

    # Wedges are ordered pairs, but an undirected triangle is met once at each corner.
    share = 1.0 if directed else 0.5
    return [
        _added([sums[at] for at in pick]) * (share / len(pick)) if pick else pairwise(each) * share
        for each, pick in zip(wanted, picks, strict=True)
    ]


@lru_cache(maxsize=256)
def _triangle_plan(
    wanted: tuple[Coefficient, ...], directed: bool
) -> tuple[list[tuple[Method, bool]], list[tuple[int, int | None]]]:
    """Return what to ask of a route, and for each coefficient its answer and its column, or all."""
    motifs = [each.mode.motif if directed else None for each in wanted]
    terms = [(each.method.form, each.method.triangle) for each in wanted]
    split = {term for term, motif in zip(terms, motifs, strict=True) if motif is not None}
    methods = {term: each.method for term, each in zip(terms, wanted, strict=True)}
    picks = [(list(methods).index(term), motif) for term, motif in zip(terms, motifs, strict=True)]
    return [(method, term in split) for term, method in methods.items()], picks


@lru_cache(maxsize=256)
def _wedge_plan(
    wanted: tuple[Coefficient, ...], directed: bool
) -> tuple[list[Triplets], list[list[int]]]:
    """Return what to ask of a route, and for each coefficient the answers to average."""
    recipes = [_wedges(each, directed) for each in wanted]
    distinct = list(dict.fromkeys(wedges for recipe in recipes for wedges in recipe))
    return distinct, [list(map(distinct.index, recipe)) for recipe in recipes]


def local_values(route: Route, wanted: Sequence[Coefficient], undefined: float) -> list[Floats]:
    pairs = zip(numerators(route, wanted), denominators(route, wanted), strict=True)
    return [_where_observed(ratio(*pair, undefined), route.info) for pair in pairs]


def local_value(route: Route, wanted: Coefficient, undefined: float) -> Floats:
    return local_values(route, [wanted], undefined)[0]


def triangle_intensity(route: Route, wanted: Coefficient, undefined: float) -> Floats:
    return _where_observed(np.ascontiguousarray(numerators(route, [wanted])[0]), route.info)


def triplet_intensity(route: Route, wanted: Coefficient, undefined: float) -> Floats:
    warn_of_underflow(route.info, [wanted])
    return _where_observed(denominators(route, [wanted])[0], route.info)


def global_value(route: Route, wanted: Coefficient, undefined: float) -> float:
    (numerator,), (denominator,) = numerators(route, [wanted]), denominators(route, [wanted])
    return float(ratio(numerator.sum(keepdims=True), denominator.sum(keepdims=True), undefined)[0])


def average(values: Floats, undefined: float) -> float:
    """Return the mean of the values that are not NaN."""
    kept = values[~np.isnan(values)]
    return float(kept.mean()) if len(kept) else math.nan if len(values) else undefined


def ratio(numerator: Floats, denominator: Floats, undefined: float) -> Floats:
    undefined_at = denominator <= 0
    with np.errstate(all="ignore"):
        values: Floats = numerator / denominator
    # Rounding can carry an exact 1 just past it. Adding zero turns -0.0 into 0.0.
    np.maximum(np.minimum(values, 1.0, out=values), -1.0, out=values)
    values += 0.0
    np.copyto(values, undefined, where=undefined_at)
    return values


def _column(sums: Floats, motif: int | None) -> Floats:
    return sums.sum(axis=1) if motif is None and sums.shape[1] > 1 else sums[:, motif or 0]


def _where_observed(values: Floats, info: GraphInfo) -> Floats:
    if info.unobserved is not None:
        values[info.unobserved] = np.nan
    return values


def _sides(wanted: Coefficient, directed: bool) -> tuple[Side, Side]:
    return (wanted.mode.first, wanted.mode.second) if directed else (Side.OUT, Side.OUT)


def _wedges(wanted: Coefficient, directed: bool) -> list[Triplets]:
    """Return the wedge sums whose mean is the denominator; none if it does not factor."""
    method = wanted.method
    first, second = _sides(wanted, directed)
    reach = Reach.ONWARD if wanted.measure == "closure" else method.reach
    if reach is not Reach.ONWARD:
        first, second = sorted((first, second))  # Cycle and middleman share their triplets.
    factors = {
        Form.PRODUCT: [(method.triplet, method.triplet)],
        Form.MEAN: [(method.triplet, presence), (presence, method.triplet)],
        Form.HARMONIC: [],
    }[method.form]
    if first is second:
        factors = factors[:1]
    return [Triplets(Spokes(a, first), Spokes(b, second), reach) for a, b in factors]


def _added(arrays: list[Floats]) -> Floats:
    return sum(arrays[1:], start=arrays[0])


def warn_of_underflow(info: GraphInfo, wanted: Sequence[Coefficient]) -> None:
    min_abs_weight = info.weight_range.min_abs_weight / info.scale
    for method in dict.fromkeys(
        each.method for each in wanted if min_abs_weight < each.method.floor
    ):
        warn(
            "underflow",
            f"The weight {info.weight_range.min_abs_weight:g} is less than {method.floor:g} of the scale "
            f"{info.scale:g}, so {method.name!r} terms can underflow, and nodes with such "
            "weights may get inexact values. Remove those edges or use another method.",
            RuntimeWarning,
        )
