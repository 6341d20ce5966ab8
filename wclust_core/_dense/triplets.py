"""Triplet sums on tiles: one pass for the nodes' strengths, and one for the wedges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from .._arrays import Floats
from .._definitions import Reach
from .._route import Spokes, Wedges
from .tile import Tile
from .tiles import Tiles

# A node's largest spoke and the sum of its others, as two rows.
Strengths = dict[Spokes, Floats]


def wedge_sums(tiles: Tiles, wedges: Sequence[Wedges], scale: float) -> list[Floats]:
    strengths = {each.second: np.zeros((2, tiles.size)) for each in wedges}
    for parts in tiles.each(partial(_tile_strengths, list(strengths), scale)):
        for spokes, nodes, (top, rest) in parts:
            so_far = strengths[spokes][:, nodes]
            so_far[1] += rest + np.minimum(so_far[0], top)
            so_far[0] = np.maximum(so_far[0], top)
    sums = {each: np.zeros(tiles.size) for each in wedges}
    for shares in tiles.each(partial(_tile_wedges, wedges, strengths, scale)):
        for each, nodes, amounts in shares:
            sums[each][nodes] += amounts
    return [sums[each] for each in wedges]


def _views(tile: Tile, scale: float) -> Iterator[tuple[Tile, Callable[[Spokes], Floats]]]:
    """Yield the tile as each of its node ranges sees it, with a way to get its spokes."""
    factored: dict[object, Tile] = {}

    def values(flip: bool, spokes: Spokes) -> Floats:
        if spokes.factor not in factored:
            if len(factored) == 2:  # Enough for any one wedge sum, and bounds the memory.
                del factored[next(iter(factored))]
            factored[spokes.factor] = tile.factored(spokes.factor, scale)
        view = factored[spokes.factor]
        return (view.flipped() if flip else view).side(spokes.side)

    yield tile, partial(values, False)
    if not tile.on_diagonal:
        yield tile.flipped(), partial(values, True)


def _tile_strengths(
    wanted: list[Spokes], scale: float, tile: Tile
) -> list[tuple[Spokes, slice, tuple[Floats, Floats]]]:
    views = list(_views(tile, scale))
    return [(each, view.rows, _split(values(each))) for each in wanted for view, values in views]


def _split(values: Floats) -> tuple[Floats, Floats]:
    """Return each row's largest value, and the sum of its others."""
    at_top = np.arange(len(values)), values.argmax(axis=1)
    top = values[at_top]
    values[at_top] = 0.0
    rest = values.sum(axis=1)
    values[at_top] = top
    return top, rest


def _tile_wedges(
    wedges: Sequence[Wedges], strengths: Strengths, scale: float, tile: Tile
) -> list[tuple[Wedges, slice, Floats]]:
    views = list(_views(tile, scale))
    shares = []
    for each in wedges:
        for view, values in views:
            if each.reach is Reach.ONWARD:
                top, rest = strengths[each.second][:, None, view.columns]
            else:
                top, rest = strengths[each.second][:, view.rows, None]
            others = top - (0.0 if each.reach is Reach.ANY_NEIGHBOUR else values(each.excluded))
            others += rest
            shares.append((each, view.rows, np.einsum("ij,ij->i", values(each.first), others)))
    return shares
