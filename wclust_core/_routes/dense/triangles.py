"""Triangle sums by BLAS. A task takes the three tiles between node ranges I <= J <= K."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import combinations_with_replacement, permutations

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.definitions import MOTIFS, Form, Method, Side
from ..._model.factors import Factor, is_expensive, sign
from ..._runtime.blas import single_threaded_blas
from ..._runtime.threads import checkpoint
from ..._validation.tile import Tile
from ..._validation.tiles import HeldTile, Tiles

Credits = list[tuple[slice, Floats]]
# The share of a tile up to which picking its weights out costs less than it spares.
_WORTH_PICKING = 0.7


def triangle_sums(
    tiles: Tiles, method: Method, by_motif: bool, scale: float, compiled: bool
) -> Floats:
    prepare = partial(_prepare, method, by_motif, scale, compiled)
    task = partial(_credit_triple, method, by_motif, scale)
    sums = np.zeros((tiles.size, len(MOTIFS) if by_motif else 1))
    with single_threaded_blas():
        if isinstance(tiles, HeldTile) and len(tiles.ranges) == 1:
            results: Iterable[Credits] = [task(*[prepare(tiles.tile)] * 3)]
        else:
            triples = combinations_with_replacement(range(len(tiles.ranges)), 3)
            results = tiles.map(task, [[(i, j), (j, k), (i, k)] for i, j, k in triples], prepare)
        for credits in results:
            for nodes, amounts in credits:
                sums[nodes] += amounts.reshape(len(amounts), -1)
    return sums


def _prepare(method: Method, by_motif: bool, scale: float, compiled: bool, tile: Tile) -> Tile:
    if method.form is Form.MEAN:
        return tile  # It needs two factors, and keeping both would double the memory.
    if compiled:
        from .. import roots

        tile = tile.factored(roots.compiled(method.triangle), scale)
    elif is_expensive(method.triangle):
        mirrored = tile.on_diagonal and tile.incoming is None
        tile = tile.mapped(partial(_sparingly, method.triangle, scale, mirrored))
    else:
        tile = tile.factored(method.triangle, scale)
    return tile if by_motif else tile.undirected()


def _sparingly(factor: Factor, scale: float, mirrored: bool, weights: Floats) -> Floats:
    """Take a dear factor only of weights other than zero, and once for an edge."""
    wanted = weights != 0
    if mirrored:
        wanted &= _below_diagonal(len(weights))
    at = wanted.ravel().nonzero()[0]
    if len(at) > _WORTH_PICKING * wanted.size:
        return factor(weights, scale)
    values = np.zeros(wanted.shape)
    values.ravel()[at] = factor(weights.take(at), scale)
    return values + values.T if mirrored else values


@lru_cache(maxsize=4)
def _below_diagonal(size: int) -> Array:
    return np.tri(size, k=-1, dtype=bool)


def _credit_triple(
    method: Method, by_motif: bool, scale: float, ij: Tile, jk: Tile, ik: Tile
) -> Credits:
    with single_threaded_blas(), np.errstate(under="ignore"):
        if method.form is Form.MEAN:
            return _means([ij, jk, ik], method, by_motif, scale)
        if by_motif:
            return _by_corner([ij, jk, ik], [ij, jk, ik], [ij, jk, ik], MOTIFS)
        return _symmetric_products(ij, jk, ik)


def _symmetric_products(ij: Tile, jk: Tile, ik: Tile) -> Credits:
    """Credit all three corners from two products, or one: a third less work than syrk."""
    if ij.on_diagonal and jk.on_diagonal:
        return [(ij.rows, _row_dots(ij.outgoing @ ij.outgoing.T, ij.outgoing) / 2)]
    paths = ij.outgoing @ jk.outgoing
    # Two nodes in one range find their triangle twice.
    credits = [
        (ik.rows, _row_dots(paths, ik.outgoing) / (2 if jk.on_diagonal else 1)),
        (ik.columns, _row_dots(paths.T, ik.outgoing.T) / (2 if ij.on_diagonal else 1)),
    ]
    if not (ij.on_diagonal or jk.on_diagonal):
        checkpoint()
        paths = ik.outgoing @ jk.outgoing.T
        credits.append((ij.columns, _row_dots(paths.T, ij.outgoing.T)))
    return credits


def _means(tiles: list[Tile], method: Method, by_motif: bool, scale: float) -> Credits:
    """Split (a + b) / 2 into a term with the weight of a and a term with that of b."""
    weights = [tile.factored(method.triangle, scale) for tile in tiles]
    signs = [tile.factored(sign, scale) for tile in tiles]
    if by_motif:
        credits = _by_corner(weights, signs, signs, MOTIFS)
        credits += _by_corner(signs, weights, signs, MOTIFS)
    else:  # The two terms are equal, and ordered pairs meet each triangle twice.
        weights, signs = ([tile.undirected() for tile in each] for each in (weights, signs))
        credits = _by_corner(weights, signs, signs, ((Side.OUT, Side.OUT),))
    return [(nodes, amounts / 2) for nodes, amounts in credits]


def _by_corner(
    first: list[Tile],
    second: list[Tile],
    closing: list[Tile],
    motifs: tuple[tuple[Side, Side], ...],
) -> Credits:
    """Sum a(i, j) b(i, k) c(j -> k), with i, j and k in each order of the three ranges."""
    a, b, c = map(_by_ends, (first, second, closing))
    ij, jk, _ = first
    credits = []
    for i, j, k in sorted(set(permutations((ij.rows.start, jk.rows.start, jk.columns.start)))):
        sums = np.empty((len(a[i, j].outgoing), len(motifs)))
        for side in {side for side, _ in motifs}:
            checkpoint()
            paths = a[i, j].side(side) @ c[j, k].outgoing
            for column, motif in enumerate(motifs):
                if motif[0] is side:
                    sums[:, column] = _row_dots(paths, b[i, k].side(motif[1]))
        credits.append((a[i, j].rows, sums))
    return credits


def _by_ends(tiles: list[Tile]) -> dict[tuple[int, int], Tile]:
    views = [view for tile in tiles for view in (tile.flipped(), tile)]
    return {(view.rows.start, view.columns.start): view for view in views}


def _row_dots(left: Floats, right: Floats) -> Floats:
    dots: Floats = np.einsum("ij,ij->i", left, right)
    return dots
