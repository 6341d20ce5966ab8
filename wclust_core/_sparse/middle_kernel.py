"""The triangle kernel for products on graphs with hubs, where it makes a third of the visits.

A triangle with ranks u < v < w is met once, from v: its onward neighbours are marked, and for
each edge uv only the part of u's list that outranks v is searched for a w. The price is that
lists must be sorted, and that each node needs a list of the edges into it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, Floats
from .._jit import ONE, index, kernel, prefetch
from .._threads import checkpoint, thread_each
from .adjacency import row_blocks
from .ordering import OrderedEdges
from .paths import close_paths, extend_paths, mark
from .totals import deposit

# The longest onward list in which a place fits 16 bits.
WIDEST = 1 << 16
# Edges into a node that are added plainly, before their sums join the compensated totals.
_RUN = 1024
# How many edges before its turn a tail's list is fetched.
_AHEAD = 8


class EdgesByHead(NamedTuple):
    """Ordered edges whose lists fall in rank, and an index of them by head. Nodes are ranks."""

    indptr: Array  # Where the edges into each node start, in `tails` and `places`.
    tails: Array
    places: Array  # How many heads come before this edge's in its tail's list.
    spans: Array
    heads: Array
    values: Floats


def edges_by_head(edges: OrderedEdges, values: Floats, threads: int) -> EdgesByHead:
    """Build the index. `values` is sorted in place."""
    heads, blocks = np.empty_like(edges.heads), row_blocks(edges.indptr)
    lists = edges.indptr, edges.heads, heads, values
    thread_each(lambda rows: _sort_lists(*lists, *rows), blocks, threads)
    # Counting two places on leaves each list's start in place once its cursor has crossed it.
    cursors = np.zeros(len(edges.ranks) + 2, np.uint64)
    _count_heads(heads, cursors[2:])
    np.cumsum(cursors, out=cursors)
    tails, places = np.empty_like(heads), np.empty(len(heads), np.uint16)
    for rows in blocks:
        checkpoint()
        _file_by_head(edges.indptr, edges.ranks, heads, cursors[1:], tails, places, *rows)
    return EdgesByHead(cursors[:-1], tails, places, edges.spans, heads, values)


@kernel
def middle_triangles(
    indptr: Array, tails: Array, places: Array, spans: Array, heads: Array, values: Floats,
    marks: Floats, paths: Floats, totals: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes."""
    end = index(len(tails) - 1)
    for v in range(index(start), index(stop)):
        first, last = spans[v, 0], spans[v, 1]
        entry = indptr[v]
        while entry < indptr[v + ONE] and first < last:
            run_end = min(entry + index(_RUN), indptr[v + ONE])
            mark(heads, values, marks, paths, first, last)
            while entry < run_end:
                prefetch(spans, index(tails[min(entry + index(2 * _AHEAD), end)]) * index(2))
                later = spans[tails[min(entry + index(_AHEAD), end)], 0]
                prefetch(heads, later)
                prefetch(values, later)
                prefetch(values, later + index(8))  # The next cache line.
                u = tails[entry]
                uv = spans[u, 0] + places[entry]
                via_w = extend_paths(heads, values, marks, paths, spans[u, 0], uv, values[uv])
                deposit(totals, u, 0, via_w * values[uv])
                entry += ONE
            deposit(totals, v, 0, close_paths(heads, values, marks, paths, totals, first, last))


@kernel
def _sort_lists(
    indptr: Array, unsorted: Array, heads: Array, values: Floats, start: int, stop: int
) -> None:
    """Place each edge by counting the higher heads, which needs no branch and vectorises."""
    offset = indptr[start]
    before = values[offset : indptr[stop]].copy()
    for node in range(index(start), index(stop)):
        first, last = indptr[node], indptr[node + ONE]
        for edge in range(first, last):
            head, higher = unsorted[edge], np.uint32(0)
            for other in range(first, last):
                higher = np.uint32(higher + (unsorted[other] > head))
            heads[first + higher], values[first + higher] = head, before[edge - offset]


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
