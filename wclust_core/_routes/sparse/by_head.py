"""An index of the forward edges by their head, which the kernels in `from_middle` need."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._model.arrays import Array, row_blocks
from ..._runtime.jit import ONE, index, kernel
from ..._runtime.threads import raise_if_cancelled, thread_for_each
from ..._validation.sorting import counts_to_cursors
from .ordering import Ordering


class EdgesByHead(NamedTuple):
    """The forward edges, listed both by head and by tail. All nodes here are ranks.

    Each tail's list is sorted with the highest head first. If node 2 has the heads [9, 7, 4],
    then the list of edges into 7 has an entry with tail 2 and position 1.
    """

    head_indptr: Array  # Where the edges into each node start, in `tails` and `positions`.
    tails: Array
    positions: Array
    indptr: Array  # Where the edges from each node start, in `heads`.
    heads: Array


def index_by_head(ordering: Ordering, threads: int) -> EdgesByHead:
    """Index an ordering whose lists are sorted.

    Each method builds the index anew, since keeping it could exceed 64 bytes an edge.
    """
    indptr, heads = ordering.indptr, ordering.heads
    tails = np.empty_like(heads)
    positions = np.empty(len(heads), np.uint16)
    # This is a counting sort. Each thread takes a share of the blocks, and has its own cursor
    # into every head's list, so no two threads write to one place.
    blocks = row_blocks(indptr)
    share_count = max(1, min(threads, len(blocks)))
    shares = np.array_split(np.array(blocks, np.intp).reshape(-1, 2), share_count)
    cursors = np.zeros((share_count, len(indptr) - 1), np.uint64)

    def count(share: int) -> None:
        for start, stop in shares[share]:
            raise_if_cancelled()
            _count_heads(heads[indptr[start] : indptr[stop]], cursors[share])

    def fill(share: int) -> None:
        for start, stop in shares[share]:
            raise_if_cancelled()
            _fill_index(indptr, heads, cursors[share], tails, positions, start, stop)

    thread_for_each(count, range(share_count), threads)
    head_indptr = counts_to_cursors(cursors)
    thread_for_each(fill, range(share_count), threads)
    return EdgesByHead(head_indptr, tails, positions, indptr, heads)


@kernel
def _count_heads(heads: Array, counts: Array) -> None:
    for edge in range(index(len(heads))):
        counts[heads[edge]] += ONE


@kernel
def _fill_index(
    indptr: Array, heads: Array, cursors: Array, tails: Array, positions: Array,
    start: int, stop: int,
) -> None:  # fmt: skip
    """Enter these nodes' edges under their heads. `cursors[head]` is the next free entry."""
    for node in range(index(start), index(stop)):
        for edge in range(indptr[node], indptr[node + ONE]):
            entry = cursors[heads[edge]]
            cursors[heads[edge]] = entry + ONE
            tails[entry] = node
            positions[entry] = edge - indptr[node]
