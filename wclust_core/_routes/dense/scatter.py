"""Tiles of a large graph that came as edges."""

from __future__ import annotations

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, index, kernel
from ..._validation import tiles
from ..._validation.tile import Tile


class AdjacencyTiles(tiles.LocalTiles):
    def __init__(self, adjacency: Adjacency, threads: int) -> None:
        super().__init__(len(adjacency.indptr) - 1, tiles.TILE_WIDTH, threads)
        self.adjacency = adjacency

    def read(self, rows: slice, columns: slice) -> Tile:
        indptr, neighbours, outgoing, incoming = self.adjacency
        corners = rows.start, rows.stop, columns.start, columns.stop
        there = _scatter(indptr, neighbours, outgoing, *corners)
        back = None if incoming is None else _scatter(indptr, neighbours, incoming, *corners)
        return Tile(rows, columns, there, back)


@kernel
def _scatter(
    indptr: Array, neighbours: Array, weights: Floats, top: int, bottom: int, left: int, right: int
) -> Floats:
    width = index(right - left)
    # Entries of other tiles land just past their row, so the loop needs no branch.
    cells = np.zeros(index(bottom - top) * width + ONE)
    for row in range(index(bottom - top)):
        node = row + index(top)
        for entry in range(indptr[node], indptr[node + ONE]):
            cells[row * width + min(index(neighbours[entry]) - index(left), width)] = weights[entry]
        cells[(row + ONE) * width] = 0.0
    return cells[:-1].reshape((bottom - top, right - left))
