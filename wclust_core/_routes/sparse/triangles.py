"""Triangle sums: choose a kernel, and share its work among the threads.

The nodes are cut into *steps*, each of them one kernel call. The steps are dealt out in turn to
*tasks*, and each task has totals of its own. Which steps a task has is fixed in advance, and the
totals are merged in order, so timing cannot change a sum.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._model import buffers
from ..._model.arrays import Array, Floats, row_ranges
from ..._model.definitions import MOTIFS, Form, Method
from ..._model.factors import Factor, sign
from ..._model.graph import Adjacency, GraphInfo
from ..._model.options import Settings
from ..._runtime.threads import raise_if_cancelled, thread_map
from ..roots import get_compiled
from . import from_lowest, from_middle
from .by_head import index_by_head
from .ordering import Ordering
from .totals import merge_totals

# Edge visits in one step. That takes milliseconds, so Ctrl-C is not held up and tasks are even.
VISITS_PER_STEP = 500_000
# Spare tasks let a fast thread relieve a slow one. But each task clears and merges arrays with
# an entry for every node, so it must have enough visits for each node to outweigh that.
_MAX_TASKS_PER_THREAD = 6
_MIN_TASK_VISITS_PER_NODE = 100
# From the middle and by directed motif, a forward edge takes 70 bytes. That stays within the
# memory budget of 64 bytes an arc only if enough edges have arcs both ways.
_MIDDLE_MIN_ARCS_PER_EDGE = 70 / 64
# Filtering is a second scan, which pays if fewer than one edge in this many closes a triangle.
_FILTER_RATIO = 8

Steps = list[tuple[int, int]]


def sum_triangles(
    adjacency: Adjacency,
    ordering: Ordering,
    method: Method,
    by_motif: bool,
    info: GraphInfo,
    settings: Settings,
) -> Floats:
    """Compute `Route.triangle_sums` on the forward edges."""
    is_product = method.form is Form.PRODUCT
    if not is_product:
        by_motif = True  # Only the motif kernels know the other forms.
    sides = [side for side in (adjacency.outgoing, adjacency.incoming) if side is not None]

    def gather(factor: Factor, dtype: Any) -> Array:
        # Over all motifs, a product is that of the edges' values with both arcs added.
        add_sides = not by_motif
        return ordering.gather(sides, get_compiled(factor), info.scale, dtype, add_sides)

    values = gather(method.triangle, np.float64)
    signs = np.empty((0, 2), np.int8) if is_product else gather(sign, np.int8)

    use_middle = ordering.is_sorted and _has_room_for_index(ordering, info, by_motif)
    edges: tuple[Array, ...]
    if use_middle:
        edges = index_by_head(ordering, settings.threads)
        visits = ordering.visits_from_middle
    else:
        edges = (ordering.indptr, ordering.heads)
        visits = ordering.visits_from_lowest
    run_task: Callable[[Steps], Floats]
    if by_motif:
        run_kernel = (from_middle if use_middle else from_lowest).MOTIF_KERNELS[method.form]
        run_task = partial(_sum_motifs, run_kernel, edges, values, signs, ordering.max_degree)
    elif use_middle:
        run_task = partial(_sum_products_from_middle, edges, values[:, 0])
    else:
        run_task = partial(_sum_products_from_lowest, edges, values[:, 0])

    tasks = _deal_steps(edges[0], visits, settings.threads)
    task_totals = thread_map(run_task, tasks, settings.threads)
    sums = merge_totals(task_totals, ordering.ranks, settings.threads)
    if method.form is Form.MEAN:
        sums /= 2  # The kernels sum a + b.
    if by_motif and not info.directed:
        return sums[:, :1] / 2  # Read as pairs of arcs, a triangle makes each motif twice.
    return sums


def _has_room_for_index(ordering: Ordering, info: GraphInfo, by_motif: bool) -> bool:
    if by_motif and info.directed:
        return info.edges >= _MIDDLE_MIN_ARCS_PER_EDGE * len(ordering.heads)
    return True


def _deal_steps(indptr: Array, visits: float, threads: int) -> list[Steps]:
    """Return each task's steps. `indptr` is that of the list which the kernel's loop follows."""
    steps = row_ranges(indptr, int(visits + indptr[-1]) // VISITS_PER_STEP)
    affordable_tasks = int(visits / (_MIN_TASK_VISITS_PER_NODE * len(indptr)))
    tasks_per_thread = min(max(1, affordable_tasks // threads), _MAX_TASKS_PER_THREAD)
    task_count = max(1, min(threads * tasks_per_thread, len(steps)))
    return [steps[task::task_count] for task in range(task_count)]


def _sum_motifs(
    run_kernel: Any, edges: tuple[Array, ...], values: Floats, signs: Array, max_degree: int,
    steps: Steps,
) -> Floats:  # fmt: skip
    size = len(edges[0]) - 1
    totals = buffers.zeros((size, len(MOTIFS), 2))
    slots = buffers.zeros((size,), np.uint32)
    slot_sums = np.zeros((max_degree + 1, len(MOTIFS)))
    hits = np.empty(max_degree + 1, np.uint64)
    for start, stop in steps:
        raise_if_cancelled()
        run_kernel(*edges, values, signs, totals, slots, slot_sums, hits, start, stop)
    return totals


def _sum_products_from_middle(edges: tuple[Array, ...], values: Floats, steps: Steps) -> Floats:
    head_indptr, tails, positions, indptr, heads = edges
    size = len(indptr) - 1
    totals = buffers.zeros((size, 1, 2))
    marks, paths = buffers.zeros((2, size))
    for start, stop in steps:
        raise_if_cancelled()
        from_middle.sum_products(
            head_indptr, tails, positions, indptr, heads, values, totals, marks, paths, start, stop
        )
    return totals


def _sum_products_from_lowest(edges: tuple[Array, ...], values: Floats, steps: Steps) -> Floats:
    """Filter a step's edges if triangles were rare in the step before. No sum depends on that."""
    indptr, heads = edges
    size = len(indptr) - 1
    totals = buffers.zeros((size, 1, 2))
    marks, paths = buffers.zeros((2, size))
    flags = np.zeros(size, np.uint8)
    are_rare = False
    for start, stop in steps:
        raise_if_cancelled()
        edge_count = int(indptr[stop] - indptr[start])
        if are_rare and len(heads) >= 4:  # The filter reads four heads at a time.
            candidates = buffers.empty((edge_count + 1,), np.uint64)
            from_lowest.list_candidates(indptr, heads, flags, candidates, start, stop)
        else:
            candidates = np.empty(0, np.uint64)
        edges_closed = from_lowest.sum_products(
            indptr, heads, values, totals, marks, paths, candidates, start, stop
        )
        are_rare = edges_closed * _FILTER_RATIO < edge_count
    return totals
