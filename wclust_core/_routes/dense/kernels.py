"""The compiled parts of the dense route. They are apart because importing them loads numba."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.definitions import Reach
from ..._model.factors import Factor
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, index, kernel, vector_kernel
from ..._validation import tiles
from ..._validation.tile import Tile
from ..protocol import Triplets
from ..roots import get_compiled

# Where `_sum_symmetric_triplets` puts each kind of sum.
_ROW_OF_REACH = {Reach.OTHER_NEIGHBOUR: 0, Reach.ANY_NEIGHBOUR: 1, Reach.ONWARD: 2}


class AdjacencyTiles(tiles.LocalTiles):
    """The tiles of a large graph that came as edges. Each is filled when it is read."""

    def __init__(self, adjacency: Adjacency, threads: int) -> None:
        super().__init__(len(adjacency.indptr) - 1, tiles.TILE_WIDTH, threads)
        self.adjacency = adjacency

    def read(self, rows: slice, columns: slice) -> Tile:
        indptr, neighbours, outgoing, incoming = self.adjacency
        bounds = rows.start, rows.stop, columns.start, columns.stop
        outgoing = _fill_tile(indptr, neighbours, outgoing, *bounds)
        if incoming is not None:
            incoming = _fill_tile(indptr, neighbours, incoming, *bounds)
        return Tile(rows, columns, outgoing, incoming)


@kernel
def _fill_tile(
    indptr: Array, neighbours: Array, weights: Floats, top: int, bottom: int, left: int, right: int
) -> Floats:
    """Return `matrix[top:bottom, left:right]` of a sparse matrix, as a dense array.

    To spare a branch, an entry outside these columns is written to the cell just past its row,
    which is cleared before the next row is filled. Unsigned, a column below `left` wraps to a
    huge offset, so one `min` catches both sides.
    """
    width = index(right - left)
    cells = np.zeros(index(bottom - top) * width + ONE)
    for row in range(index(bottom - top)):
        node = row + index(top)
        for entry in range(indptr[node], indptr[node + ONE]):
            column = min(index(neighbours[entry]) - index(left), width)
            cells[row * width + column] = weights[entry]
        cells[(row + ONE) * width] = 0.0
    return cells[:-1].reshape((bottom - top, right - left))


def sum_undirected_triplets(tile: Tile, requests: Sequence[Triplets], scale: float) -> list[Floats]:
    """Sum the triplets of one small symmetric matrix, in a kernel that spares NumPy's passes."""

    @cache
    def apply_factor(factor: Factor) -> Floats:
        return get_compiled(factor)(tile.outgoing, scale)

    @cache
    def sum_every_reach(first: Factor, second: Factor) -> Floats:
        return _sum_symmetric_triplets(apply_factor(first), apply_factor(second))

    return [
        sum_every_reach(first.factor, second.factor)[_ROW_OF_REACH[reach]]
        for first, second, reach in requests
    ]


@vector_kernel
def _sum_symmetric_triplets(first: Floats, second: Floats) -> Floats:
    """Return a row of triplet sums for each `Reach`, from symmetric, non-negative arc values.

    The first loop splits each strength into `top` and `rest`, for the reason that `Route` gives.
    """
    size = index(len(first))
    top = np.empty(size)
    rest = np.empty(size)
    sums = np.empty((3, len(first)))
    bits = second.view(np.int64)  # These order like the values, and their maximum vectorises.
    for i in range(size):
        top_bits = 0
        for j in range(size):
            top_bits = max(top_bits, bits[i, j])
        ties = 0
        below_top = 0.0
        for j in range(size):
            ties += bits[i, j] == top_bits
            below_top += second[i, j] if bits[i, j] < top_bits else 0.0
        top.view(np.int64)[i] = top_bits
        rest[i] = below_top + (ties - 1) * top[i]
    for i in range(size):
        # A gap is `top - excluded`, at node i itself or at its neighbour j.
        strength = own_gaps = neighbour_gaps = neighbour_rests = 0.0
        for j in range(size):
            strength += first[i, j]
            own_gaps += first[i, j] * (top[i] - second[i, j])
            neighbour_gaps += first[i, j] * (top[j] - second[i, j])
            neighbour_rests += first[i, j] * rest[j]
        sums[0, i] = own_gaps + strength * rest[i]
        sums[1, i] = strength * (top[i] + rest[i])
        sums[2, i] = neighbour_gaps + neighbour_rests
    return sums
