"""Miyajima's triplet sums. Their terms are no products, so every pair of arcs must be visited."""

from __future__ import annotations

import numpy as np

from ..._model.arrays import Array, Floats, row_ranges
from ..._model.definitions import Side
from ..._model.factors import reciprocal
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, index, vector_kernel
from ..._runtime.threads import thread_for_each

# Terms in one kernel call. A hub's row is split among calls, so that Ctrl-C is not held up.
TERMS_PER_STEP = 20_000_000
# What the NumPy passes around the kernel count for an entry, in terms. Without it, a graph of
# low degrees would be one huge block.
_TERMS_PER_ENTRY = 100
# Terms in one partial sum. Adding in two levels keeps the rounding of a long row small.
_BATCH_TERMS = 2048


def sum_harmonic_triplets(
    adjacency: Adjacency, first: Side, second: Side, scale: float, threads: int
) -> Floats:
    """Compute `PairwiseRoute.harmonic_sums` on an adjacency."""
    indptr = adjacency.indptr
    degrees = np.diff(indptr).astype(np.intp)
    sums = np.zeros(len(degrees))

    def sum_block(rows: tuple[int, int]) -> None:
        start, stop = rows
        entries = adjacency.entries(rows)
        a = reciprocal(adjacency.side(first, entries), scale)
        b = reciprocal(adjacency.side(second, entries), scale)
        block_indptr = indptr[start : stop + 1] - indptr[start]
        entry_sums = np.empty(len(a))
        max_degree = int(degrees[start:stop].max())
        step = max(1, TERMS_PER_STEP // max(1, max_degree))

        def sum_step(entry: int) -> None:
            _sum_pairs(block_indptr, a, b, entry_sums, entry, min(entry + step, len(a)))

        has_hub = max_degree**2 > TERMS_PER_STEP  # Then this block alone is worth all threads.
        thread_for_each(sum_step, range(0, len(a), step), threads if has_hub else 1)
        has_edges = degrees[start:stop] > 0  # `reduceat` cannot sum an empty row.
        row_starts = block_indptr[:-1][has_edges].astype(np.intp)
        sums[start:stop][has_edges] = np.add.reduceat(entry_sums, row_starts)

    terms_before = np.concatenate([[0.0], np.cumsum(degrees.astype(np.float64) ** 2)])
    # Capping a row's terms keeps the number of blocks below the number of entries.
    capped_terms = np.minimum(np.diff(terms_before), TERMS_PER_STEP).sum()
    block_count = int(capped_terms + _TERMS_PER_ENTRY * indptr[-1]) // TERMS_PER_STEP
    thread_for_each(sum_block, row_ranges(terms_before, block_count), threads)
    return sums


@vector_kernel
def _sum_pairs(
    indptr: Array, a: Floats, b: Floats, entry_sums: Floats, start: int, stop: int
) -> None:
    """For each entry j from `start` to `stop`, sum the terms with the other entries k of its row.

    `a` and `b` are reciprocals of weights, in which the term h(h(x, y), 1) is 4 / (a + b + 2).
    """
    row = index(np.searchsorted(indptr, index(start)))
    if row > 0:
        row -= ONE
    for j in range(index(start), index(stop)):
        while indptr[row + ONE] <= j:
            row += ONE
        total = 0.0
        a_plus_two = a[j] + 2.0
        for first, end in ((indptr[row], j), (j + ONE, indptr[row + ONE])):
            for batch in range(first, end, index(_BATCH_TERMS)):
                batch_sum = 0.0
                for k in range(batch, min(batch + index(_BATCH_TERMS), end)):
                    batch_sum += 4.0 / (a_plus_two + b[k])
                total += batch_sum
        entry_sums[j] = total
