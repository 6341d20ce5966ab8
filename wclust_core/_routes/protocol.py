"""What a route computes on a validated graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from .._model.arrays import Floats
from .._model.definitions import Method, Reach, Side
from .._model.factors import Factor
from .._model.graph import GraphInfo


class ArcValues(NamedTuple):
    """Names one value for each neighbour of a node, such as the square root of the arc to it.

    With `Side.BOTH`, the values of the arcs to and from a neighbour are added.
    """

    factor: Factor
    side: Side


class Triplets(NamedTuple):
    """Names a sum over each node's triplets: of the first arc's value times the second's.

    The first arc joins node i to j, and `reach` says where the second lies:

        OTHER_NEIGHBOUR    j --- i --- k    k is not j
        ANY_NEIGHBOUR      j --- i --- k    k may be j
        ONWARD             i --- j --- k    k is not i
    """

    first: ArcValues
    second: ArcValues
    reach: Reach

    @property
    def excluded(self) -> ArcValues:
        """The second arc that joins i and j again, and so makes no triplet, as seen from i."""
        if self.reach is Reach.ONWARD:
            return ArcValues(self.second.factor, self.second.side.reverse)
        return self.second


class EdgeSums(NamedTuple):
    """What an edge table is made from. Each array has an entry for each edge."""

    intensities: list[Floats]  # Of the triangles on the edge: an array for each factor.
    shared_neighbours: Floats  # How many nodes are joined to both of its ends.
    lower_degree: Floats  # The number of neighbours of the end that has fewer.


class Route(Protocol):
    """An algorithm for the sums behind every coefficient.

    A triplet sum needs "all of a node's arcs but one". Taking that arc from the node's strength
    would cancel: with weights 1 and 1e-17, the strength less the first is 0. So routes keep a
    strength in two parts, `top` for the largest value and `rest` for the sum of the others,
    and compute `rest + (top - excluded)`. That difference is between two inputs, not rounded
    sums, and is never negative.
    """

    @property
    def info(self) -> GraphInfo: ...

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        """Return a row for each node that adds up to its triangle intensity.

        With `by_motif`, which needs a directed graph, it has a column for each motif.
        """

    def triplet_sums(self, requests: Sequence[Triplets]) -> list[Floats]:
        """Return for each request an array with the sum at each node."""


class GraphRoute(Route, Protocol):
    """A route that holds the weights of one whole graph."""

    def total_weight(self) -> float:
        """Return the sum of the edges' absolute weights, unscaled."""


class PairwiseRoute(Route, Protocol):
    """A route that can also visit every pair of a node's arcs, as the harmonic form needs."""

    def harmonic_sums(self, first: Side, second: Side) -> Floats:
        """Sum h(h(a, b), 1) over the pairs of a node's arcs, where h is the harmonic mean."""
