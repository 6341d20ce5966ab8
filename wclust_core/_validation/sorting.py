"""Turning a list of edges into an adjacency, by a counting sort on threads.

The list is cut into one chunk per thread. Each chunk counts its edges at every node, and then
writes them into its own stretch of that node's row.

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
from .._runtime.threads import raise_if_cancelled, thread_for_each, thread_map

# Edges placed in one kernel call, so that Ctrl-C never waits long.
_EDGES_PER_CALL = 1 << 22
# Edges to look ahead, which gives main memory time to answer.
_PREFETCH_DISTANCE = 16


class CountingSort:
    """Construction runs the counting pass, and `adjacency` the rest. Self-loops are skipped.

    Counting also finds `loops`, and `bounds`: the smallest and largest of the weights' bits.
    """

    def __init__(self, edges: Edges, threads: int) -> None:
        self._edges = (
            as_read_only(edges.sources, np.int32).view(np.uint32),
            as_read_only(edges.targets, np.int32).view(np.uint32),
            as_read_only(edges.floats, np.float64),
        )
        self._directed = edges.directed is not False
        self._threads = threads
        count = len(edges.sources)
        # A chunk must pay for its thread, and for its own count of every node.
        min_chunk_edges = max(arrays.BLOCK_ENTRIES // 4, edges.size)
        chunks = max(1, min(threads, count // min_chunk_edges))
        self._chunks = list(pairwise(count * chunk // chunks for chunk in range(chunks + 1)))
        self._cursors = np.zeros((chunks, edges.size), np.uint64)
        parts = thread_map(self._count_chunk, range(chunks), threads)
        min_bits, max_bits, loops = zip(*parts, strict=True)
        self.bounds = min(min_bits), max(max_bits)
        self.loops = int(sum(loops))

    def adjacency(self) -> tuple[Adjacency, bool]:
        """Return the adjacency, and whether edges repeat, which makes it invalid. Call it once."""
        indptr = counts_to_cursors(self._cursors)
        neighbours, outgoing = np.empty(indptr[-1], np.uint32), np.empty(indptr[-1])
        incoming = np.empty(len(outgoing) if self._directed else 0)
        columns = neighbours, outgoing, incoming

        def place(chunk: int) -> None:
            first, last = self._chunks[chunk]
            for start in range(first, last, _EDGES_PER_CALL):
                raise_if_cancelled()
                stop = min(start + _EDGES_PER_CALL, last)
                _place_edges(*self._edges, self._cursors[chunk], *columns, start, stop)

        thread_for_each(place, range(len(self._chunks)), self._threads)
        # The cursors are no longer needed, and serve as each chunk's scratch space.
        parts = arrays.row_ranges(indptr, len(self._chunks))
        rows = (indptr, *columns)
        degrees = np.zeros_like(indptr)

        def check_rows(chunk: int) -> bool:
            if self._directed:
                return _pair_arcs(*rows, self._cursors[chunk], degrees[1:], *parts[chunk])
            return _has_repeats(indptr, neighbours, self._cursors[chunk], *parts[chunk])

        repeats = any(list(thread_map(check_rows, range(len(parts)), self._threads)))
        del self._cursors
        if self._directed:
            indptr = _close_gaps(indptr, degrees, parts, columns)
        adjacency = Adjacency(
            as_read_only(indptr, np.uint64),
            as_read_only(neighbours, np.uint32),
            as_read_only(outgoing, np.float64),
            as_read_only(incoming, np.float64) if self._directed else None,
        )
        return adjacency, repeats

    def _count_chunk(self, chunk: int) -> tuple[int, int, int]:
        sources, targets, weights = self._edges
        return _count_edges(
            sources, targets, weights.view(np.uint64), self._cursors[chunk], *self._chunks[chunk]
        )


def _close_gaps(
    indptr: Array, degrees: Array, parts: list[tuple[int, int]], columns: tuple[Array, ...]
) -> Array:
    """Join the parts that pairing has shortened, and release the memory left over."""
    starts: Array = np.cumsum(degrees, out=degrees)
    for column in columns:
        for start, stop in parts[1:]:
            length = starts[stop] - starts[start]
            column[starts[start] : starts[stop]] = column[indptr[start] : indptr[start] + length]
        column.resize(starts[-1], refcheck=False)
    return starts


@kernel
def _count_edges(
    sources: Array, targets: Array, weight_bits: Array, counts: Array, start: int, stop: int
) -> tuple[int, int, int]:
    """Count each edge at both its ends. Return bounds on the weights' bits, and the loops."""
    min_bits, max_bits = ~ZERO, ZERO
    loops = ZERO
    for edge in range(index(start), index(stop)):
        source, target = sources[edge], targets[edge]
        if source == target:
            loops += ONE
        else:
            counts[source] += ONE
            counts[target] += ONE
            min_bits, max_bits = min(min_bits, weight_bits[edge]), max(max_bits, weight_bits[edge])
    return min_bits, max_bits, loops


@kernel
def counts_to_cursors(cursors: Array) -> Array:
    """Turn each chunk's counts into where it starts writing, and return where the rows start."""
    chunks, size = cursors.shape
    starts = np.zeros(size + 1, np.uint64)
    position = ZERO
    for row in range(size):
        for chunk in range(chunks):
            count = cursors[chunk, row]
            cursors[chunk, row] = position
            position += count
        starts[row + 1] = position
    return starts


@kernel
def _place_edges(
    sources: Array, targets: Array, weights: Floats, cursors: Array,
    neighbours: Array, outgoing: Floats, incoming: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Write each edge into the rows of both its ends. `cursors[i]` is row i's next free slot."""
    directed = len(incoming) > 0
    last = index(stop - 1)
    for edge in range(index(start), index(stop)):
        upcoming = min(edge + index(_PREFETCH_DISTANCE), last)
        for place in (cursors[sources[upcoming]], cursors[targets[upcoming]]):
            prefetch(neighbours, place)
            prefetch(outgoing, place)
        source, target, weight = sources[edge], targets[edge], weights[edge]
        if source != target:
            forward, backward = cursors[source], cursors[target]
            cursors[source], cursors[target] = forward + ONE, backward + ONE
            neighbours[forward], neighbours[backward] = target, source
            outgoing[forward] = weight
            outgoing[backward] = 0.0 if directed else weight
            if directed:
                incoming[forward], incoming[backward] = 0.0, weight


@kernel
def _has_repeats(indptr: Array, neighbours: Array, seen_from: Array, start: int, stop: int) -> bool:
    """Tell whether a row repeats a neighbour. `seen_from[j]` is the last row that listed j."""
    seen_from[:] = ~ZERO
    repeats = False
    for node in range(index(start), index(stop)):
        for entry in range(indptr[node], indptr[node + ONE]):
            repeats |= seen_from[neighbours[entry]] == node
            seen_from[neighbours[entry]] = node
    return repeats


@kernel
def _pair_arcs(
    indptr: Array, neighbours: Array, outgoing: Floats, incoming: Floats, next_slot: Array,
    degrees: Array, start: int, stop: int,
) -> bool:  # fmt: skip
    """Give an arc and its reverse one entry, moving rows down. Tell whether an arc repeats.

    `next_slot[j]` is one past the slot last written for neighbour j, so it exceeds the current
    row's first slot exactly if that row already has j. An absent arc has no bits set, so OR
    merges two entries.
    """
    out_bits, in_bits = outgoing.view(np.uint64), incoming.view(np.uint64)
    next_slot[:] = ZERO
    repeats = False
    end = indptr[start]
    for node in range(index(start), index(stop)):
        first = end
        for entry in range(indptr[node], indptr[node + ONE]):
            other = neighbours[entry]
            out_weight, in_weight = out_bits[entry], in_bits[entry]
            seen = next_slot[other] > first
            slot = next_slot[other] - ONE if seen else end
            old_out, old_in = (out_bits[slot], in_bits[slot]) if seen else (ZERO, ZERO)
            repeats |= (old_out if out_weight else old_in) != 0
            neighbours[slot] = other
            out_bits[slot], in_bits[slot] = out_weight | old_out, in_weight | old_in
            next_slot[other] = slot + ONE
            end += index(not seen)
        degrees[node] = end - first
    return repeats
