"""What a route computes on an admitted graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from .._model.arrays import Floats
from .._model.definitions import Method, Reach, Side
from .._model.factors import Factor
from .._model.graph import GraphInfo


class Spokes(NamedTuple):
    """One value for each neighbour of a node: a factor of the arcs on one side."""

    factor: Factor
    side: Side


class Triplets(NamedTuple):
    """The sum, for each node, of a first spoke times every second spoke in reach."""

    first: Spokes
    second: Spokes
    reach: Reach

    @property
    def excluded(self) -> Spokes:
        """The second spoke that joins the same two nodes as the first, seen from i."""
        factor, side = self.second
        return Spokes(factor, side.reverse if self.reach is Reach.ONWARD else side)


class Route(Protocol):
    """A way to compute the sums behind every coefficient.

    "All second spokes but one" is formed as `rest + (top - excluded)`, where `top` is a node's
    largest spoke and `rest` the sum of its others. The difference is between two inputs and
    is not negative, so no rounded sum is ever cancelled.
    """

    @property
    def info(self) -> GraphInfo: ...

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        """Return a row for each node that adds up to its triangle intensity.

        With `by_motif`, which needs a directed graph, it has a column for each motif.
        """

    def triplet_sums(self, wedges: Sequence[Triplets]) -> list[Floats]: ...


class PairwiseRoute(Route, Protocol):
    """A route that can also visit every pair of a node's arcs, as the harmonic form needs."""

    def harmonic_sums(self, first: Side, second: Side) -> Floats:
        """Sum h(h(a, b), 1), which does not factor, over the pairs of a node's arcs."""
