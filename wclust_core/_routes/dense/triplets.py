"""Triplet sums on tiles: one pass for the nodes' strengths, and one for the wedges."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._model.arrays import Floats
from ..._model.definitions import Reach
from ..._model.factors import Factor
from ..._validation.tile import Tile
from ..._validation.tiles import HeldTile, Tiles
from ..protocol import Spokes, Triplets

# A node's largest spoke and the sum of its others, as two rows.
Strengths = Mapping[Spokes, Any]


class _TileSpokes:
    """A tile's spokes, as seen from its rows and, off the diagonal, from its columns."""

    def __init__(self, tile: Tile, scale: float) -> None:
        self.tile, self.scale = tile, scale
        self.views = [tile] if tile.on_diagonal else [tile, tile.flipped()]
        self._factored: dict[Factor, Tile] = {}

    def values(self, view: Tile, spokes: Spokes) -> Floats:
        if spokes.factor not in self._factored:
            if len(self._factored) == 2:  # Enough for any one wedge sum, and bounds the memory.
                del self._factored[next(iter(self._factored))]
            self._factored[spokes.factor] = self.tile.factored(spokes.factor, self.scale)
        factored = self._factored[spokes.factor]
        return (factored if view is self.tile else factored.flipped()).side(spokes.side)


def triplet_sums(tiles: Tiles, wedges: Sequence[Triplets], scale: float) -> list[Floats]:
    if isinstance(tiles, HeldTile):
        return _whole_wedges(_TileSpokes(tiles.tile, scale), wedges)

    def each_tile(task: Callable[[_TileSpokes], Any]) -> Iterable[Any]:
        return tiles.each(partial(_on_spokes, task, scale))

    strengths = {each.second: np.zeros((2, tiles.size)) for each in wedges}
    for parts in each_tile(partial(_tile_strengths, list(strengths))):
        for spokes, nodes, (top, rest) in parts:
            so_far = strengths[spokes][:, nodes]
            so_far[1] += rest + np.minimum(so_far[0], top)
            so_far[0] = np.maximum(so_far[0], top)
    sums = {each: np.zeros(tiles.size) for each in wedges}
    for shares in each_tile(partial(_tile_wedges, wedges, strengths)):
        for each, nodes, amounts in shares:
            sums[each][nodes] += amounts
    return [sums[each] for each in wedges]


def _on_spokes(task: Callable[[_TileSpokes], Any], scale: float, tile: Tile) -> Any:
    return task(_TileSpokes(tile, scale))


def _tile_strengths(
    wanted: list[Spokes], tile: _TileSpokes
) -> list[tuple[Spokes, slice, tuple[Floats, ...]]]:
    return [
        (each, view.rows, _split(tile.values(view, each))) for each in wanted for view in tile.views
    ]


def _split(values: Floats, squares: bool = False) -> tuple[Floats, ...]:
    """Return each row's largest value, the sum of its others, and if asked of their squares."""
    at_top = np.arange(len(values)), values.argmax(axis=1)
    top = values[at_top]
    values[at_top] = 0.0
    sums = [np.einsum("ij->i", values)]
    if squares:
        sums.append(np.einsum("ij,ij->i", values, values))
    values[at_top] = top
    return top, *sums


def _whole_wedges(whole: _TileSpokes, wedges: Sequence[Triplets]) -> list[Floats]:
    """Work one tile that is the whole matrix: both passes share its factors."""
    alike = [
        each for each in wedges if each.reach is Reach.OTHER_NEIGHBOUR and each.first == each.second
    ]
    squared = {each.second for each in alike}
    split = {
        spokes: _split(whole.values(whole.tile, spokes), spokes in squared)
        for spokes in dict.fromkeys(each.second for each in wedges)
    }
    others = _tile_wedges([each for each in wedges if each not in alike], split, whole)
    sums = {each: amounts for each, _, amounts in others}
    for each in alike:
        # No other exceeds the top, so `squares` is at most half of what it is taken from.
        top, rest, squares = split[each.second]
        sums[each] = (2 * top + rest) * rest - squares
    return [sums[each] for each in wedges]


def _tile_wedges(
    wedges: Sequence[Triplets], strengths: Strengths, tile: _TileSpokes
) -> list[tuple[Triplets, slice, Floats]]:
    shares = []
    for each in wedges:
        for view in tile.views:
            first, onward = tile.values(view, each.first), each.reach is Reach.ONWARD
            nodes = view.columns if onward else view.rows
            top, rest = strengths[each.second][0][nodes], strengths[each.second][1][nodes]
            if each.reach is Reach.ANY_NEIGHBOUR:
                amounts = np.einsum("ij->i", first) * (top + rest)
            else:
                gaps = (top if onward else top[:, None]) - tile.values(view, each.excluded)
                amounts = np.einsum("ij,ij->i", first, gaps)
                amounts += (
                    np.einsum("ij,j->i", first, rest)
                    if onward
                    else np.einsum("ij->i", first) * rest
                )
            shares.append((each, view.rows, amounts))
    return shares
