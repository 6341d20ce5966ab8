"""Kernels that summarize small arrays, in a run long enough to pay for loading numba.

NumPy needs about twenty passes over a correlation matrix, which cost more than its triangles.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._model.arrays import Array, Floats
from .._model.graph import WeightRange, bits_to_float
from .._runtime.jit import index, vector_kernel
from .arrays import RawArray
from .raw_weights import Asymmetry, WeightSummary
from .tiles import SingleTile

_INFINITY_BITS = int(np.float64(np.inf).view(np.int64))
_ALL_BUT_SIGN_BIT = 0x7FFF_FFFF_FFFF_FFFF


class SmallRawArray(RawArray):
    tiles: SingleTile

    @cached_property
    def summary(self) -> WeightSummary:
        tile = self.tiles.tile
        bits = tile.outgoing.view(np.int64).ravel()
        arcs, signed, min_bits, max_bits = _count_and_bound(bits)
        weight_range = WeightRange(
            lowest=float(tile.outgoing.min()) if signed else 0.0,
            largest=bits_to_float(int(max_bits)),
            min_abs_weight=bits_to_float(int(min_bits)),
        )
        return self._make_summary(weight_range, int(arcs), tile.loops)

    def measure_asymmetry(self, tolerance: float) -> Asymmetry:
        unequal, beyond_rounding = _count_unequal_pairs(self.tiles.tile.outgoing, tolerance)
        if beyond_rounding:
            return super().measure_asymmetry(tolerance)
        return Asymmetry(unequal=int(unequal))


@vector_kernel
def _count_and_bound(bits: Array) -> tuple[int, bool, int, int]:
    """Return the number of arcs, whether any is negative, and bounds on the nonzero magnitudes.

    Without its sign, a float's bits order like its value, with NaN above infinity. Comparing
    them as integers lets the loop vectorise.
    """
    arcs = signs = largest = 0
    min_abs_weight = _INFINITY_BITS
    for entry in range(index(len(bits))):
        magnitude = bits[entry] & _ALL_BUT_SIGN_BIT
        arcs += magnitude != 0
        signs |= bits[entry]
        min_abs_weight = min(min_abs_weight, magnitude if magnitude else _INFINITY_BITS)
        largest = max(largest, magnitude)
    return arcs, signs < 0, min_abs_weight, largest


@vector_kernel
def _count_unequal_pairs(weights: Floats, tolerance: float) -> tuple[int, int]:
    """Count the pairs whose arcs differ, and those that differ by more than rounding."""
    unequal = beyond_rounding = 0
    for i in range(index(len(weights))):
        for j in range(i):
            forward, backward = weights[i, j], weights[j, i]
            unequal += forward != backward
            beyond_rounding += abs(forward - backward) > tolerance * max(
                abs(forward), abs(backward)
            )
    return unequal, beyond_rounding
