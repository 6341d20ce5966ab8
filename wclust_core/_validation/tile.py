"""One tile: the arcs between two ranges of nodes, and how it is read from the caller's matrix."""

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
    """Entry (i, j) holds arc i -> j in `outgoing`, and j -> i in `incoming`.

    `incoming` is None on an undirected graph. `loops` counts the diagonal entries that were
    cleared when the tile was read.
    """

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
        if self.incoming is None or self.on_diagonal:
            return [self]
        return [self, self.flipped()]

    def side(self, side: Side) -> Floats:
        if self.incoming is None or side is Side.OUT:
            return self.outgoing
        if side is Side.IN:
            return self.incoming
        return self.outgoing + self.incoming

    def mapped(self, function: Callable[[Floats], Floats]) -> Tile:
        outgoing, incoming = function(self.outgoing), self.incoming
        if incoming is not None:
            incoming = outgoing.T if self.on_diagonal else function(incoming)
        return Tile(self.rows, self.columns, outgoing, incoming)

    def factored(self, factor: Factor, scale: float) -> Tile:
        return self.mapped(lambda weights: factor(weights, scale))

    def undirected(self) -> Tile:
        """Add the two directions, which is all that `total` needs."""
        if self.incoming is None:
            return self
        return Tile(self.rows, self.columns, self.side(Side.BOTH), None)


Step = Callable[[Tile], Tile]


@dataclass(frozen=True)
class TileReader:
    """Makes tiles from blocks of a matrix, and applies the changes that validation decided on."""

    steps: tuple[Step, ...] = ()
    symmetric: bool = False  # Exactly so: nothing below the diagonal need be read.

    def read(self, rows: slice, columns: slice, upper: Array, lower: Array | None) -> Tile:
        """Read the block at (rows, columns), and its mirror unless that would repeat it."""
        outgoing = _copy_weights(upper)
        loops = 0
        if rows == columns:
            diagonal = outgoing.ravel()[:: len(outgoing) + 1]
            loops = int(np.count_nonzero(diagonal))
            diagonal[:] = 0.0
        incoming = None
        if not self.symmetric:
            incoming = outgoing.T if lower is None else _copy_weights(lower.T)
        tile = Tile(rows, columns, outgoing, incoming, loops)
        for step in self.steps:
            tile = step(tile)
        return tile


def _copy_weights(raw: Array) -> Floats:
    # Adding zero copies, and turns -0.0, which would be an edge, into 0.0.
    weights: Floats = np.add(as_weights(raw), 0.0, out=buffers.empty(raw.shape))
    return weights
