"""Comparing rankings of nodes. No result depends on the nodes' order, even where values tie."""

from __future__ import annotations

import math

import numpy as np

from .._model.arrays import Floats
from .._model.errors import InputError
from .._model.options import check_number

# Values tie if they agree in this many leading bits, about twelve digits. The rest is rounding.
_SIGNIFICANT_BITS = 40


def check_top_share(top: float) -> float:
    if not 0 < check_number("top", top) <= 1:
        raise InputError(f"`top` is a share of the nodes, above 0 and at most 1, not {top!r}.")
    return float(top)


def top_membership(values: Floats, share: float) -> Floats:
    """Return 1 for each node in the top share, and 0 for the others. NaN ranks last.

    Nodes tied at the cut-off share the remaining places: if four tie for one, each gets 0.25.
    """
    if not len(values):
        return values
    values = np.nan_to_num(_round(values), nan=-np.inf, neginf=-np.inf)
    places = max(1, round(share * len(values)))
    cutoff = np.partition(values, -places)[-places]
    above, tied = values > cutoff, values == cutoff
    membership = above.astype(np.float64)
    membership[tied] = (places - above.sum()) / tied.sum()
    return np.asarray(membership)


def overlap(first: Floats, second: Floats) -> float:
    """Given two memberships, return the share of the first set that is also in the second."""
    if not len(first):
        return math.nan
    return float(np.minimum(first, second).sum() / first.sum())


def rank_correlation(first: Floats, second: Floats) -> float:
    """Return Spearman's correlation where both are defined, or NaN if either is constant."""
    defined = ~(np.isnan(first) | np.isnan(second))
    first_ranks = _average_ranks(_round(first[defined]))
    second_ranks = _average_ranks(_round(second[defined]))
    if not defined.any() or np.ptp(first_ranks) == 0 or np.ptp(second_ranks) == 0:
        return math.nan
    return float(np.corrcoef(first_ranks, second_ranks)[0, 1])


def _average_ranks(values: Floats) -> Floats:
    """Rank as `scipy.stats.rankdata` does, without the slow import of that module."""
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray(np.cumsum(counts) - (counts - 1) / 2)[groups]


def _round(values: Floats) -> Floats:
    mantissa, exponent = np.frexp(values)
    leading_bits = np.round(np.ldexp(mantissa, _SIGNIFICANT_BITS))
    return np.asarray(np.ldexp(leading_bits, exponent - _SIGNIFICANT_BITS))
