"""Triplet sums that factor into spokes, in time linear in the edges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from .._arrays import Array, Floats
from .._definitions import Reach, Side
from .._route import Spokes, Wedges
from .._threads import thread_each
from .adjacency import Adjacency, row_blocks
from .jit import ONE, add_exactly, index, kernel


def wedge_sums(
    adjacency: Adjacency, wedges: Sequence[Wedges], scale: float, threads: int
) -> list[Floats]:
    indptr, size = adjacency.indptr, len(adjacency.indptr) - 1
    strengths = {each.second: np.empty((size, 2)) for each in wedges}
    sums = {each: np.empty(size) for each in wedges}
    onward = [each for each in wedges if each.reach is Reach.ONWARD]
    centred = [each for each in wedges if each.reach is not Reach.ONWARD]

    def spoke_values(rows: tuple[int, int]) -> Callable[[Spokes], Floats]:
        where = adjacency.entries(rows)
        side_values = cache(lambda factor, side: adjacency.values(factor, side, scale, where))

        @cache
        def values(spokes: Spokes) -> Floats:
            factor, side = spokes
            if adjacency.incoming is None or side is not Side.BOTH:
                return side_values(factor, Side.OUT if adjacency.incoming is None else side)
            return side_values(factor, Side.OUT) + side_values(factor, Side.IN)

        return values

    def add_up(chosen: list[Wedges], values: Callable[..., Floats], rows: tuple[int, int]) -> None:
        for each in chosen:
            first = values(each.first)
            any_neighbour = each.reach is Reach.ANY_NEIGHBOUR
            excluded = np.zeros_like(first) if any_neighbour else values(each.excluded)
            _sum_wedges(
                indptr, adjacency.neighbours, first, excluded, strengths[each.second],
                each.reach is Reach.ONWARD, sums[each], *rows,
            )  # fmt: skip

    def first_pass(rows: tuple[int, int]) -> None:
        values = spoke_values(rows)
        for spokes, strength in strengths.items():
            _split_strengths(indptr, values(spokes), strength, *rows)
        add_up(centred, values, rows)

    blocks = row_blocks(indptr)
    thread_each(first_pass, blocks, threads)
    if onward:  # These need the strengths of nodes in other blocks.
        thread_each(lambda rows: add_up(onward, spoke_values(rows), rows), blocks, threads)
    return [sums[each] for each in wedges]


@kernel
def _split_strengths(
    indptr: Array, values: Floats, strengths: Floats, start: int, stop: int
) -> None:
    """Store each row's largest value, and the sum of its others."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        top = rest = error = 0.0
        for entry in range(indptr[node] - offset, indptr[node + ONE] - offset):
            rest, error = add_exactly(rest, error, min(top, values[entry]))
            top = max(top, values[entry])
        strengths[node, 0], strengths[node, 1] = top, rest + error


@kernel
def _sum_wedges(
    indptr: Array, neighbours: Array, first: Floats, excluded: Floats, strengths: Floats,
    onward: bool, sums: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Sum each first spoke times the other second spokes, at this node or the neighbour."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        total = error = 0.0
        for entry in range(indptr[node] - offset, indptr[node + ONE] - offset):
            centre = index(neighbours[offset + entry]) if onward else node
            others = strengths[centre, 1] + (strengths[centre, 0] - excluded[entry])
            total, error = add_exactly(total, error, first[entry] * others)
        sums[node] = total + error
