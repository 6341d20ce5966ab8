"""Weights in an array, surveyed a tile at a time, so that a large one is never copied whole."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._model.arrays import Array, Floats
from .._model.edges import Edges
from .._model.errors import InputError, InvalidEdges
from .._model.graph import Graph, GraphInfo, WeightRange
from .._model.numbers import format_value
from .._model.options import Merge
from .raw_weights import Asymmetry, Change, Test, WeightSummary, combined
from .tile import Tile
from .tiles import Tiles


@dataclass(frozen=True)
class Matrix:
    """An admitted array."""

    info: GraphInfo
    tiles: Tiles

    def graph(self) -> Graph:
        if not self.tiles.in_memory:
            raise InputError(
                "This needs the whole matrix in memory, but it is a Dask array, or a mapped file "
                "that exceeds `memory`. Raise that limit, or load the matrix first."
            )
        nothing = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)
        found = self.tiles.each(partial(_entries, lambda weights: weights != 0))
        sources, targets, weights = map(np.concatenate, zip(nothing, *found, strict=True))
        return Graph(
            self.info, Edges(self.info.nodes, sources, targets, weights, self.info.directed)
        )


class RawArray:
    weighted = True
    _exactly_symmetric = False  # As far as the survey, which comes first, has seen.

    def __init__(self, tiles: Tiles, directed: bool | None, given: Any = None) -> None:
        self.tiles, self.size, self.directed, self.given = tiles, tiles.size, directed, given

    @cached_property
    def summary(self) -> WeightSummary:
        parts = list(self.tiles.each(_survey_tile))
        extents, arcs, loops, symmetric = zip(*parts, strict=True) if parts else [()] * 4
        self._exactly_symmetric = all(symmetric)
        weight_range = extents[0] if len(parts) == 1 else WeightRange.across(extents)
        return WeightSummary(
            weight_range, sum(arcs) // (1 if self.directed is None else 2), sum(loops)
        )

    def asymmetry(self, tolerance: float) -> Asymmetry:
        if self._exactly_symmetric:
            return Asymmetry()
        return Asymmetry.across(self.tiles.each(partial(_tile_asymmetry, tolerance)))

    def count_above_diagonal(self) -> int:
        return sum(self.tiles.each(_count_above_diagonal))

    def unobserved(self) -> Array:
        counts = np.zeros(self.size, np.intp)
        for parts in self.tiles.each(_count_unobserved_pairs):
            for nodes, more in parts:
                counts[nodes] += more
        return np.flatnonzero(counts == self.size - 1)

    def offenders(self, test: Test) -> InvalidEdges | None:
        parts = [part for part in self.tiles.each(partial(_tile_offenders, test)) if part]
        if not parts:
            return None
        first = replace(min(parts), count=sum(part.count for part in parts))
        if isinstance(self.given, np.ndarray) and self.given.dtype.kind not in "iub":
            return replace(first, weight=format_value(self.given[first.source, first.target]))
        return first

    def without(self, test: Test) -> RawArray:
        return self.mapped(partial(_zeroed, test))

    def mapped(self, change: Change) -> RawArray:
        return type(self)(self.tiles.then(partial(Tile.mapped, function=change)), self.directed)

    def merged(self, rule: Merge) -> RawArray:
        return self

    def undirected(self, rule: Merge | None) -> RawArray:
        if rule is not None:
            return type(self)(self.tiles.then(partial(_combined, rule)), False)
        found, summary = type(self)(self.tiles.then(None), False), self.summary
        found.summary = WeightSummary(summary.weight_range, summary.edges // 2, 0)
        return found

    def as_arcs(self) -> RawArray:
        return self

    def validated(self, info: GraphInfo) -> Matrix:
        return Matrix(info, self.tiles)


def _zeroed(test: Test, weights: Floats) -> Floats:
    # Multiplying the bits needs no branch, and clears a NaN too.
    return (weights.view(np.int64) * ~test(weights)).view(np.float64)


def _combined(rule: Merge, tile: Tile) -> Tile:
    assert tile.incoming is not None
    both = combined(tile.outgoing, np.ascontiguousarray(tile.incoming), rule)
    return Tile(tile.rows, tile.columns, both, None)


def _survey_tile(tile: Tile) -> tuple[WeightRange, int, int, bool]:
    symmetric = tile.incoming is None or bool((tile.outgoing == tile.incoming).all())
    stored = [tile.outgoing] if symmetric else [view.outgoing for view in tile.distinct_views()]
    weight_range = (
        WeightRange.of(stored[0])
        if len(stored) == 1
        else WeightRange.across(map(WeightRange.of, stored))
    )
    arcs = sum(int(np.count_nonzero(weights != 0)) for weights in stored)
    return (
        weight_range,
        arcs * (2 if symmetric and not tile.on_diagonal else 1),
        tile.loops,
        symmetric,
    )


def _tile_asymmetry(tolerance: float, tile: Tile) -> Asymmetry:
    pairs = ((view.outgoing, view.flipped().outgoing.T) for view in tile.distinct_views())
    return Asymmetry.across(Asymmetry.of(*pair, tolerance) for pair in pairs)


def _count_above_diagonal(tile: Tile) -> int:
    return int(np.count_nonzero(np.triu(tile.outgoing) if tile.on_diagonal else tile.outgoing))


def _count_unobserved_pairs(tile: Tile) -> list[tuple[slice, Array]]:
    """Count the pairs that miss an entry and have no arc, as in half a matrix too."""
    arcs = np.stack([tile.outgoing, tile.flipped().outgoing.T])
    pairs = np.isnan(arcs).any(axis=0) & ~(np.abs(arcs) > 0).any(axis=0)
    counts = [(tile.rows, pairs.sum(axis=1)), (tile.columns, pairs.sum(axis=0))]
    return counts[: 1 if tile.on_diagonal else 2]


def _entries(test: Test, tile: Tile) -> tuple[Array, Array, Floats]:
    """List the edges in a tile whose weights pass a test, each once."""
    found = []
    for view in tile.distinct_views():
        passed = test(view.outgoing)
        at = np.flatnonzero(
            np.triu(passed) if view.incoming is None and view.on_diagonal else passed
        )
        rows, columns = np.divmod(at.astype(np.int32), np.int32(max(passed.shape[1], 1)))
        found.append((rows + view.rows.start, columns + view.columns.start, view.outgoing.take(at)))
    sources, targets, weights = map(np.concatenate, zip(*found, strict=True))
    return sources, targets, weights


def _tile_offenders(test: Test, tile: Tile) -> InvalidEdges | None:
    sources, targets, weights = _entries(test, tile)
    if not len(weights):
        return None
    return InvalidEdges(int(sources[0]), int(targets[0]), format_value(weights[0]), len(weights))
