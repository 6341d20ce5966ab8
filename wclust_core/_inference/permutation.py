"""Freedman and Lane's permutation test, with corrections for multiple comparisons."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._model.arrays import Array, Floats
from .._runtime.blas import single_threaded_blas
from .linear import Fit
from .rearrangements import Rearrangements

# Correlations this close count as tied: they are one value, summed in two orders.
_TIE_TOLERANCE = 1e-10
# The size of a batch's largest array, which bounds the memory.
_VALUES_PER_BATCH = 500_000


class PermutationResult(NamedTuple):
    """A value for each column. One that is constant, or has too few rows, has NaN for t and p."""

    estimate: Floats
    t: Floats
    p_value: Floats
    p_fwe: Floats  # Corrected for the family-wise error rate.
    sample_size: Array


class _ColumnGroup(NamedTuple):
    """Columns that lack the same rows, and so share one fit."""

    columns: list[int]
    present: Array  # A mask of their rows.
    fit: Fit
    threshold: Floats  # The |r| from which a rearrangement is as extreme as the data.


def permutation_test(
    values: Floats, effect: Floats, nuisance: Floats, rearrangements: Rearrangements, seed: int
) -> PermutationResult:
    """Test the effect on each column of `values`, two-sided, in the rows where it is not NaN.

    The family-wise p-value compares a column with the most extreme column of each rearrangement.
    If all have the same degrees of freedom, that is the one with the largest |t|. But a column
    with few rows has a large |t| by chance, and would mask the others. So "most extreme" means
    the smallest parametric p-value, from Student's distribution.
    """
    estimate, t, parametric_p = np.full((3, values.shape[1]), np.nan)
    defined = ~np.isnan(values)
    batch_size = max(1, _VALUES_PER_BATCH // (max(values.shape) * (nuisance.shape[1] + 1)))
    groups = []
    with single_threaded_blas():
        for columns in _group_by_missing_rows(defined):
            present = defined[:, columns[0]]
            fit = Fit(values[:, columns][present], effect[present], nuisance[present])
            estimate[columns] = fit.estimate
            t[columns] = fit.t
            if np.isnan(fit.t).all():
                continue
            observed = fit.partial_correlations(fit.basis[None])[0]
            threshold = np.maximum(observed - _TIE_TOLERANCE, 0)
            parametric_p[columns] = _student_p_values(threshold, fit.degrees_of_freedom)
            groups.append(_ColumnGroup(columns, present, fit, threshold))
        exceedances, smallest_p = _run_rearrangements(
            groups, len(t), rearrangements, batch_size, seed
        )
    as_extreme_anywhere = np.searchsorted(np.sort(smallest_p), parametric_p, side="right")
    # Rounding must not make a corrected p-value smaller than the uncorrected one.
    family_exceedances = np.maximum(as_extreme_anywhere, exceedances)
    untestable = np.isnan(t)
    return PermutationResult(
        estimate,
        t,
        p_value=np.where(untestable, np.nan, _p_values(exceedances, rearrangements)),
        p_fwe=np.where(untestable, np.nan, _p_values(family_exceedances, rearrangements)),
        sample_size=defined.sum(axis=0),
    )


def false_discovery_rates(p_values: Floats) -> Floats:
    """Return Benjamini and Hochberg's adjusted p-values. A NaN does not count as a test."""
    tests = np.count_nonzero(~np.isnan(p_values))
    largest_first = np.argsort(p_values)[:tests][::-1]  # NaN sorts last.
    ranks = np.arange(tests, 0, -1)
    adjusted = np.full(len(p_values), np.nan)
    adjusted[largest_first] = np.minimum.accumulate(p_values[largest_first] * tests / ranks)
    return adjusted


def _run_rearrangements(
    groups: list[_ColumnGroup],
    column_count: int,
    rearrangements: Rearrangements,
    batch_size: int,
    seed: int,
) -> tuple[Array, Floats]:
    """Refit the model under every rearrangement.

    Return, for each column, how many rearrangements are at least as extreme as the data, and for
    each rearrangement, the smallest parametric p-value of any column.
    """
    exceedances = np.zeros(column_count, np.intp)
    # P-values are slow to compute, so keep only the largest |r| for each degrees of freedom.
    maxima = {group.fit.degrees_of_freedom: np.zeros(rearrangements.count) for group in groups}
    start = 0
    for batch in rearrangements.batches(batch_size, np.random.default_rng(seed)):
        stop = start + len(batch)
        for columns, present, fit, threshold in groups:
            correlations = fit.partial_correlations(rearrangements.apply(batch, present, fit.basis))
            exceedances[columns] += (correlations >= threshold).sum(axis=0)
            batch_maxima = maxima[fit.degrees_of_freedom][start:stop]
            np.maximum(batch_maxima, correlations.max(axis=1), out=batch_maxima)
        start = stop
    smallest_p = np.full(rearrangements.count, np.inf)
    for degrees_of_freedom, largest in maxima.items():
        np.minimum(smallest_p, _student_p_values(largest, degrees_of_freedom), out=smallest_p)
    return exceedances, smallest_p


def _p_values(exceedances: Array, rearrangements: Rearrangements) -> Floats:
    """Return the share of rearrangements as extreme as the data, which count as one of them."""
    observed = 0 if rearrangements.exact else 1  # A full list has the data's order in it already.
    p_values: Floats = (exceedances + observed) / (rearrangements.count + observed)
    return p_values


def _group_by_missing_rows(defined: Array) -> list[list[int]]:
    """Return the indices of the columns, grouped by the rows in which they have a value."""
    groups: dict[bytes, list[int]] = {}
    for index, column in enumerate(defined.T):
        groups.setdefault(column.tobytes(), []).append(index)
    return list(groups.values())


def _student_p_values(correlations: Floats, degrees_of_freedom: int) -> Floats:
    """Return the two-sided p-values of partial correlations under Student's distribution."""
    from scipy.special import betainc

    p_values: Floats = betainc(degrees_of_freedom / 2, 0.5, 1 - np.square(correlations))
    return p_values
