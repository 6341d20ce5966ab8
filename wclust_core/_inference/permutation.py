"""Freedman and Lane's permutation test, with corrections for a family of tests."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._model.arrays import Array, Floats
from .._runtime.blas import single_threaded_blas
from .linear import Fit
from .rearrangements import Rearrangements

# Correlations this close are one value, reached by sums in two orders.
_TIE = 1e-10
_NUMBERS_AT_ONCE = 500_000


class PermutationResult(NamedTuple):
    """A value for each column. One that is constant, or has too few rows, has no t or p."""

    estimate: Floats
    t: Floats
    p_value: Floats
    p_fwe: Floats
    rows: Array


def permutation_test(
    values: Floats, effect: Floats, nuisance: Floats, rearrangements: Rearrangements, seed: int
) -> PermutationResult:
    """Test each column, two-sided, on the rows in which it is not NaN.

    The family-wise p compares a column with each rearrangement's most extreme one. That is the
    one with the largest |t|, unless their degrees of freedom differ: a column with few rows has
    large t by chance, and would drown the rest. So they are ranked by Student's tail area.
    """
    estimate, t, tails, beaten = np.full((4, values.shape[1]), np.nan)
    defined = ~np.isnan(values)
    largest: dict[int, Floats] = {}  # Each rearrangement's correlation, by degrees of freedom.
    size = max(1, _NUMBERS_AT_ONCE // (max(values.shape) * (nuisance.shape[1] + 1)))
    with single_threaded_blas():
        fits = []
        for columns in _alike(defined):
            present = defined[:, columns[0]]
            fit = Fit(values[:, columns][present], effect[present], nuisance[present])
            estimate[columns], t[columns] = fit.estimate, fit.t
            if not np.isnan(fit.t).all():
                bar = np.maximum(fit.correlations(fit.basis[None])[0] - _TIE, 0)
                tails[columns], beaten[columns] = _tail(bar, fit.freedom), 0
                fits.append((fit, present, columns, bar))
                largest.setdefault(fit.freedom, np.zeros(rearrangements.count))
        for at, batch in enumerate(rearrangements.batches(size, np.random.default_rng(seed))):
            for fit, present, columns, bar in fits:
                drawn = fit.correlations(rearrangements.applied(batch, present, fit.basis))
                beaten[columns] += (drawn >= bar).sum(axis=0)
                so_far = largest[fit.freedom][at * size : (at + 1) * size]
                np.maximum(so_far, drawn.max(axis=1), out=so_far)
    least_tails = np.full(rearrangements.count, np.inf)
    for freedom, correlations in largest.items():
        np.minimum(least_tails, _tail(correlations, freedom), out=least_tails)

    def share(count: Array) -> Floats:
        observed = not rearrangements.exact  # A full list holds the observed order already.
        return np.where(np.isnan(t), np.nan, (count + observed) / (rearrangements.count + observed))

    beaten_by_any = np.searchsorted(np.sort(least_tails), tails, side="right")
    return PermutationResult(
        estimate, t, share(beaten), share(np.maximum(beaten_by_any, beaten)), defined.sum(axis=0)
    )


def false_discovery_rates(p_values: Floats) -> Floats:
    """Adjust p-values as Benjamini and Hochberg do. A NaN is no test."""
    tests = np.count_nonzero(~np.isnan(p_values))
    largest_first = np.argsort(p_values)[:tests][::-1]
    rates = np.full(len(p_values), np.nan)
    scaled = p_values[largest_first] * tests / np.arange(tests, 0, -1)
    rates[largest_first] = np.minimum.accumulate(scaled)
    return rates


def _alike(defined: Array) -> list[list[int]]:
    """Group the columns that have the same rows."""
    groups: dict[bytes, list[int]] = {}
    for at, column in enumerate(defined.T):
        groups.setdefault(column.tobytes(), []).append(at)
    return list(groups.values())


def _tail(correlations: Floats, freedom: int) -> Floats:
    """Return Student's two-sided p for partial correlations."""
    from scipy.special import betainc

    tails: Floats = betainc(freedom / 2, 0.5, 1 - np.square(correlations))
    return tails
