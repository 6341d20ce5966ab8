"""The triangles on each edge: mark the neighbours of one end, and scan those of the other.

A triangle is found three times, but no edge writes to another's sum, so threads share nothing.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats, as_read_only, row_blocks
from ..._model.edges import Edges
from ..._model.factors import Factor
from ..._model.graph import Graph
from ..._model.options import Settings
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from ..._runtime.threads import raise_if_cancelled, thread_for_each
from ..protocol import EdgeSums
from ..roots import get_compiled
from .route import as_adjacency

# Terms in one partial sum. Adding in two levels keeps the rounding of a long row small.
_BATCH_TERMS = 1024
# Edges in one kernel call: few, so that Ctrl-C is not held up and threads get even shares.
_EDGES_PER_STEP = 1 << 14
# How many edges ahead a row is prefetched, so that it has arrived when its turn comes.
_PREFETCH_DISTANCE = 6


def sum_on_edges(graph: Graph, edges: Edges, factors: list[Factor], settings: Settings) -> EdgeSums:
    """Return the sums for `edges`, which are those of `graph`."""
    threads, scale = settings.threads, graph.info.scale
    adjacency = as_adjacency(graph, threads)
    indptr, neighbours = adjacency.indptr, adjacency.neighbours
    sources = as_read_only(edges.sources, np.int32).view(np.uint32)
    targets = as_read_only(edges.targets, np.int32).view(np.uint32)
    order = np.empty(len(sources), np.intp)
    ends = np.empty((len(sources), 2), np.uint32)
    _group_by_marked_end(indptr, sources, targets, np.zeros_like(indptr), order, ends)
    step_starts = range(0, len(order), _EDGES_PER_STEP)
    values = np.empty(len(neighbours))  # For each entry, the factor of its arcs, added.
    shared_neighbours, lower_degree = np.empty((2, len(order)))

    def sum_intensities(factor: Factor) -> Floats:
        intensities = np.empty(len(order))

        def fill_values(rows: tuple[int, int]) -> None:
            entries = adjacency.entries(rows)
            values[entries] = factor(adjacency.outgoing[entries], scale)
            if adjacency.incoming is not None:
                values[entries] += factor(adjacency.incoming[entries], scale)

        def scan_share(thread: int) -> None:
            marks = np.zeros(edges.size)
            for start in step_starts[thread::threads]:
                raise_if_cancelled()
                step = slice(start, start + _EDGES_PER_STEP)
                own_values = factor(edges.floats.take(order[step]), scale)
                _scan_edges(
                    indptr, neighbours, values, order[step], ends[step], own_values,
                    marks, marks.view(np.uint64), intensities, shared_neighbours, lower_degree,
                )  # fmt: skip

        thread_for_each(fill_values, row_blocks(indptr), threads)
        thread_for_each(scan_share, range(min(threads, len(step_starts))), threads)
        return intensities

    by_factor = [sum_intensities(get_compiled(factor)) for factor in factors]
    return EdgeSums(by_factor, shared_neighbours, lower_degree)


@inlined
def _get_degree(indptr: Array, node: Any) -> Any:
    return indptr[node + ONE] - indptr[node]


@inlined
def _order_ends(indptr: Array, source: Any, target: Any) -> tuple[Any, Any]:
    """Return the end to mark, then the end to scan.

    Marks serve all of a node's edges, so the end of higher degree is marked. But edges come
    sorted by source, which suits the cache, so the target must be higher by over a quarter.
    """
    if index(4) * _get_degree(indptr, target) > index(5) * _get_degree(indptr, source):
        return target, source
    return source, target


@kernel
def _group_by_marked_end(
    indptr: Array, sources: Array, targets: Array, cursors: Array, order: Array, ends: Array
) -> None:
    """Counting-sort the edges by marked end. Write their order, and (marked, scanned) in it."""
    for edge in range(index(len(sources))):
        marked, _ = _order_ends(indptr, sources[edge], targets[edge])
        cursors[marked + ONE] += ONE
    for node in range(1, len(cursors)):
        cursors[node] += cursors[node - 1]
    for edge in range(index(len(sources))):
        marked, scanned = _order_ends(indptr, sources[edge], targets[edge])
        position = cursors[marked]
        order[position] = edge
        ends[position, 0], ends[position, 1] = marked, scanned
        cursors[marked] += ONE


@kernel
def _scan_edges(
    indptr: Array, neighbours: Array, values: Floats, edges: Array, ends: Array, own_values: Floats,
    marks: Floats, mark_bits: Array, intensities: Floats, shared_neighbours: Floats,
    lower_degree: Floats,
) -> None:  # fmt: skip
    """Write the three results of each edge uv, where edges with the same u come together.

    While v is scanned, `marks[w]` is the value of the edge uw, or 0.0 if there is none. An edge
    of value zero is marked -0.0, whose bits are not zero, so that w still counts as shared.
    `marks` is all zero before and after, and `mark_bits` is a view of it.
    """
    marked_first = marked_end = ZERO
    for i in range(index(len(edges))):
        u, v = ends[i, 0], ends[i, 1]
        edge = index(edges[i])
        if i == 0 or u != ends[i - ONE, 0]:
            for entry in range(marked_first, marked_end):
                marks[neighbours[entry]] = 0.0
            marked_first, marked_end = indptr[u], indptr[u + ONE]
            for entry in range(marked_first, marked_end):
                marks[neighbours[entry]] = values[entry] if values[entry] else -0.0

        later_row = indptr[ends[min(i + index(_PREFETCH_DISTANCE), index(len(edges) - 1)), 1]]
        prefetch(neighbours, later_row)
        prefetch(values, later_row)
        prefetch(values, later_row + index(8))  # The next cache line.

        total = 0.0
        count = ZERO
        entry, end = indptr[v], indptr[v + ONE]
        while entry + ONE < end:
            even = odd = 0.0  # Two sums, so that one addition need not wait for the other.
            batch_end = min(entry + index(_BATCH_TERMS), end - ONE)
            while entry < batch_end:
                w, x = neighbours[entry], neighbours[entry + ONE]
                even += marks[w] * values[entry]
                odd += marks[x] * values[entry + ONE]
                count += index(mark_bits[w] != 0) + index(mark_bits[x] != 0)
                entry += index(2)
            total += even + odd
        if entry < end:
            total += marks[neighbours[entry]] * values[entry]
            count += index(mark_bits[neighbours[entry]] != 0)

        intensities[edge] = own_values[i] * total + 0.0  # Adding zero turns -0.0 into 0.0.
        shared_neighbours[edge] = np.int64(count)
        lower_degree[edge] = np.int64(min(marked_end - marked_first, _get_degree(indptr, v)))
    for entry in range(marked_first, marked_end):
        marks[neighbours[entry]] = 0.0
