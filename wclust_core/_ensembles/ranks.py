"""Comparing rankings of nodes, in a way that neither ties nor node order can sway."""

from __future__ import annotations

import math

import numpy as np

from .._model.arrays import Floats
from .._model.errors import InputError
from .._model.options import check_number

# Values that agree in this many leading bits, about twelve digits, are tied.
_SIGNIFICANT_BITS = 40


def check_share(top: float) -> float:
    if not 0 < check_number("top", top) <= 1:
        raise InputError(f"`top` is a share of the nodes, above 0 and at most 1, not {top!r}.")
    return float(top)


def top_membership(values: Floats, share: float) -> Floats:
    """Return 1 for nodes in the top share and 0 for others; those tied at its edge split it."""
    if not len(values):
        return values
    values = np.nan_to_num(_rounded(values), nan=-np.inf, neginf=-np.inf)
    places = max(1, round(share * len(values)))
    edge = np.partition(values, -places)[-places]
    above, tied = values > edge, values == edge
    return np.asarray(above + tied * ((places - above.sum()) / tied.sum()))


def overlap(first: Floats, second: Floats) -> float:
    """Return the share of one top that is also in another."""
    return float(np.minimum(first, second).sum() / first.sum()) if len(first) else math.nan


def rank_correlation(first: Floats, second: Floats) -> float:
    """Return Spearman's correlation where both are defined; NaN if either is constant."""
    defined = ~(np.isnan(first) | np.isnan(second))
    ranks = [_mid_ranks(_rounded(each[defined])) for each in (first, second)]
    if not all(len(each) and np.ptp(each) for each in ranks):
        return math.nan
    return float(np.corrcoef(ranks[0], ranks[1])[0, 1])


def _mid_ranks(values: Floats) -> Floats:
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray(np.cumsum(counts) - (counts - 1) / 2)[groups]


def _rounded(values: Floats) -> Floats:
    fraction, exponent = np.frexp(values)
    whole = np.round(np.ldexp(fraction, _SIGNIFICANT_BITS))
    return np.asarray(np.ldexp(whole, exponent - _SIGNIFICANT_BITS))
