"""`SparseRoute`: a graph as an adjacency, and the sums that can be computed on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import Floats, as_read_only, row_blocks
from ..._model.definitions import Method, Side
from ..._model.graph import Adjacency, Graph, GraphInfo
from ..._model.options import Settings
from ..._validation.sorting import CountingSort
from ..costs import suits_bit_sets
from ..protocol import Triplets
from .bit_sets import count_triangles
from .harmonic import sum_harmonic_triplets
from .ordering import Ordering
from .triangles import sum_triangles
from .triplets import sum_triplets


def as_adjacency(graph: Graph, threads: int) -> Adjacency:
    if isinstance(graph.held, Adjacency):
        return graph.held
    return CountingSort(graph.held, threads).adjacency()[0]


@dataclass
class SparseRoute:
    adjacency: Adjacency
    info: GraphInfo
    settings: Settings
    ordering: Ordering | None = None  # Built when triangles are first wanted.

    @classmethod
    def from_graph(cls, graph: Graph, settings: Settings) -> SparseRoute:
        return cls(as_adjacency(graph, settings.threads), graph.info, settings)

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        if suits_bit_sets(self.info, method):
            return count_triangles(self.adjacency, self.settings.threads)
        if self.ordering is None:
            self.ordering = Ordering(self.adjacency, self.settings.threads)
        return sum_triangles(
            self.adjacency, self.ordering, method, by_motif, self.info, self.settings
        )

    def triplet_sums(self, requests: Sequence[Triplets]) -> list[Floats]:
        return sum_triplets(self.adjacency, requests, self.info.scale, self.settings.threads)

    def harmonic_sums(self, first: Side, second: Side) -> Floats:
        return sum_harmonic_triplets(
            self.adjacency, first, second, self.info.scale, self.settings.threads
        )

    def total_weight(self) -> float:
        adjacency = self.adjacency
        blocks = map(adjacency.entries, row_blocks(adjacency.indptr))
        total = sum(float(np.abs(adjacency.outgoing[block]).sum()) for block in blocks)
        return total if self.info.directed else total / 2


class SparseReweigher:
    """Makes routes that differ only in their weights, and so share rows and an ordering."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        self.info = graph.info
        self.settings = settings
        # With each edge's number as its weight, the adjacency shows where any weights go.
        # The numbers start at 1, because 0 stands for an absent arc.
        numbered = graph.edges().with_weights(np.arange(1.0, graph.info.edges + 1))
        self.numbered = as_adjacency(Graph(graph.info, numbered), settings.threads)
        self.ordering = Ordering(self.numbered, settings.threads)

    def __call__(self, weights: Floats) -> SparseRoute:
        weight_by_number = np.concatenate([[0.0], weights])

        def look_up(numbers: Floats) -> Floats:
            return as_read_only(weight_by_number[numbers.astype(np.intp)], np.float64)

        indptr, neighbours, outgoing, incoming = self.numbered
        if incoming is not None:
            incoming = look_up(incoming)
        adjacency = Adjacency(indptr, neighbours, look_up(outgoing), incoming)
        return SparseRoute(adjacency, self.info, self.settings, self.ordering)
