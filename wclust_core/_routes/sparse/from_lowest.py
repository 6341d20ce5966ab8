"""The triangle kernels that find each triangle from its node of lowest rank.

    u --> v --> w      1. Mark the heads of u's forward edges.
    |           ^      2. For each of those heads v, scan v's forward edges.
    +-----------+      3. Each marked head w closes a triangle u < v < w.

So each triangle is found once. Its terms collect in scratch arrays until u is done, and reach
the totals once for each of u's edges. These kernels need nothing but the forward edges.
"""

from __future__ import annotations

from typing import Any

from ..._model.arrays import Array, Floats
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from .motif_terms import add_to_slot, assign_slots, compile_for_each_form, flush_slots, list_marked
from .product_terms import close_paths, extend_paths, mark_heads
from .totals import add_to_total

# How many edges ahead a head's list is prefetched: about the time that memory takes to answer.
_PREFETCH_DISTANCE = 16


@kernel
def sum_products(
    indptr: Array, heads: Array, values: Floats, totals: Floats, marks: Floats, paths: Floats,
    candidates: Array, start: int, stop: int,
) -> int:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes' totals.

    Only the edges from `list_candidates` are tried as uv, or all if `candidates` is empty.
    Return how many of them closed a triangle.
    """
    filtered = len(candidates) > 0
    next_candidate = edges_closed = ZERO
    for u in range(index(start), index(stop)):
        first, end = indptr[u], indptr[u + ONE]
        uv = candidates[next_candidate] if filtered else first
        if uv >= end:
            continue
        mark_heads(heads, values, marks, paths, first, end)
        while uv < end:
            v = heads[uv]
            via_w = extend_paths(
                heads, values, marks, paths, indptr[v], indptr[v + ONE], values[uv]
            )
            paths[v] += via_w
            edges_closed += index(via_w != 0.0)
            if filtered:
                next_candidate += ONE
                uv = candidates[next_candidate]
            else:
                uv += ONE
                prefetch(values, _prefetch_heads(indptr, heads, uv))
        # Each triangle lies on two of u's edges.
        twice_at_u = close_paths(heads, values, marks, paths, totals, first, end)
        add_to_total(totals, u, ZERO, twice_at_u / 2)
    return edges_closed  # type: ignore[no-any-return]


@kernel
def list_candidates(
    indptr: Array, heads: Array, flags: Array, candidates: Array, start: int, stop: int
) -> None:
    """List those of these nodes' edges that may close a triangle, and then `indptr[stop]`.

    Where triangles are rare, this spares most loads of values, and drops only terms of zero.
    `flags` marks a node's heads with one byte each, so it stays in cache where `marks` would not.
    It is all zero before and after.
    """
    count = ZERO
    for u in range(index(start), index(stop)):
        first, end = indptr[u], indptr[u + ONE]
        for uv in range(first, end):
            flags[heads[uv]] = True
        for uv in range(first, end):
            _prefetch_heads(indptr, heads, uv)
            candidates[count] = uv  # Overwritten unless `count` moves on: no branch to mispredict.
            v = heads[uv]
            count += index(_may_have_flagged_head(heads, flags, indptr[v], indptr[v + ONE]))
        for uv in range(first, end):
            flags[heads[uv]] = False
    candidates[count] = indptr[stop]


def _make_motif_kernel(sum_terms: Any) -> Any:
    def sum_motifs(
        indptr: Array, heads: Array, values: Floats, signs: Array,
        totals: Floats, slots: Array, slot_sums: Floats, hits: Array, start: int, stop: int,
    ) -> None:  # fmt: skip
        """Add each triangle's terms, by motif, to its three nodes' totals."""
        for u in range(index(start), index(stop)):
            first, end = indptr[u], indptr[u + ONE]
            assign_slots(heads, slots, first, end)
            for uv in range(first, end):
                _prefetch_heads(indptr, heads, uv)
                v = heads[uv]
                count = list_marked(heads, slots, hits, indptr[v], indptr[v + ONE])
                if count:
                    at_u, at_v = sum_terms(
                        heads, values, signs, slots, slot_sums, hits, count, first, uv, False
                    )
                    add_to_slot(slot_sums, ZERO, at_u)
                    add_to_slot(slot_sums, uv - first + ONE, at_v)
            flush_slots(heads, slots, slot_sums, totals, u, first, end)

    return sum_motifs


MOTIF_KERNELS = compile_for_each_form(_make_motif_kernel)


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
