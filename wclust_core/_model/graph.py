"""A graph as it leaves the gate.

Past the gate, an absent arc is 0.0 and an arc of weight zero is -0.0.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .arrays import Array, Floats
from .definitions import Side
from .edges import Edges

# Up to here a call needs no compiler: NumPy is done long before numba has loaded.
SMALL_GRAPH_NODES = 500
_ONE = np.uint64(1)


def bits_to_float(bits: int) -> float:
    value: float = struct.unpack("d", struct.pack("Q", bits % 2**64))[0]
    return value


def is_small(nodes: int) -> bool:
    return nodes <= SMALL_GRAPH_NODES


class WeightRange(NamedTuple):
    """The range of some weights. A NaN among them makes `largest` NaN."""

    lowest: float = math.inf
    largest: float = 0.0  # In absolute value, like `faintest`.
    min_abs_weight: float = math.inf  # Leaves out zeros.

    @property
    def signed(self) -> bool:
        return self.lowest < 0

    @classmethod
    def of(cls, weights: Floats) -> WeightRange:
        if not weights.size:
            return cls()
        lowest, highest = (
            float(np.minimum.reduce(weights, None)),
            float(np.maximum.reduce(weights, None)),
        )
        if lowest > 0:
            return cls(lowest, highest, lowest)
        # Magnitudes order like their bits. Subtracting 1 wraps zeros around to the top.
        bits = (np.abs(weights) if lowest else weights).view(np.uint64) - _ONE
        min_abs_weight = abs(bits_to_float(int(np.minimum.reduce(bits, None)) + 1))
        return cls(lowest, max(highest, -lowest), min_abs_weight or math.inf)

    @classmethod
    def across(cls, parts: Iterable[WeightRange]) -> WeightRange:
        lowest, largest, min_abs_weight = np.array([cls(), *parts]).T
        return cls(float(lowest.min()), float(largest.max()), float(min_abs_weight.min()))


@dataclass(frozen=True)
class GraphInfo:
    nodes: int
    edges: int
    directed: bool
    scale: float
    weight_range: WeightRange
    loops: int = 0
    merged: int = 0
    # The nodes with nothing but missing entries, whose values are NaN.
    unobserved: Array | None = field(default=None, compare=False)

    @property
    def density(self) -> float:
        return self.edges * (1 if self.directed else 2) / max(self.nodes * (self.nodes - 1), 1)


class Adjacency(NamedTuple):
    """Each node's neighbours, in any order, with the weights of the arcs to and from them.

    On an undirected graph there are no `incoming` weights.
    """

    indptr: Array
    neighbours: Array
    outgoing: Floats
    incoming: Floats | None

    def entries(self, rows: tuple[int, int]) -> slice:
        return slice(int(self.indptr[rows[0]]), int(self.indptr[rows[1]]))

    def side(self, side: Side, where: slice) -> Floats:
        """Return the weights of some entries' outgoing or incoming arcs."""
        return (self.incoming if side is Side.IN and self.incoming is not None else self.outgoing)[
            where
        ]

    def edges(self) -> Edges:
        from .listing import list_edges  # Numba is loaded: a kernel made or checked these rows.

        bits, directed = self.outgoing.view(np.uint64), self.incoming is not None
        room = 1 + (int(np.count_nonzero(bits)) if directed else len(bits) // 2)
        (sources, targets), weights = np.empty((2, room), np.int32), np.empty(room)
        listed = sources, targets, weights.view(np.uint64)
        count = list_edges(self.indptr, self.neighbours, bits, directed, *listed)
        return Edges(
            len(self.indptr) - 1, sources[:count], targets[:count], weights[:count], directed
        )


@dataclass
class Graph:
    """A simple graph, held as a list of edges or as an adjacency."""

    info: GraphInfo
    held: Edges | Adjacency

    def unsorted_edges(self) -> Edges:
        return self.held if isinstance(self.held, Edges) else self.held.edges()

    def edges(self) -> Edges:
        """Return each edge once, by source and then target. Undirected ones point upwards."""
        edges = self.held.upwards() if isinstance(self.held, Edges) else self.held.edges()
        return edges if edges.is_sorted() else edges.only(np.argsort(edges.pair_numbers()))


def make_graph(edges: Edges, like: GraphInfo) -> Graph:
    """Take on trust simple edges made from an admitted graph, in any order, on its scale."""
    unobserved = like.unobserved if edges.size == like.nodes else None
    info = replace(like, nodes=edges.size, edges=len(edges.sources), unobserved=unobserved)
    return Graph(info, replace(edges, directed=like.directed))
