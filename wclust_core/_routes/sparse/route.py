"""The sparse route, put together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import Floats, as_read_only
from ..._model.definitions import Method, Side
from ..._model.graph import Adjacency, Graph, GraphInfo
from ..._model.options import Settings
from ..._validation.sorting import CountingSort
from ..costs import suits_bit_sets
from ..protocol import Triplets
from .bit_sets import triangle_counts
from .harmonic import harmonic_sums
from .ordering import Ordering
from .triangles import triangle_sums
from .triplets import triplet_sums


def adjacency_of(graph: Graph, threads: int) -> Adjacency:
    held = graph.held
    return held if isinstance(held, Adjacency) else CountingSort(held, threads).adjacency()[0]


@dataclass
class SparseRoute:
    adjacency: Adjacency
    info: GraphInfo
    settings: Settings
    ordering: Ordering | None = None  # Built when triangles are first wanted.

    @classmethod
    def of(cls, graph: Graph, settings: Settings) -> SparseRoute:
        return cls(adjacency_of(graph, settings.threads), graph.info, settings)

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        if suits_bit_sets(self.info, method):
            return triangle_counts(self.adjacency, self.settings.threads)
        self.ordering = self.ordering or Ordering(self.adjacency, self.settings.threads)
        return triangle_sums(
            self.adjacency, self.ordering, method, by_motif, self.info, self.settings
        )

    def triplet_sums(self, wedges: Sequence[Triplets]) -> list[Floats]:
        return triplet_sums(self.adjacency, wedges, self.info.scale, self.settings.threads)

    def harmonic_sums(self, first: Side, second: Side) -> Floats:
        return harmonic_sums(self.adjacency, first, second, self.info.scale, self.settings.threads)


class SparseReweigher:
    """Makes routes that share one adjacency pattern and one ordering."""

    def __init__(self, graph: Graph, settings: Settings) -> None:
        # Building on the edges' numbers, from 1, shows where each weight goes.
        numbered = graph.edges().with_weights(np.arange(1.0, graph.info.edges + 1))
        self.numbered = CountingSort(numbered, settings.threads).adjacency()[0]
        self.ordering = Ordering(self.numbered, settings.threads)
        self.info, self.settings = graph.info, settings

    def __call__(self, weights: Floats) -> SparseRoute:
        by_number = np.concatenate([[0.0], weights])
        indptr, neighbours, *numbers = self.numbered
        outgoing, incoming = (
            None if side is None else as_read_only(by_number[side.astype(np.intp)], np.float64)
            for side in numbers
        )
        assert outgoing is not None
        adjacency = Adjacency(indptr, neighbours, outgoing, incoming)
        return SparseRoute(adjacency, self.info, self.settings, self.ordering)
