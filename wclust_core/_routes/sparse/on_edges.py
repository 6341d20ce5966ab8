"""The triangles on each edge: mark the neighbours of one end, and scan those of the other.

A triangle is met three times, but no edge writes to another's sum, so threads share nothing.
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
from ..._runtime.threads import checkpoint, thread_each
from ..roots import compiled
from .route import adjacency_of

# Terms in one partial sum. Adding in two levels keeps the rounding of a long row small.
_RUN = 1024
_STEP_EDGES = 1 << 14
# How many edges before its turn a row is fetched.
_AHEAD = 6


def by_marking(
    graph: Graph, edges: Edges, factors: list[Factor], settings: Settings
) -> tuple[list[Floats], Floats, Floats]:
    """Return for each edge each factor's intensity, its shared neighbours and its lower degree."""
    threads, scale = settings.threads, graph.info.scale
    rows = adjacency_of(graph, threads)
    ends = (as_read_only(end, np.int32).view(np.uint32) for end in (edges.sources, edges.targets))
    order, pairs = _by_marked_end(rows.indptr, *ends)
    steps = range(0, len(order), _STEP_EDGES)
    values, (shared, lower) = np.empty(len(rows.neighbours)), np.empty((2, len(order)))

    def intensities(factor: Factor) -> Floats:
        sums = np.empty(len(order))

        def fill(block: tuple[int, int]) -> None:
            part = rows.entries(block)
            values[part] = factor(rows.outgoing[part], scale)
            if rows.incoming is not None:
                values[part] += factor(rows.incoming[part], scale)

        def scan(lane: int) -> None:
            marks = np.zeros(edges.size)
            for start in steps[lane::threads]:
                checkpoint()
                step = order[start : start + _STEP_EDGES], pairs[start : start + _STEP_EDGES]
                own = factor(edges.floats.take(step[0]), scale)
                _sum_paths(*rows[:2], values, *step, own, marks, sums, shared, lower)

        thread_each(fill, row_blocks(rows.indptr), threads)
        thread_each(scan, range(min(threads, len(steps))), threads)
        return sums

    return [intensities(compiled(factor)) for factor in factors], shared, lower


@inlined
def _degree(indptr: Array, node: Any) -> Any:
    return indptr[node + ONE] - indptr[node]


@inlined
def _marked_first(indptr: Array, source: Any, target: Any) -> tuple[Any, Any]:
    """Mark the end of higher degree, unless it is close: the sources are in order already."""
    turn = index(4) * _degree(indptr, target) > index(5) * _degree(indptr, source)
    return (target, source) if turn else (source, target)


@kernel
def _by_marked_end(indptr: Array, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Return an order that groups the edges by marked end, and their ends in that order."""
    cursors = np.zeros(len(indptr), np.int64)
    for edge in range(index(len(sources))):
        cursors[_marked_first(indptr, sources[edge], targets[edge])[0] + ONE] += 1
    for node in range(1, len(cursors)):
        cursors[node] += cursors[node - 1]
    order, pairs = np.empty(len(sources), np.intp), np.empty((len(sources), 2), np.uint32)
    for edge in range(index(len(sources))):
        u, v = _marked_first(indptr, sources[edge], targets[edge])
        at = index(cursors[u])
        order[at], pairs[at, 0], pairs[at, 1] = edge, u, v
        cursors[u] += 1
    return order, pairs


@kernel
def _sum_paths(
    indptr: Array, neighbours: Array, values: Floats, edges: Array, pairs: Array, own: Floats,
    marks: Floats, sums: Floats, shared: Floats, lower: Floats,
) -> None:  # fmt: skip
    """A neighbour whose value is zero is marked with -0.0, so that it still counts."""
    mark_bits, first, last = marks.view(np.uint64), ZERO, ZERO
    for at in range(index(len(edges))):
        u, v, edge = pairs[at, 0], pairs[at, 1], index(edges[at])
        if at == 0 or u != pairs[at - ONE, 0]:
            for entry in range(first, last):
                marks[neighbours[entry]] = 0.0
            first, last = indptr[u], indptr[u + ONE]
            for entry in range(first, last):
                marks[neighbours[entry]] = values[entry] if values[entry] else -0.0
        later = indptr[pairs[min(at + index(_AHEAD), index(len(edges) - 1)), 1]]
        prefetch(neighbours, later)
        prefetch(values, later)
        prefetch(values, later + index(8))
        total, count, entry, end = 0.0, ZERO, indptr[v], indptr[v + ONE]
        while entry + ONE < end:
            even, odd, run_end = 0.0, 0.0, min(entry + index(_RUN), end - ONE)
            while entry < run_end:
                w, x = neighbours[entry], neighbours[entry + ONE]
                even += marks[w] * values[entry]
                odd += marks[x] * values[entry + ONE]
                count += index(mark_bits[w] != 0) + index(mark_bits[x] != 0)
                entry += index(2)
            total += even + odd
        if entry < end:
            total += marks[neighbours[entry]] * values[entry]
            count += index(mark_bits[neighbours[entry]] != 0)
        sums[edge], shared[edge] = own[at] * total + 0.0, np.int64(count)
        lower[edge] = np.int64(min(last - first, _degree(indptr, v)))
    for entry in range(first, last):
        marks[neighbours[entry]] = 0.0
