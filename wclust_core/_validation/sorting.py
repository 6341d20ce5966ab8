"""From a list of edges straight to each node's neighbours, by a counting sort on threads.

A row keeps the order of the list, so the number of threads changes nothing.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .._model import arrays
from .._model.arrays import Array, Floats, as_read_only
from .._model.edges import Edges
from .._model.graph import Adjacency
from .._runtime.jit import ONE, ZERO, index, kernel, prefetch
from .._runtime.threads import checkpoint, thread_each, thread_map

# Edges placed in one kernel call, so that Ctrl-C is heard.
_STEP = 1 << 22
# How many edges before its turn an edge's places are fetched.
_AHEAD = 16


class CountingSort:
    """The first pass is made at once, and also bounds the weights' bits. Loops are skipped."""

    def __init__(self, edges: Edges, threads: int) -> None:
        tails, heads = (as_read_only(end, np.int32) for end in (edges.sources, edges.targets))
        self._edges = (
            tails.view(np.uint32),
            heads.view(np.uint32),
            as_read_only(edges.floats, np.float64),
        )
        self._directed, self._threads = edges.directed is not False, threads
        count = len(edges.sources)
        # Each share of the edges has its own counts, and fills its own stretch of every row.
        shares = max(1, min(threads, count // max(arrays.BLOCK_ENTRIES // 4, edges.size)))
        self._shares = list(pairwise(count * at // shares for at in range(shares + 1)))
        self._cursors = np.zeros((shares, edges.size), np.uint64)
        parts = thread_map(self._count, range(shares), threads)
        least, most, loops = zip(*parts, strict=True)
        self.bounds, self.loops = (min(least), max(most)), int(sum(loops))

    def adjacency(self) -> tuple[Adjacency, bool]:
        """Finish the sort, once. Also tell whether edges repeat, which makes it unusable."""
        indptr = counts_to_cursors(self._cursors)
        neighbours, outgoing = np.empty(indptr[-1], np.uint32), np.empty(indptr[-1])
        incoming = np.empty(len(outgoing) if self._directed else 0)
        columns = neighbours, outgoing, incoming

        def place(share: int) -> None:
            first, last = self._shares[share]
            for start in range(first, last, _STEP):
                checkpoint()
                _place(
                    *self._edges, self._cursors[share], *columns, start, min(start + _STEP, last)
                )

        thread_each(place, range(len(self._shares)), self._threads)
        # The cursors are spent, and serve as each share's scratch space.
        parts = arrays.row_ranges(indptr, len(self._shares))
        rows, degrees = (indptr, *columns), np.zeros_like(indptr)

        def tidy(share: int) -> bool:
            if self._directed:
                return _pair_arcs(*rows, self._cursors[share], degrees[1:], *parts[share])
            return _has_repeats(indptr, neighbours, self._cursors[share], *parts[share])

        repeats = any(list(thread_map(tidy, range(len(parts)), self._threads)))
        del self._cursors
        if self._directed:
            indptr = _without_gaps(indptr, degrees, parts, columns)
        return Adjacency(
            as_read_only(indptr, np.uint64),
            as_read_only(neighbours, np.uint32),
            as_read_only(outgoing, np.float64),
            as_read_only(incoming, np.float64) if self._directed else None,
        ), repeats

    def _count(self, share: int) -> tuple[int, int, int]:
        sources, targets, weights = self._edges
        return _count(
            sources, targets, weights.view(np.uint64), self._cursors[share], *self._shares[share]
        )


def _without_gaps(
    indptr: Array, degrees: Array, parts: list[tuple[int, int]], columns: tuple[Array, ...]
) -> Array:
    """Join the parts that pairing has shortened, and hand back the memory left over."""
    starts: Array = np.cumsum(degrees, out=degrees)
    for column in columns:
        for start, stop in parts[1:]:
            length = starts[stop] - starts[start]
            column[starts[start] : starts[stop]] = column[indptr[start] : indptr[start] + length]
        column.resize(starts[-1], refcheck=False)
    return starts


@kernel
def _count(
    sources: Array, targets: Array, weight_bits: Array, counts: Array, start: int, stop: int
) -> tuple[int, int, int]:
    least, most, loops = ~ZERO, ZERO, ZERO
    for edge in range(index(start), index(stop)):
        source, target = sources[edge], targets[edge]
        if source == target:
            loops += ONE
        else:
            counts[source] += ONE
            counts[target] += ONE
            least, most = min(least, weight_bits[edge]), max(most, weight_bits[edge])
    return least, most, loops


@kernel
def counts_to_cursors(cursors: Array) -> Array:
    """Turn each share's counts into where it starts writing, and return where the rows start."""
    shares, size = cursors.shape
    starts, at = np.zeros(size + 1, np.uint64), ZERO
    for row in range(size):
        for share in range(shares):
            cursors[share, row], at = at, at + cursors[share, row]
        starts[row + 1] = at
    return starts


@kernel
def _place(
    sources: Array, targets: Array, weights: Floats, cursors: Array,
    neighbours: Array, outgoing: Floats, incoming: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    directed, last = len(incoming) > 0, index(stop - 1)
    for edge in range(index(start), index(stop)):
        soon = min(edge + index(_AHEAD), last)
        for place in (cursors[sources[soon]], cursors[targets[soon]]):
            prefetch(neighbours, place)
            prefetch(outgoing, place)
        source, target, weight = sources[edge], targets[edge], weights[edge]
        if source != target:
            there, back = cursors[source], cursors[target]
            cursors[source], cursors[target] = there + ONE, back + ONE
            neighbours[there], neighbours[back] = target, source
            outgoing[there], outgoing[back] = weight, 0.0 if directed else weight
            if directed:
                incoming[there], incoming[back] = 0.0, weight


@kernel
def _has_repeats(indptr: Array, neighbours: Array, seen_from: Array, start: int, stop: int) -> bool:
    seen_from[:] = ~ZERO
    repeats = False
    for node in range(index(start), index(stop)):
        for entry in range(indptr[node], indptr[node + ONE]):
            repeats |= seen_from[neighbours[entry]] == node
            seen_from[neighbours[entry]] = node
    return repeats


@kernel
def _pair_arcs(
    indptr: Array, neighbours: Array, outgoing: Floats, incoming: Floats, after: Array,
    degrees: Array, start: int, stop: int,
) -> bool:  # fmt: skip
    """Give an arc and its reverse one entry, moving rows down. Tell whether an arc repeats.

    `after` holds the place after each neighbour's latest entry.
    """
    out_bits, in_bits = outgoing.view(np.uint64), incoming.view(np.uint64)
    after[:] = ZERO
    repeats, end = False, indptr[start]
    for node in range(index(start), index(stop)):
        first = end
        for entry in range(indptr[node], indptr[node + ONE]):
            other, out, into = neighbours[entry], out_bits[entry], in_bits[entry]
            known = after[other] > first
            at = after[other] - ONE if known else end
            had_out, had_in = (out_bits[at], in_bits[at]) if known else (ZERO, ZERO)
            repeats |= (had_out if out else had_in) != 0
            neighbours[at], out_bits[at], in_bits[at] = other, out | had_out, into | had_in
            after[other] = at + ONE
            end += index(not known)
        degrees[node] = end - first
    return repeats
