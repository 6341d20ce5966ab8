"""Triplet sums whose terms are products of two arc values, in time linear in the edges.

Clustering's triplets lie within one row of the adjacency, and take one pass. Closure's need the
neighbours' strengths, and so take a second. Arc values are computed for one block of rows at a
time, so a kernel indexes them from the block's first entry, `offset`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._model.arrays import Array, Floats, row_blocks
from ..._model.definitions import Reach, Side
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, add_exactly, index, kernel
from ..._runtime.threads import thread_for_each
from ..protocol import ArcValues, Triplets
from ..roots import get_compiled

# Terms that are added plainly before their sum joins a compensated one: too few to drift, and
# enough that compensating costs little.
_BATCH_TERMS = 64


class BlockValues(dict[ArcValues, Floats]):
    """The arc values of a block of rows, each computed when it is first looked up."""

    def __init__(self, adjacency: Adjacency, rows: tuple[int, int], scale: float) -> None:
        self.adjacency = adjacency
        self.entries = adjacency.entries(rows)
        self.scale = scale

    def __missing__(self, arcs: ArcValues) -> Floats:
        factor, side = arcs
        if side is Side.BOTH:
            values = self[ArcValues(factor, Side.OUT)] + self[ArcValues(factor, Side.IN)]
        else:
            values = get_compiled(factor)(self.adjacency.side(side, self.entries), self.scale)
        self[arcs] = values
        return values


def sum_triplets(
    adjacency: Adjacency, requests: Sequence[Triplets], scale: float, threads: int
) -> list[Floats]:
    """Compute `Route.triplet_sums` on an adjacency."""
    indptr, neighbours = adjacency.indptr, adjacency.neighbours
    size = len(indptr) - 1
    closure_requests = [request for request in requests if request.reach is Reach.ONWARD]
    clustering_requests = [request for request in requests if request.reach is not Reach.ONWARD]
    strengths = {request.second: np.empty((size, 2)) for request in closure_requests}
    sums = {request: np.empty(size) for request in requests}

    def run_first_pass(rows: tuple[int, int]) -> None:
        values = BlockValues(adjacency, rows, scale)
        for request in clustering_requests:
            first, second = values[request.first], values[request.second]
            allow_same = request.reach is Reach.ANY_NEIGHBOUR
            _sum_pairs(indptr, first, second, allow_same, sums[request], *rows)
        for arcs, strength in strengths.items():
            split_strengths(indptr, values[arcs], strength, *rows)

    def run_second_pass(rows: tuple[int, int]) -> None:
        values = BlockValues(adjacency, rows, scale)
        for request in closure_requests:
            first, excluded = values[request.first], values[request.excluded]
            strength = strengths[request.second]
            sum_walks(indptr, neighbours, first, excluded, strength, sums[request], *rows)

    blocks = row_blocks(indptr)
    thread_for_each(run_first_pass, blocks, threads)
    if closure_requests:
        thread_for_each(run_second_pass, blocks, threads)
    return [sums[request] for request in requests]


@kernel
def _sum_pairs(
    indptr: Array, a: Floats, b: Floats, allow_same: bool, sums: Floats, start: int, stop: int
) -> None:
    """Sum a_j b_k over each row's ordered pairs j != k, and with `allow_same` over j = k too.

    Each entry is paired with the running sums of those before it, so nothing is subtracted.
    Each batch is then paired in the same way with the batches before it.
    """
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        pairs = sum_a = sum_b = pairs_error = a_error = b_error = 0.0
        entry, end = indptr[node] - offset, indptr[node + ONE] - offset
        while entry < end:
            batch_pairs = batch_a = batch_b = 0.0
            batch_end = min(entry + index(_BATCH_TERMS), end)
            while entry < batch_end:
                partners = batch_b + b[entry] if allow_same else batch_b
                batch_pairs += a[entry] * partners + b[entry] * batch_a
                batch_a += a[entry]
                batch_b += b[entry]
                entry += ONE
            batch_pairs += batch_a * (sum_b + b_error) + batch_b * (sum_a + a_error)
            pairs, pairs_error = add_exactly(pairs, pairs_error, batch_pairs)
            if entry < end:
                sum_a, a_error = add_exactly(sum_a, a_error, batch_a)
                sum_b, b_error = add_exactly(sum_b, b_error, batch_b)
        sums[node] = pairs + pairs_error


@kernel
def split_strengths(
    indptr: Array, values: Floats, strengths: Floats, start: int, stop: int
) -> None:
    """Store each row's largest value and the sum of its others: the `top` and `rest` of `Route`."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        top = rest = error = 0.0
        for entry in range(indptr[node] - offset, indptr[node + ONE] - offset):
            rest, error = add_exactly(rest, error, min(top, values[entry]))
            top = max(top, values[entry])
        strengths[node, 0] = top
        strengths[node, 1] = rest + error


@kernel
def sum_walks(
    indptr: Array, neighbours: Array, first: Floats, excluded: Floats, strengths: Floats,
    sums: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Sum the walks i - j - k from each node i: each arc to a j, times j's arcs but that to i."""
    offset = indptr[start]
    for node in range(index(start), index(stop)):
        total = error = 0.0
        for entry in range(indptr[node] - offset, indptr[node + ONE] - offset):
            neighbour = neighbours[offset + entry]
            top, rest = strengths[neighbour, 0], strengths[neighbour, 1]
            second_arcs = rest + (top - excluded[entry])
            total, error = add_exactly(total, error, first[entry] * second_arcs)
        sums[node] = total + error
