"""The triangle kernels that find each triangle from its node of middle rank.

    u --> v --> w      1. Mark the heads of v's forward edges.
    |           ^      2. For each edge u -> v, scan those of u's heads that outrank v.
    +-----------+      3. Each marked head w closes a triangle u < v < w.

So each triangle is found once. The heads that outrank v are the start of u's sorted list, up to
the edge uv itself. On a graph with hubs that makes about a third of the visits that
`from_lowest` makes, but it needs the index `EdgesByHead`, whose arrays are the first arguments.
"""

from __future__ import annotations

from typing import Any

from ..._model.arrays import Array, Floats
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from .motif_terms import add_to_slot, assign_slots, compile_for_each_form, flush_slots, list_marked
from .product_terms import close_paths, extend_paths, mark_heads
from .totals import add_to_total

# A hub can be the head of millions of edges, over which a plain sum would drift. So the scratch
# sums move to the compensated totals after this many.
_BATCH_EDGES = 1024
# How many edges ahead a tail's list is prefetched. Lists here are long, so few are enough.
_PREFETCH_DISTANCE = 4
_FLOATS_PER_CACHE_LINE = 8


@kernel
def sum_products(
    head_indptr: Array, tails: Array, positions: Array, indptr: Array, heads: Array,
    values: Floats, totals: Floats, marks: Floats, paths: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes' totals."""
    for v in range(index(start), index(stop)):
        first, end = indptr[v], indptr[v + ONE]
        for batch in range(head_indptr[v], head_indptr[v + ONE], index(_BATCH_EDGES)):
            mark_heads(heads, values, marks, paths, first, end)
            for entry in range(batch, min(batch + index(_BATCH_EDGES), head_indptr[v + ONE])):
                _prefetch_scan(tails, positions, indptr, heads, values, ONE, entry)
                u = tails[entry]
                uv = indptr[u] + positions[entry]
                via_w = extend_paths(heads, values, marks, paths, indptr[u], uv, values[uv])
                add_to_total(totals, index(u), ZERO, via_w * values[uv])
            at_v = close_paths(heads, values, marks, paths, totals, first, end)
            add_to_total(totals, v, ZERO, at_v)


def _make_motif_kernel(sum_terms: Any) -> Any:
    def sum_motifs(
        head_indptr: Array, tails: Array, positions: Array, indptr: Array, heads: Array,
        values: Floats, signs: Array,
        totals: Floats, slots: Array, slot_sums: Floats, hits: Array, start: int, stop: int,
    ) -> None:  # fmt: skip
        """Add each triangle's terms, by motif, to its three nodes' totals."""
        columns = index(values.shape[1])
        for v in range(index(start), index(stop)):
            first, end = indptr[v], indptr[v + ONE]
            for batch in range(head_indptr[v], head_indptr[v + ONE], index(_BATCH_EDGES)):
                assign_slots(heads, slots, first, end)
                for entry in range(batch, min(batch + index(_BATCH_EDGES), head_indptr[v + ONE])):
                    _prefetch_scan(tails, positions, indptr, heads, values, columns, entry)
                    u = tails[entry]
                    uv = indptr[u] + positions[entry]
                    count = list_marked(heads, slots, hits, indptr[u], uv)
                    if count:
                        at_v, at_u = sum_terms(
                            heads, values, signs, slots, slot_sums, hits, count, first, uv, True
                        )
                        add_to_slot(slot_sums, ZERO, at_v)
                        for motif in range(4):
                            add_to_total(totals, index(u), index(motif), at_u[motif])
                flush_slots(heads, slots, slot_sums, totals, v, first, end)

    return sum_motifs


MOTIF_KERNELS = compile_for_each_form(_make_motif_kernel)


@inlined
def _prefetch_scan(
    tails: Array, positions: Array, indptr: Array, heads: Array, values: Floats, columns: Any,
    entry: Any,
) -> None:  # fmt: skip
    """Start loading the part of a list that a later entry will scan, two lines of values a turn."""
    last = index(len(tails) - 1)
    prefetch(indptr, index(tails[min(entry + index(2 * _PREFETCH_DISTANCE), last)]))
    later = min(entry + index(_PREFETCH_DISTANCE), last)
    edge = indptr[tails[later]]
    uv = edge + positions[later]
    while edge <= uv:
        prefetch(heads, edge)
        prefetch(values, edge * columns)
        prefetch(values, edge * columns + index(_FLOATS_PER_CACHE_LINE))
        edge += index(2 * _FLOATS_PER_CACHE_LINE) // columns
