"""Triplet sums on tiles: one pass for the nodes' strengths, and one for the sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._model import buffers
from ..._model.arrays import Floats
from ..._model.definitions import Reach
from ..._model.factors import Factor
from ..._validation.tile import Tile
from ..._validation.tiles import SingleTile, Tiles
from ..protocol import ArcValues, Triplets

# One triplet sum needs at most two factors. Keeping more would only take memory.
_MAX_CACHED_FACTORS = 2


class _Strengths(NamedTuple):
    """Each node's strength in two parts, for the reason that `Route` gives."""

    top: Floats  # The largest arc value.
    rest: Floats  # The sum of the others.
    rest_squares: Floats | None = None  # The sum of their squares, if asked for.


class _TileValues:
    """A tile's arc values, as seen from its rows and, off the diagonal, from its columns."""

    def __init__(self, tile: Tile, scale: float) -> None:
        self.tile = tile
        self.views = [tile] if tile.on_diagonal else [tile, tile.flipped()]
        self._scale = scale
        self._cache: dict[Factor, Tile] = {}

    def get(self, view: Tile, arcs: ArcValues) -> Floats:
        if arcs.factor not in self._cache:
            if len(self._cache) == _MAX_CACHED_FACTORS:
                oldest = next(iter(self._cache))
                del self._cache[oldest]
            self._cache[arcs.factor] = self.tile.factored(arcs.factor, self._scale)
        values = self._cache[arcs.factor]
        if view is not self.tile:
            values = values.flipped()
        return values.side(arcs.side)


def sum_triplets(tiles: Tiles, requests: Sequence[Triplets], scale: float) -> list[Floats]:
    """Compute `Route.triplet_sums` on tiles."""
    if isinstance(tiles, SingleTile):
        return _sum_whole_matrix(tiles.tile, requests, scale)

    strengths = {
        request.second: _Strengths(np.zeros(tiles.size), np.zeros(tiles.size))
        for request in requests
    }
    for parts in tiles.each(partial(_split_tile_strengths, list(strengths), scale)):
        for arcs, nodes, part in parts:
            top, rest, _ = strengths[arcs]
            rest[nodes] += part.rest + np.minimum(top[nodes], part.top)
            top[nodes] = np.maximum(top[nodes], part.top)

    sums = {request: np.zeros(tiles.size) for request in requests}
    for partial_sums in tiles.each(partial(_sum_tile, requests, strengths, scale)):
        for request, nodes, amounts in partial_sums:
            sums[request][nodes] += amounts
    return [sums[request] for request in requests]


def _sum_whole_matrix(tile: Tile, requests: Sequence[Triplets], scale: float) -> list[Floats]:
    """Sum on one tile that is the whole matrix, so that both passes share its arc values."""
    values = _TileValues(tile, scale)
    squared = {request.second for request in requests if _pairs_like_arcs(request)}
    strengths = {
        arcs: _split_strengths(values.get(tile, arcs), with_squares=arcs in squared)
        for arcs in dict.fromkeys(request.second for request in requests)
    }
    sums = []
    for request in requests:
        top, rest, rest_squares = strength = strengths[request.second]
        if rest_squares is not None and _pairs_like_arcs(request):
            # This is strength^2 less the squares, with top^2 cancelled on paper. No value
            # exceeds `top`, so the subtraction takes away at most half.
            sums.append((2 * top + rest) * rest - rest_squares)
        else:
            sums.append(_sum_rows(request, strength, values, tile))
    return sums


def _pairs_like_arcs(request: Triplets) -> bool:
    """Tell whether the sum is of x_j x_k over j != k, which follows from sums and squares."""
    return request.reach is Reach.OTHER_NEIGHBOUR and request.first == request.second


def _split_tile_strengths(
    wanted: list[ArcValues], scale: float, tile: Tile
) -> list[tuple[ArcValues, slice, _Strengths]]:
    values = _TileValues(tile, scale)
    return [
        (arcs, view.rows, _split_strengths(values.get(view, arcs)))
        for arcs in wanted
        for view in values.views
    ]


def _split_strengths(values: Floats, with_squares: bool = False) -> _Strengths:
    top_cells = np.arange(len(values)), values.argmax(axis=1)
    top = values[top_cells]
    values[top_cells] = 0.0  # Only while the others are summed: this spares a copy.
    rest = np.einsum("ij->i", values)
    rest_squares = np.einsum("ij,ij->i", values, values) if with_squares else None
    values[top_cells] = top
    return _Strengths(top, rest, rest_squares)


def _sum_tile(
    requests: Sequence[Triplets],
    strengths: Mapping[ArcValues, _Strengths],
    scale: float,
    tile: Tile,
) -> list[tuple[Triplets, slice, Floats]]:
    values = _TileValues(tile, scale)
    return [
        (request, view.rows, _sum_rows(request, strengths[request.second], values, view))
        for request in requests
        for view in values.views
    ]


def _sum_rows(request: Triplets, strengths: _Strengths, values: _TileValues, view: Tile) -> Floats:
    """Sum, for each row of a view, the triplets whose first arc lies in that view."""
    first = values.get(view, request.first)
    # The second arc starts at the column's node for closure, and at the row's for clustering.
    centres = view.columns if request.reach is Reach.ONWARD else view.rows
    top, rest = strengths.top[centres], strengths.rest[centres]
    if request.reach is Reach.ANY_NEIGHBOUR:
        return np.asarray(np.einsum("ij->i", first) * (top + rest))
    excluded = values.get(view, request.excluded)
    gaps = buffers.empty_like(excluded)
    if request.reach is Reach.ONWARD:
        np.subtract(top, excluded, out=gaps)
        sums = np.einsum("ij,j->i", first, rest)
    else:
        np.subtract(top[:, None], excluded, out=gaps)
        sums = np.einsum("ij->i", first) * rest
    sums += np.einsum("ij,ij->i", first, gaps)
    return np.asarray(sums)
