"""Sorted lists of ordered edges and an index of them by head, for the kernels from the middle."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Array, row_blocks
from ..._runtime.jit import ONE, index, kernel
from ..._runtime.threads import checkpoint, thread_each
from ..._validation.sorting import counts_to_cursors
from .ordering import Ordering

# The longest onward list in which a place fits 16 bits.
WIDEST = 1 << 16


class EdgesByHead(NamedTuple):
    """Each node's onward list falls in rank. All nodes here are ranks."""

    into: Array  # Where the edges into each node start, in `tails` and `places`.
    tails: Array
    places: Array  # How many heads come before this edge's in its tail's list.
    indptr: Array
    heads: Array


def edges_by_head(ordering: Ordering, gathered: Sequence[Array], threads: int) -> EdgesByHead:
    """Build the index, and sort in place what has been `gathered` along the edges.

    Each method and each shuffle builds it anew: reuse would mean keeping the sorting order,
    which does not fit in 64 bytes an edge.
    """
    indptr, unsorted = ordering.indptr, ordering.heads
    heads, tails = np.empty_like(unsorted), np.empty_like(unsorted)
    places, blocks = np.empty(len(heads), np.uint16), row_blocks(indptr)
    # Each thread takes its share of the blocks, and fills its own stretch of every head's list.
    shares = range(max(1, min(threads, len(blocks))))
    parts = np.array_split(np.array(blocks, np.intp).reshape(-1, 2), len(shares))
    cursors = np.zeros((len(shares), len(indptr) - 1), np.uint64)

    def sort(share: int) -> None:
        for start, stop in parts[share]:
            checkpoint()
            order = _sort_falling(indptr, unsorted, heads, cursors[share], start, stop)
            part = slice(indptr[start], indptr[stop])
            for array in gathered:
                array[part] = array[part].take(order, axis=0, mode="clip")

    def file(share: int) -> None:
        for start, stop in parts[share]:
            checkpoint()
            _file_by_head(indptr, heads, cursors[share], tails, places, start, stop)

    thread_each(sort, shares, threads)
    into = counts_to_cursors(cursors)
    thread_each(file, shares, threads)
    return EdgesByHead(into, tails, places, indptr, heads)


@kernel
def _sort_falling(
    indptr: Array, unsorted: Array, heads: Array, counts: Array, start: int, stop: int
) -> Array:
    """Sort these lists into `heads`, return the order, and count the edges into each head.

    An edge's place is the number of higher heads, which needs no branch and vectorises.
    """
    offset = indptr[start]
    order = np.empty(indptr[stop] - offset, np.intp)
    for node in range(index(start), index(stop)):
        first, last = indptr[node], indptr[node + ONE]
        for edge in range(first, last):
            head, higher = unsorted[edge], np.uint32(0)
            for other in range(first, last):
                higher = np.uint32(higher + (unsorted[other] > head))
            order[first + higher - offset], heads[first + higher] = edge - offset, head
            counts[head] += ONE
    return order


@kernel
def _file_by_head(
    indptr: Array, heads: Array, cursors: Array, tails: Array, places: Array, start: int, stop: int
) -> None:
    for node in range(index(start), index(stop)):
        for edge in range(indptr[node], indptr[node + ONE]):
            entry = cursors[heads[edge]]
            cursors[heads[edge]] = entry + ONE
            tails[entry], places[entry] = node, edge - indptr[node]
