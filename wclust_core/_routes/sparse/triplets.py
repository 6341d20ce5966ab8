"""Triplet sums that factor into spokes, in time linear in the edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._model.arrays import Array, Floats, row_blocks
from ..._model.definitions import Reach, Side
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, add_exactly, index, kernel
from ..._runtime.threads import thread_each
from ..protocol import Spokes, Triplets
from ..roots import compiled

# Terms that are added plainly, before their sum joins a compensated one.
_RUN = 64


class _BlockSpokes(dict[Spokes, Floats]):
    """The spokes of a block of rows, each worked out once."""

    def __init__(self, adjacency: Adjacency, rows: tuple[int, int], scale: float) -> None:
        self.adjacency, self.where, self.scale = adjacency, adjacency.entries(rows), scale

    def __missing__(self, spokes: Spokes) -> Floats:
        factor, side = spokes
        if side is Side.BOTH:
            values = self[Spokes(factor, Side.OUT)] + self[Spokes(factor, Side.IN)]
        else:
            values = compiled(factor)(self.adjacency.side(side, self.where), self.scale)
        self[spokes] = values
        return values


def triplet_sums(
    adjacency: Adjacency, wedges: Sequence[Triplets], scale: float, threads: int
) -> list[Floats]:
    indptr, neighbours, *_ = adjacency
    size = len(indptr) - 1
    onward = [each for each in wedges if each.reach is Reach.ONWARD]
    centred = [each for each in wedges if each.reach is not Reach.ONWARD]
    strengths = {each.second: np.empty((size, 2)) for each in onward}
    sums = {each: np.empty(size) for each in wedges}

    def within_rows(rows: tuple[int, int]) -> None:
        values = _BlockSpokes(adjacency, rows, scale)
        for each in centred:
            same_too = each.reach is Reach.ANY_NEIGHBOUR
            _sum_pairs(indptr, values[each.first], values[each.second], same_too, sums[each], *rows)
        for spokes, strength in strengths.items():
            _split_strengths(indptr, values[spokes], strength, *rows)

    def across_rows(rows: tuple[int, int]) -> None:
        values = _BlockSpokes(adjacency, rows, scale)
        for each in onward:
            spokes = values[each.first], values[each.excluded]
            _sum_walks(indptr, neighbours, *spokes, strengths[each.second], sums[each], *rows)

    blocks = row_blocks(indptr)
    thread_each(within_rows, blocks, threads)
    if onward:
        thread_each(across_rows, blocks, threads)
    return [sums[each] for each in wedges]


@kernel
def _sum_pairs(
    indptr: Array, a: Floats, b: Floats, same_too: bool, sums: Floats, start: int, stop: int
) -> None:
    """Sum a_j b_k over each row's ordered pairs, by pairing an entry with those before it."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        pairs = sum_a = sum_b = pairs_error = a_error = b_error = 0.0
        entry, last = indptr[node] - offset, indptr[node + ONE] - offset
        while entry < last:
            run_pairs = run_a = run_b = 0.0
            run_end = min(entry + index(_RUN), last)
            while entry < run_end:
                run_pairs += a[entry] * (run_b + b[entry] if same_too else run_b) + b[entry] * run_a
                run_a += a[entry]
                run_b += b[entry]
                entry += ONE
            run_pairs += run_a * (sum_b + b_error) + run_b * (sum_a + a_error)
            pairs, pairs_error = add_exactly(pairs, pairs_error, run_pairs)
            if entry < last:
                sum_a, a_error = add_exactly(sum_a, a_error, run_a)
                sum_b, b_error = add_exactly(sum_b, b_error, run_b)
        sums[node] = pairs + pairs_error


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
def _sum_walks(
    indptr: Array, neighbours: Array, first: Floats, back: Floats, strengths: Floats,
    sums: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Sum each first spoke times the neighbour's second spokes, but for the one that leads back."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        total = error = 0.0
        for entry in range(indptr[node] - offset, indptr[node + ONE] - offset):
            via = neighbours[offset + entry]
            others = strengths[via, 1] + (strengths[via, 0] - back[entry])
            total, error = add_exactly(total, error, first[entry] * others)
        sums[node] = total + error
