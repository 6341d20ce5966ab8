"""Triplet sums of one small matrix in a long run, where a kernel replaces NumPy's many passes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._model.arrays import Floats
from ..._model.definitions import Reach
from ..._runtime.jit import index, vector_kernel
from ..._validation.tile import Tile
from ..protocol import Triplets
from ..roots import compiled

_ROWS = {reach: row for row, reach in enumerate(Reach)}


def undirected_triplet_sums(tile: Tile, wedges: Sequence[Triplets], scale: float) -> list[Floats]:
    values = cache(lambda factor: compiled(factor)(tile.outgoing, scale))
    by_reach = cache(lambda first, second: _sum_wedges(values(first), values(second)))
    return [by_reach(each.first.factor, each.second.factor)[_ROWS[each.reach]] for each in wedges]


@vector_kernel
def _sum_wedges(first: Floats, second: Floats) -> Floats:
    """Return the wedge sums of symmetric spokes: a row for each `Reach`, in its order."""
    size = index(len(first))
    top, rest, sums = np.empty(size), np.empty(size), np.empty((3, len(first)))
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
