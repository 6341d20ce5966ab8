"""Triangle sums by matrix products.

A triangle's nodes lie in three ranges I <= J <= K, so its edges lie in three tiles. One task
takes those tiles, and returns what their triangles add to the nodes of each range.

         I    J    K
    I    .    ij   ik
    J         .    jk
    K              .
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, partial
from itertools import combinations_with_replacement, permutations

import numpy as np

from ..._model import buffers
from ..._model.arrays import Array, Floats
from ..._model.definitions import MOTIFS, Form, Method, Side
from ..._model.factors import Factor, is_expensive, sign
from ..._runtime.blas import single_threaded_blas
from ..._runtime.threads import raise_if_cancelled
from ..._validation.tile import Tile
from ..._validation.tiles import SingleTile, Tiles

# Ranges of nodes, each with the amounts to add to its sums.
PartialSums = list[tuple[slice, Floats]]
# In a fuller tile, picking out the non-zero weights costs more than the roots that it saves.
_MAX_DENSITY_TO_SKIP_ZEROS = 0.7


def sum_triangles(
    tiles: Tiles, method: Method, by_motif: bool, scale: float, compiled: bool
) -> Floats:
    """Compute `Route.triangle_sums` on tiles."""
    prepare = partial(_prepare_tile, method, by_motif, scale, compiled)
    task = partial(_sum_three_tiles, method, by_motif, scale)
    sums = np.zeros((tiles.size, len(MOTIFS) if by_motif else 1))
    results: Iterable[PartialSums]
    with single_threaded_blas():
        if isinstance(tiles, SingleTile) and len(tiles.ranges) == 1:
            whole = prepare(tiles.tile)
            results = [task(whole, whole, whole)]
        else:
            triples = combinations_with_replacement(range(len(tiles.ranges)), 3)
            results = tiles.map(task, [[(i, j), (j, k), (i, k)] for i, j, k in triples], prepare)
        for partial_sums in results:
            for nodes, amounts in partial_sums:
                sums[nodes] += amounts.reshape(len(amounts), -1)
    return sums


def _prepare_tile(method: Method, by_motif: bool, scale: float, compiled: bool, tile: Tile) -> Tile:
    """Turn weights into the values that are multiplied, once for the tasks that share a tile."""
    if method.form is Form.MEAN:
        return tile  # It needs two factors, and keeping both would double the memory.
    if compiled:
        from ..roots import get_compiled

        tile = tile.factored(get_compiled(method.triangle), scale)
    elif is_expensive(method.triangle):
        symmetric = tile.on_diagonal and tile.incoming is None
        tile = tile.mapped(partial(_apply_to_edges_only, method.triangle, scale, symmetric))
    else:
        tile = tile.factored(method.triangle, scale)
    return tile if by_motif else tile.undirected()


def _apply_to_edges_only(factor: Factor, scale: float, symmetric: bool, weights: Floats) -> Floats:
    """Apply an expensive factor, skipping zeros and the upper half of a symmetric tile."""
    needed = weights != 0
    if symmetric:
        needed &= _mask_below_diagonal(len(weights))
    cells = needed.ravel().nonzero()[0]
    if len(cells) > _MAX_DENSITY_TO_SKIP_ZEROS * needed.size:
        return factor(weights, scale)
    values = buffers.empty(needed.shape)
    values.fill(0.0)
    values.ravel()[cells] = factor(weights.take(cells), scale)
    if symmetric:
        values = np.add(values, values.T, out=buffers.empty(values.shape))
    return values


@lru_cache(maxsize=4)
def _mask_below_diagonal(size: int) -> Array:
    return np.tri(size, k=-1, dtype=bool)


def _sum_three_tiles(
    method: Method, by_motif: bool, scale: float, ij: Tile, jk: Tile, ik: Tile
) -> PartialSums:
    tiles = [ij, jk, ik]
    # A task may run in another process, so it limits BLAS itself.
    with single_threaded_blas(), np.errstate(under="ignore"):
        if method.form is Form.MEAN:
            return _sum_means(tiles, method, by_motif, scale)
        if by_motif:
            return _sum_each_corner(tiles, tiles, tiles, MOTIFS)
        return _sum_symmetric_products(ij, jk, ik)


def _sum_symmetric_products(ij: Tile, jk: Tile, ik: Tile) -> PartialSums:
    """Sum at all three corners from at most two products: a third less work than BLAS's syrk.

    The paths i - j - k, times the closing edges, give I's sums by row and K's by column.
    Where two corners lie in one range, each triangle is found twice, so the sum is halved.
    """
    if ij.on_diagonal and jk.on_diagonal:
        paths = buffers.matmul(ij.outgoing, ij.outgoing.T)
        return [(ij.rows, _dot_rows(paths, ij.outgoing) / 2)]
    paths = buffers.matmul(ij.outgoing, jk.outgoing)
    sums_at_i = _dot_rows(paths, ik.outgoing)
    sums_at_k = _dot_rows(paths.T, ik.outgoing.T)
    if jk.on_diagonal:
        return [(ik.rows, sums_at_i / 2), (ik.columns, sums_at_k)]
    if ij.on_diagonal:
        return [(ik.rows, sums_at_i), (ik.columns, sums_at_k / 2)]
    raise_if_cancelled()
    paths = buffers.matmul(ik.outgoing, jk.outgoing.T)
    sums_at_j = _dot_rows(paths.T, ij.outgoing.T)
    return [(ik.rows, sums_at_i), (ik.columns, sums_at_k), (ij.columns, sums_at_j)]


def _sum_means(tiles: list[Tile], method: Method, by_motif: bool, scale: float) -> PartialSums:
    """Sum (a + b) / 2 as two products, each of one arc's weight and the other two arcs' signs."""
    weights = [tile.factored(method.triangle, scale) for tile in tiles]
    signs = [tile.factored(sign, scale) for tile in tiles]
    if by_motif:
        partial_sums = _sum_each_corner(weights, signs, signs, MOTIFS)
        partial_sums += _sum_each_corner(signs, weights, signs, MOTIFS)
    else:
        # The two products have equal sums, and ordered pairs meet each triangle twice.
        weights = [tile.undirected() for tile in weights]
        signs = [tile.undirected() for tile in signs]
        partial_sums = _sum_each_corner(weights, signs, signs, ((Side.OUT, Side.OUT),))
    return [(nodes, amounts / 2) for nodes, amounts in partial_sums]


def _sum_each_corner(
    first: list[Tile],
    second: list[Tile],
    closing: list[Tile],
    motifs: tuple[tuple[Side, Side], ...],
) -> PartialSums:
    """Sum a(i, j) b(i, k) c(j -> k) at i, with i, j and k in each order of the three ranges.

    The lists hold the tiles ij, jk and ik of a, b and c. A motif gives the sides of a and b.
    """
    a, b, c = map(_index_by_ranges, (first, second, closing))
    ij, jk, _ = first
    range_starts = (ij.rows.start, jk.rows.start, jk.columns.start)
    partial_sums = []
    for i, j, k in sorted(set(permutations(range_starts))):
        sums = np.empty((len(a[i, j].outgoing), len(motifs)))
        # Motifs with the same first side share a product.
        for side in {first_side for first_side, _ in motifs}:
            raise_if_cancelled()
            paths = buffers.matmul(a[i, j].side(side), c[j, k].outgoing)
            for column, (first_side, second_side) in enumerate(motifs):
                if first_side is side:
                    sums[:, column] = _dot_rows(paths, b[i, k].side(second_side))
        partial_sums.append((a[i, j].rows, sums))
    return partial_sums


def _index_by_ranges(tiles: list[Tile]) -> dict[tuple[int, int], Tile]:
    """Return the tiles and their transposes, by first row and first column."""
    views = [view for tile in tiles for view in (tile.flipped(), tile)]
    return {(view.rows.start, view.columns.start): view for view in views}


def _dot_rows(left: Floats, right: Floats) -> Floats:
    dots: Floats = np.einsum("ij,ij->i", left, right)
    return dots
