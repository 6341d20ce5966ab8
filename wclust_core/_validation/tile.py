"""One tile: the arcs between two ranges of nodes, and how it is read from a raw matrix."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._model import buffers
from .._model.arrays import Array, Floats
from .._model.definitions import Side
from .._model.factors import Factor
from .._model.numbers import as_weights


class Tile(NamedTuple):
    """Entry (i, j) holds arc i -> j in `outgoing`, and j -> i in `incoming` if directed."""

    rows: slice
    columns: slice
    outgoing: Floats
    incoming: Floats | None
    loops: int = 0

    @property
    def on_diagonal(self) -> bool:
        return self.rows == self.columns

    def flipped(self) -> Tile:
        """Return the same arcs as the column nodes see them."""
        if self.incoming is None:
            return Tile(self.columns, self.rows, self.outgoing.T, None)
        return Tile(self.columns, self.rows, self.incoming.T, self.outgoing.T)

    def distinct_views(self) -> list[Tile]:
        """Return the views whose `outgoing` arcs do not repeat each other."""
        return [self] if self.incoming is None or self.on_diagonal else [self, self.flipped()]

    def side(self, side: Side) -> Floats:
        if self.incoming is None or side is Side.OUT:
            return self.outgoing
        return self.incoming if side is Side.IN else self.outgoing + self.incoming

    def mapped(self, function: Callable[[Floats], Floats]) -> Tile:
        outgoing, incoming = function(self.outgoing), self.incoming
        if incoming is not None:
            incoming = outgoing.T if self.on_diagonal else function(incoming)
        return Tile(self.rows, self.columns, outgoing, incoming)

    def factored(self, factor: Factor, scale: float) -> Tile:
        return self.mapped(lambda weights: factor(weights, scale))

    def undirected(self) -> Tile:
        """Add the two directions, which is all that `total` needs."""
        return self if self.incoming is None else Tile(*self[:2], self.side(Side.BOTH), None)


Step = Callable[[Tile], Tile]


@dataclass(frozen=True)
class Cleaning:
    """The gate's decisions about a matrix, to apply to each tile as it is read."""

    steps: tuple[Step, ...] = ()
    symmetric: bool = False  # Exactly so: nothing below the diagonal need be read.

    def then(self, step: Step | None) -> Cleaning:
        """Add a step, or with None the finding that the matrix is now symmetric."""
        return Cleaning((*self.steps, step), self.symmetric) if step else Cleaning(self.steps, True)

    def __call__(self, rows: slice, columns: slice, upper: Array, lower: Array | None) -> Tile:
        outgoing, incoming, loops = _read(upper), None, 0
        if rows == columns:
            diagonal = outgoing.ravel()[:: len(outgoing) + 1]
            loops, diagonal[:] = int(np.count_nonzero(diagonal)), 0.0
        if not self.symmetric:
            incoming = outgoing.T if lower is None else _read(lower.T)
        tile = Tile(rows, columns, outgoing, incoming, loops)
        for step in self.steps:
            tile = step(tile)
        return tile


def _read(raw: Array) -> Floats:
    # Adding zero copies, and turns -0.0, which would be an edge, into 0.0.
    weights: Floats = np.add(as_weights(raw), 0.0, out=buffers.empty(raw.shape))
    return weights
