"""The dense route, put together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Floats
from ..._model.definitions import Method
from ..._model.edges import Edges
from ..._model.graph import Graph, GraphInfo
from ..._model.options import Settings
from ..._validation import Matrix
from ..._validation.tile import Tile
from ..._validation.tiles import ArrayTiles, HeldTile, Tiles
from ..protocol import Triplets
from .triangles import triangle_sums
from .triplets import triplet_sums


class DenseRoute(NamedTuple):
    tiles: Tiles
    info: GraphInfo
    compiled: bool

    @classmethod
    def of(cls, graph: Graph | Matrix, settings: Settings) -> DenseRoute:
        if isinstance(graph, Matrix):
            return cls(graph.tiles, graph.info, settings.compiled)
        if not graph.info.nodes:
            return cls(ArrayTiles(np.empty((0, 0)), 1), graph.info, False)
        if isinstance(graph.held, Edges):
            return cls(
                HeldTile(_tile_of(graph.held), settings.threads), graph.info, settings.compiled
            )
        from .scatter import AdjacencyTiles  # Numba is loaded: a kernel made the adjacency.

        return cls(AdjacencyTiles(graph.held, settings.threads), graph.info, True)

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        return triangle_sums(self.tiles, method, by_motif, self.info.scale, self.compiled)

    def triplet_sums(self, wedges: Sequence[Triplets]) -> list[Floats]:
        if self.compiled and isinstance(self.tiles, HeldTile) and not self.info.directed:
            from .small_triplets import undirected_triplet_sums

            return undirected_triplet_sums(self.tiles.tile, wedges, self.info.scale)
        return triplet_sums(self.tiles, wedges, self.info.scale)


def _tile_of(edges: Edges) -> Tile:
    weights, nodes = np.zeros((edges.size, edges.size)), slice(0, edges.size)
    weights.ravel()[edges.pair_numbers()] = edges.floats
    if edges.directed:
        return Tile(nodes, nodes, weights, weights.T)
    weights.ravel()[edges.targets * np.int64(edges.size) + edges.sources] = edges.floats
    return Tile(nodes, nodes, weights, None)
