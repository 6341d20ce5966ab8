"""Triangle sums: choose a kernel, and share its work among the workers.

The nodes are cut into *steps*, each of them one kernel call. The steps are dealt out in turn to
*tasks*, and each task has totals of its own. Which steps a task has is fixed in advance, and the
totals are merged in order, so timing cannot change a sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._model.arrays import Array, Floats, row_ranges
from ..._model.definitions import MOTIFS, Form, Method
from ..._model.factors import Factor, sign
from ..._model.graph import Adjacency, GraphInfo
from ..._model.options import Settings
from ..._runtime.executors import map_tasks, worker_count
from ..._runtime.threads import raise_if_cancelled
from ..roots import get_compiled
from . import from_lowest, from_middle
from .by_head import MAX_FORWARD_DEGREE, index_by_head
from .ordering import Ordering
from .totals import merge_totals

# Edge visits in one step. That takes milliseconds, so Ctrl-C is not held up and tasks are even.
VISITS_PER_STEP = 500_000
# Spare tasks let a fast worker relieve a slow one. But each task clears and merges arrays with
# an entry for every node, so it must have enough visits for each node to outweigh that.
_MAX_TASKS_PER_WORKER = 6
_MIN_TASK_VISITS_PER_NODE = 100
# What a visit from the middle costs, and what indexing an edge costs, in visits from the lowest.
_MIDDLE_COST_PER_VISIT = 1.3
_MIDDLE_COST_PER_EDGE = 20
# From the middle and by directed motif, a forward edge takes 74 bytes. That stays within the
# memory budget of 64 bytes an arc only if enough edges have arcs both ways.
_MIDDLE_MIN_ARCS_PER_EDGE = 74 / 64

# The scratch arrays that each kernel takes after `totals`. Each has an entry for every node.
_SCRATCH_TYPES: dict[Any, list[type]] = {
    from_lowest.sum_products: [np.float64, np.float64, np.uint8],  # marks, paths, flags
    from_middle.sum_products: [np.float64, np.float64],  # marks, paths
    from_lowest.sum_motifs: [np.uint32],  # slots
    from_middle.sum_motifs: [np.uint32],  # slots
}


class _Job(NamedTuple):
    """What every task needs. It is sent to each worker once."""

    arguments: tuple[Any, ...]  # The kernel's, up to `totals`.
    by_motif: bool
    use_middle: bool

    @property
    def indptr(self) -> Array:
        """Where each node's edges start, in the list that the kernel's outer loop follows."""
        indptr: Array = self.arguments[0]
        return indptr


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

    use_middle = suits_middle(ordering, info, by_motif)
    edges: tuple[Array, ...]
    if use_middle:
        edge_arrays = [values] if is_product else [values, signs]
        edges = index_by_head(ordering, edge_arrays, settings.threads)
        visits = ordering.visits_from_middle
    else:
        edges = (ordering.indptr, ordering.heads)
        visits = ordering.visits_from_lowest
    terms = (values, signs, int(method.form), ordering.max_degree) if by_motif else (values[:, 0],)
    job = _Job((*edges, *terms), by_motif, use_middle)

    sums = merge_totals(_run_tasks(job, visits, settings), ordering.ranks, settings.threads)
    if method.form is Form.MEAN:
        sums /= 2  # The kernels sum a + b.
    if by_motif and not info.directed:
        return sums[:, :1] / 2  # Read as pairs of arcs, a triangle makes each motif twice.
    return sums


def suits_middle(ordering: Ordering, info: GraphInfo, by_motif: bool) -> bool:
    """Tell whether the index by head fits in memory, and saves more time than it takes."""
    edges = len(ordering.heads)
    if ordering.max_degree > MAX_FORWARD_DEGREE:
        return False
    if by_motif and info.directed and info.edges < _MIDDLE_MIN_ARCS_PER_EDGE * edges:
        return False
    cost = _MIDDLE_COST_PER_VISIT * ordering.visits_from_middle + _MIDDLE_COST_PER_EDGE * edges
    return cost < ordering.visits_from_lowest


def _run_tasks(job: _Job, visits: float, settings: Settings) -> Iterator[Floats]:
    """Yield each task's totals, in order."""
    steps = row_ranges(job.indptr, int(visits + job.indptr[-1]) // VISITS_PER_STEP)
    workers = worker_count(settings)
    affordable_tasks = int(visits / (_MIN_TASK_VISITS_PER_NODE * len(job.indptr)))
    tasks_per_worker = min(max(1, affordable_tasks // workers), _MAX_TASKS_PER_WORKER)
    task_count = max(1, min(workers * tasks_per_worker, len(steps)))
    tasks = [steps[task::task_count] for task in range(task_count)]
    return map_tasks(_run_task, job, tasks, settings)


def _run_task(job: _Job, steps: list[tuple[int, int]]) -> Floats:
    size = len(job.indptr) - 1
    kernels = from_middle if job.use_middle else from_lowest
    run_kernel = kernels.sum_motifs if job.by_motif else kernels.sum_products
    scratch: list[Array] = [np.zeros(size, dtype) for dtype in _SCRATCH_TYPES[run_kernel]]
    totals = np.zeros((size, len(MOTIFS) if job.by_motif else 1, 2))
    for start, stop in steps:
        raise_if_cancelled()
        run_kernel(*job.arguments, totals, *scratch, start, stop)
    return totals
