"""A shortcut for long runs of small symmetric matrices, such as a cohort's.

On these, threads spend much of their time passing the GIL between short NumPy calls. Two
kernels replace the gate's and the triplets' share of those calls. Importing this loads numba.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from .._arrays import Array, Floats, frozen
from .._definitions import Reach
from .._jit import vector_kernel
from .._options import Settings
from .._route import Facts, Wedges
from .._rules import SYMMETRY_TOLERANCE, Extent
from .route import DenseRoute
from .tile import Tile
from .tiles import LocalTiles

_INFINITY_BITS = np.float64(np.inf).view(np.uint64)
_MAGNITUDE_BITS = np.uint64(2**63 - 1)


def screen_array(array: Array, settings: Settings) -> DenseRoute | None:
    """Admit a symmetric matrix that breaks no rule, or return None to leave it to the gate."""
    weights = np.empty(array.shape)
    rule = settings.negative
    if not _copy_if_symmetric(
        frozen(array, np.float64), weights, rule == "drop", rule == "absolute"
    ):
        return None
    arcs, negatives, *bits = _count_and_bound(weights.view(np.uint64).ravel())
    faintest, largest = np.array(bits, dtype=np.uint64).view(np.float64).tolist()
    scale = settings.max_weight or largest
    if not 0 < largest <= scale < np.inf or (negatives and rule == "raise"):
        return None
    extent = Extent(float(weights.min()) if negatives else 0.0, largest, faintest)
    loops = int(np.count_nonzero(array.diagonal()))
    return _SymmetricRoute(
        _OneTile(weights), Facts(len(array), arcs // 2, False, scale, extent, loops)
    )


class _OneTile(LocalTiles):
    def __init__(self, weights: Floats) -> None:
        super().__init__(len(weights), len(weights), threads=1)
        self.weights = weights

    def read(self, rows: slice, columns: slice) -> Tile:
        return Tile(rows, columns, self.weights, None)


class _SymmetricRoute(DenseRoute):
    tiles: _OneTile

    def wedge_sums(self, wedges: Sequence[Wedges]) -> list[Floats]:
        values = cache(lambda factor: factor(self.tiles.weights, self.facts.scale))
        by_reach = cache(lambda first, second: _sum_wedges(values(first), values(second)))
        return [
            by_reach(each.first.factor, each.second.factor)[list(Reach).index(each.reach)]
            for each in wedges
        ]


@vector_kernel
def _copy_if_symmetric(raw: Floats, weights: Floats, drop: bool, absolute: bool) -> bool:
    """Average each arc with its reverse, and clear the diagonal. NaN and infinity fail."""
    differing = unequal = 0
    for i in range(len(raw)):
        for j in range(i):
            differing += raw[i, j] != raw[j, i]
    for i in range(len(raw)):
        for j in range(len(raw) if differing else 0):
            weights[i, j] = raw[j, i]
        for j in range(len(raw)):
            there, back = raw[i, j], weights[i, j]
            there, back = (there, back if differing else there) if i != j else (0.0, 0.0)
            close = abs(there - back) <= SYMMETRY_TOLERANCE * max(abs(there), abs(back))
            mean = (there + back) / 2
            unequal += not (close and abs(mean) < np.inf)
            mean = abs(mean) if absolute else mean
            weights[i, j] = mean if mean > 0 or (mean < 0 and not drop) else 0.0
    return unequal == 0


@vector_kernel
def _count_and_bound(bits: Array) -> tuple[int, int, int, int]:
    """Count arcs and negative ones, and bound the magnitudes other than zero by their bits."""
    arcs = negatives = 0
    faintest, largest = _INFINITY_BITS, np.uint64(0)
    for at in range(len(bits)):
        magnitude = bits[at] & _MAGNITUDE_BITS
        arcs += magnitude != 0
        negatives += magnitude != bits[at]
        faintest = min(faintest, magnitude if magnitude else _INFINITY_BITS)
        largest = max(largest, magnitude)
    return arcs, negatives, faintest, largest  # type: ignore[return-value]


@vector_kernel
def _sum_wedges(first: Floats, second: Floats) -> Floats:
    """Return the wedge sums of symmetric spokes: a row for each `Reach`, in its order."""
    size = len(first)
    top, rest, sums = np.empty(size), np.empty(size), np.empty((3, size))
    bits = second.view(np.int64)  # These order like the values, and their maximum vectorises.
    for i in range(size):
        highest, ties, below = 0, 0, 0.0
        for j in range(size):
            highest = max(highest, bits[i, j])
        for j in range(size):
            ties += bits[i, j] == highest
            below += second[i, j] if bits[i, j] < highest else 0.0
        top.view(np.int64)[i] = highest
        rest[i] = below + (ties - 1) * top[i]
    for i in range(size):
        strength = own_gaps = far_gaps = far_rests = 0.0
        for j in range(size):
            strength += first[i, j]
            own_gaps += first[i, j] * (top[i] - second[i, j])
            far_gaps += first[i, j] * (top[j] - second[i, j])
            far_rests += first[i, j] * rest[j]
        sums[0, i] = own_gaps + strength * rest[i]
        sums[1, i] = strength * (top[i] + rest[i])
        sums[2, i] = far_gaps + far_rests
    return sums
