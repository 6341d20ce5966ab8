"""Small arrays in a long run, such as a cohort's, surveyed by kernels.

NumPy takes some twenty passes over a correlation matrix, more than its triangles cost.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._model.arrays import Array, Floats
from .._model.graph import WeightRange, bits_to_float
from .._runtime.jit import index, vector_kernel
from .arrays import RawArray
from .raw_weights import Asymmetry, WeightSummary
from .tiles import HeldTile

_INFINITY_BITS = int(np.float64(np.inf).view(np.int64))


class SmallArray(RawArray):
    tiles: HeldTile

    @cached_property
    def summary(self) -> WeightSummary:
        tile = self.tiles.tile
        arcs, signed, min_abs_weight, largest = _count_and_bound(
            tile.outgoing.view(np.int64).ravel()
        )
        lowest = float(tile.outgoing.min()) if signed else 0.0
        weight_range = WeightRange(
            lowest, bits_to_float(int(largest)), bits_to_float(int(min_abs_weight))
        )
        return WeightSummary(
            weight_range, int(arcs) // (1 if self.directed is None else 2), tile.loops
        )

    def asymmetry(self, tolerance: float) -> Asymmetry:
        unequal, beyond_rounding = _compare(self.tiles.tile.outgoing, tolerance)
        return super().asymmetry(tolerance) if beyond_rounding else Asymmetry(unequal=int(unequal))


@vector_kernel
def _count_and_bound(bits: Array) -> tuple[int, bool, int, int]:
    """Count arcs, look for a sign, and bound the magnitudes other than zero by their bits."""
    arcs, signs, min_abs_weight, largest = 0, 0, _INFINITY_BITS, 0
    for at in range(index(len(bits))):
        magnitude = bits[at] & 0x7FFF_FFFF_FFFF_FFFF
        arcs += magnitude != 0
        signs |= bits[at]
        min_abs_weight = min(min_abs_weight, magnitude if magnitude else _INFINITY_BITS)
        largest = max(largest, magnitude)
    return arcs, signs < 0, min_abs_weight, largest


@vector_kernel
def _compare(weights: Floats, tolerance: float) -> tuple[int, int]:
    """Count the pairs whose arcs differ, and those that differ by more than rounding."""
    unequal = beyond = 0
    for i in range(index(len(weights))):
        for j in range(i):
            there, back = weights[i, j], weights[j, i]
            unequal += there != back
            beyond += abs(there - back) > tolerance * max(abs(there), abs(back))
    return unequal, beyond
