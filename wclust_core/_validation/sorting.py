"""Turning a list of edges into an adjacency, by a counting sort on threads.

The list is cut into one chunk per thread. Each chunk counts its edges at every node, and then
writes them into its own stretch of that node's row.

A row keeps the order of the list, so the number of threads changes nothing.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .._model import arrays, buffers
from .._model.arrays import Array, Floats, as_read_only
from .._model.edges import Edges
from .._model.graph import Adjacency
from .._runtime.jit import ONE, ZERO, index, kernel, prefetch
from .._runtime.threads import raise_if_cancelled, thread_for_each, thread_map

# Edges placed in one kernel call, so that Ctrl-C never waits long.
_EDGES_PER_CALL = 1 << 22
# Edges to look ahead, which gives main memory time to answer.
_PREFETCH_DISTANCE = 16
_NO_NODE = 2**32 - 1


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

        def place(chunk: int) -> None:
            first, last = self._chunks[chunk]
            cursors = self._cursors[chunk]
            sources, targets, weights = self._edges
            for start in range(first, last, _EDGES_PER_CALL):
                raise_if_cancelled()
                part = slice(start, min(start + _EDGES_PER_CALL, last))
                edges = sources[part], targets[part], weights[part]
                _place_edges(*edges, self._directed, cursors, neighbours, outgoing)

        thread_for_each(place, range(len(self._chunks)), self._threads)
        del self._cursors
        parts = arrays.row_ranges(indptr, len(self._chunks))
        incoming = None
        if self._directed:
            indptr, incoming, repeats = _pair_arcs(indptr, neighbours, outgoing, parts)
        else:
            repeats = _has_repeats(indptr, neighbours, parts)
        adjacency = Adjacency(
            as_read_only(indptr, np.uint64),
            as_read_only(neighbours, np.uint32),
            as_read_only(outgoing, np.float64),
            None if incoming is None else as_read_only(incoming, np.float64),
        )
        return adjacency, repeats

    def _count_chunk(self, chunk: int) -> tuple[int, int, int]:
        sources, targets, weights = self._edges
        return _count_edges(
            sources, targets, weights.view(np.uint64), self._cursors[chunk], *self._chunks[chunk]
        )


def counts_to_cursors(cursors: Array) -> Array:
    """Turn each chunk's counts into where it starts writing, and return where the rows start."""
    indptr = np.zeros(cursors.shape[1] + 1, np.uint64)
    ends = np.add.reduce(cursors, axis=0, out=indptr[1:])
    np.cumsum(ends, out=ends)
    for counts in cursors[::-1]:  # Each chunk ends where the next one starts.
        ends = np.subtract(ends, counts, out=counts)
    return indptr


def _has_repeats(indptr: Array, neighbours: Array, parts: list[tuple[int, int]]) -> bool:
    """Tell whether a row repeats a neighbour. Each range of rows in `parts` gets a thread."""

    def check_part(rows: tuple[int, int]) -> bool:
        seen_from = np.full(len(indptr) - 1, _NO_NODE, np.uint32)
        return _find_repeat(indptr, neighbours, seen_from, *rows)

    return any(list(thread_map(check_part, parts, len(parts))))


def _pair_arcs(
    indptr: Array, neighbours: Array, outgoing: Floats, parts: list[tuple[int, int]]
) -> tuple[Array, Floats, bool]:
    """Give an arc and its reverse one entry, in place. Each range in `parts` gets a thread.

    Return the new `indptr`, the incoming weights, and whether an arc repeats.
    """
    incoming = np.empty(len(outgoing))
    degrees = np.zeros_like(indptr)

    def pair_part(rows: tuple[int, int]) -> bool:
        bits = outgoing.view(np.uint64), incoming.view(np.uint64)
        arc_bits = buffers.zeros((2 * len(indptr),), np.uint64)
        return _pair_rows(indptr, neighbours, *bits, arc_bits, degrees[1:], *rows)

    repeats = any(list(thread_map(pair_part, parts, len(parts))))
    starts: Array = np.cumsum(degrees, out=degrees)

    def close_gaps(column: Array) -> None:
        """Join the parts that pairing has shortened, and release the memory left over."""
        for start, stop in parts[1:]:
            length = starts[stop] - starts[start]
            column[starts[start] : starts[stop]] = column[indptr[start] : indptr[start] + length]
        column.resize(starts[-1], refcheck=False)

    thread_for_each(close_gaps, [outgoing, incoming, neighbours], len(parts))
    return starts, incoming, repeats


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
def _place_edges(
    sources: Array, targets: Array, weights: Floats, directed: bool,
    cursors: Array, neighbours: Array, placed_weights: Floats,
) -> None:  # fmt: skip
    """Write each edge into the rows of both its ends. `cursors[i]` is row i's next free slot.

    In a directed graph, a neighbour j is written as 2j for an arc to j, and 2j + 1 for one from j.
    """
    direction_bit = index(directed)
    last = index(len(sources) - 1)
    for edge in range(index(len(sources))):
        upcoming = min(edge + index(_PREFETCH_DISTANCE), last)
        forward, backward = cursors[sources[upcoming]], cursors[targets[upcoming]]
        prefetch(neighbours, forward)
        prefetch(neighbours, backward)
        prefetch(placed_weights, forward)
        prefetch(placed_weights, backward)
        source, target = index(sources[edge]), index(targets[edge])
        if source != target:
            forward, backward = cursors[source], cursors[target]
            cursors[source], cursors[target] = forward + ONE, backward + ONE
            neighbours[forward] = target << direction_bit
            neighbours[backward] = (source << direction_bit) | direction_bit
            placed_weights[forward] = placed_weights[backward] = weights[edge]


@kernel
def _find_repeat(indptr: Array, neighbours: Array, seen_from: Array, start: int, stop: int) -> bool:
    """Tell whether one of these rows repeats a neighbour. `seen_from[j]` last listed j."""
    repeats = False
    for node in range(index(start), index(stop)):
        for entry in range(indptr[node], indptr[node + ONE]):
            repeats |= seen_from[neighbours[entry]] == node
            seen_from[neighbours[entry]] = node
    return repeats


@kernel
def _pair_rows(
    indptr: Array, neighbours: Array, out_bits: Array, in_bits: Array, arc_bits: Array,
    degrees: Array, start: int, stop: int,
) -> bool:  # fmt: skip
    """Pair the arcs that `_place_edges` wrote, moving rows down. Tell whether an arc repeats.

    A row's weights are spread out in `arc_bits`, at 2j and 2j + 1 for the neighbour j. The first
    entry for j collects both and clears them, so a second finds nothing: an absent arc has no
    bits set. `arc_bits` is all zero between rows.
    """
    overwritten = ZERO
    end = indptr[start]
    for node in range(index(start), index(stop)):
        first = end
        for entry in range(indptr[node], indptr[node + ONE]):
            overwritten |= arc_bits[neighbours[entry]]
            arc_bits[neighbours[entry]] = out_bits[entry]
        for entry in range(indptr[node], indptr[node + ONE]):
            other = index(neighbours[entry]) >> ONE
            arc = other << ONE
            to_other, from_other = arc_bits[arc], arc_bits[arc + ONE]
            arc_bits[arc] = arc_bits[arc + ONE] = ZERO
            # Overwritten unless `end` moves on: no branch to mispredict.
            neighbours[end], out_bits[end], in_bits[end] = other, to_other, from_other
            end += index((to_other | from_other) != ZERO)
        degrees[node] = end - first
    return bool(overwritten)
