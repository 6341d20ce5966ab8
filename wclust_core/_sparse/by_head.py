"""Sorted lists of ordered edges and an index of them by head, for the kernels from the middle."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._jit import ONE, index, kernel
from .._threads import checkpoint, thread_each
from .adjacency import row_blocks
from .ordering import OrderedEdges

# The longest onward list in which a place fits 16 bits.
WIDEST = 1 << 16


class EdgesByHead(NamedTuple):
    """Each node's onward list falls in rank. All nodes here are ranks."""

    indptr: Array  # Where the edges into each node start, in `tails` and `places`.
    tails: Array
    places: Array  # How many heads come before this edge's in its tail's list.
    spans: Array
    heads: Array


def edges_by_head(edges: OrderedEdges, gathered: Sequence[Array], threads: int) -> EdgesByHead:
    """Build the index, and sort in place what has been `gathered` along the edges."""
    heads, blocks = edges.heads.copy(), row_blocks(edges.indptr)

    def sort(rows: tuple[int, int]) -> None:
        order = _falling_order(edges.indptr, edges.heads, *rows)
        for array in (heads, *gathered):
            part = array[edges.indptr[rows[0]] : edges.indptr[rows[1]]]
            part[:] = part.take(order, axis=0)

    thread_each(sort, blocks, threads)
    # Counting two places on leaves each list's start in place once its cursor has crossed it.
    cursors = np.zeros(len(edges.ranks) + 2, np.uint64)
    _count_heads(heads, cursors[2:])
    np.cumsum(cursors, out=cursors)
    tails, places = np.empty_like(heads), np.empty(len(heads), np.uint16)
    for rows in blocks:
        checkpoint()
        _file_by_head(edges.indptr, edges.ranks, heads, cursors[1:], tails, places, *rows)
    return EdgesByHead(cursors[:-1], tails, places, edges.spans, heads)


@kernel
def _falling_order(indptr: Array, heads: Array, start: int, stop: int) -> Array:
    """Place each edge by counting the higher heads, which needs no branch and vectorises."""
    offset = indptr[start]
    order = np.empty(indptr[stop] - offset, np.intp)
    for node in range(index(start), index(stop)):
        first, last = indptr[node], indptr[node + ONE]
        for edge in range(first, last):
            head, higher = heads[edge], np.uint32(0)
            for other in range(first, last):
                higher = np.uint32(higher + (heads[other] > head))
            order[first + higher - offset] = edge - offset
    return order


@kernel
def _count_heads(heads: Array, counts: Array) -> None:
    for head in heads:
        counts[head] += ONE


@kernel
def _file_by_head(
    indptr: Array, ranks: Array, heads: Array, cursors: Array, tails: Array, places: Array,
    start: int, stop: int,
) -> None:  # fmt: skip
    for node in range(index(start), index(stop)):
        for edge in range(indptr[node], indptr[node + ONE]):
            entry = cursors[heads[edge]]
            cursors[heads[edge]] = entry + ONE
            tails[entry], places[entry] = ranks[node], edge - indptr[node]
