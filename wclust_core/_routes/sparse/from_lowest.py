"""The triangle kernels that find each triangle from its node of lowest rank.

    u --> v --> w      1. Mark the heads of u's forward edges.
    |           ^      2. For each of those heads v, scan v's forward edges.
    +-----------+      3. Each marked head w closes a triangle u < v < w.

So each triangle is found once. Its terms collect in scratch arrays until u is done, and reach
the totals once for each of u's edges. These kernels need nothing but the forward edges.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from .motif_terms import add_to_slot, assign_slots, flush_slots, list_marked, sum_edge_triangles
from .product_terms import close_paths, extend_paths, mark_heads
from .totals import add_to_total

# Filtering is a second scan, which pays if fewer than one edge in this many closes a triangle.
_FILTER_RATIO = 8
# The room for one node's filtered edges. A node with more forward edges is not filtered.
_MAX_FILTERED_EDGES = 4096
# How many edges ahead a head's list is prefetched: about the time that memory takes to answer.
_PREFETCH_DISTANCE = 16


@kernel
def sum_products(
    indptr: Array, heads: Array, values: Floats,
    totals: Floats, marks: Floats, paths: Floats, flags: Array, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes' totals.

    Where triangles are rare, filtering u's edges first spares most loads of values. That drops
    only terms of zero, so the kernel can switch it on and off as it goes.
    """
    candidates = np.empty(_MAX_FILTERED_EDGES, np.uint64)
    edges_seen = edges_closed = ZERO
    for u in range(index(start), index(stop)):
        first, end = indptr[u], indptr[u + ONE]
        filtered = (
            edges_closed * index(_FILTER_RATIO) < edges_seen
            and end - first <= _MAX_FILTERED_EDGES
            and len(heads) >= 4  # The filter reads four heads at a time.
        )
        edges_seen += end - first
        if filtered:
            count = _filter_edges(indptr, heads, flags, candidates, first, end)
        else:
            count = end - first
        if not count:
            continue
        mark_heads(heads, values, marks, paths, first, end)
        for i in range(count):
            if filtered:
                uv = candidates[i]
            else:
                uv = first + i
                prefetch(values, _prefetch_heads(indptr, heads, uv))
            v = heads[uv]
            via_w = extend_paths(
                heads, values, marks, paths, indptr[v], indptr[v + ONE], values[uv]
            )
            paths[v] += via_w
            edges_closed += index(via_w != 0.0)
        # Each triangle lies on two of u's edges.
        twice_at_u = close_paths(heads, values, marks, paths, totals, first, end)
        add_to_total(totals, u, 0, twice_at_u / 2)


@kernel
def sum_motifs(
    indptr: Array, heads: Array, values: Floats, signs: Array,
    form: int, max_degree: int, totals: Floats, slots: Array, start: int, stop: int,
) -> None:  # fmt: skip
    """Add each triangle's terms, by motif, to its three nodes' totals."""
    hits = np.empty(max_degree + 1, np.uint64)
    slot_sums = np.zeros((max_degree + 1, 4))
    for u in range(index(start), index(stop)):
        first, end = indptr[u], indptr[u + ONE]
        assign_slots(heads, slots, first, end)
        for uv in range(first, end):
            _prefetch_heads(indptr, heads, uv)
            v = heads[uv]
            count = list_marked(heads, slots, hits, indptr[v], indptr[v + ONE])
            if count:
                at_u, at_v = sum_edge_triangles(
                    form, heads, values, signs, slots, slot_sums, hits, count, first, uv, False
                )
                add_to_slot(slot_sums, ZERO, at_u)
                add_to_slot(slot_sums, uv - first + ONE, at_v)
        flush_slots(heads, slots, slot_sums, totals, u, first, end)


@inlined
def _filter_edges(
    indptr: Array, heads: Array, flags: Array, candidates: Array, first: Any, end: Any
) -> Any:
    """List and count those of a node's edges that may close a triangle.

    `flags` marks the node's heads with one byte each, so it stays in cache where `marks` would
    not. It is all zero before and after.
    """
    count = ZERO
    for uv in range(first, end):
        flags[heads[uv]] = True
    for uv in range(first, end):
        _prefetch_heads(indptr, heads, uv)
        candidates[count] = uv  # Overwritten unless `count` moves on: no branch to mispredict.
        v = heads[uv]
        count += index(_may_have_flagged_head(heads, flags, indptr[v], indptr[v + ONE]))
    for uv in range(first, end):
        flags[heads[uv]] = False
    return count


@inlined
def _may_have_flagged_head(heads: Array, flags: Array, edge: Any, end: Any) -> bool:
    """Test four heads at a time. Any that lie outside the range can only cause a false yes."""
    while edge < end:
        i = min(edge, index(len(heads) - 4))
        first_two = flags[heads[i]] | flags[heads[i + ONE]]
        if first_two | flags[heads[i + index(2)]] | flags[heads[i + index(3)]]:
            return True
        edge += index(4)
    return False


@inlined
def _prefetch_heads(indptr: Array, heads: Array, edge: Any) -> Any:
    """Start loading the list that a later edge will scan, and return where that list starts.

    Finding a list takes its entry of `indptr`, so that is prefetched twice as far ahead.
    """
    last = index(len(heads) - 1)
    prefetch(indptr, index(heads[min(edge + index(2 * _PREFETCH_DISTANCE), last)]))
    v = heads[min(edge + index(_PREFETCH_DISTANCE), last)]
    prefetch(heads, indptr[v])
    prefetch(heads, indptr[v + ONE])
    return indptr[v]
