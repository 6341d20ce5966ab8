"""Triangle sums: choosing a kernel, and dealing its node ranges out to workers."""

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
from ..._runtime.threads import checkpoint
from ..roots import compiled
from . import from_lowest, from_middle
from .by_head import WIDEST, edges_by_head
from .ordering import Ordering
from .totals import summed_by_id

# Edge visits in one kernel call: milliseconds, so that Ctrl-C is heard and lanes come out even.
STEP_WORK = 500_000
# A lane is a fixed share of the steps with totals of its own, so timing cannot change a sum.
# Spare lanes let a fast worker relieve a slow one, where each has this much work for a node.
_LANES_PER_WORKER = 6
_LANE_COST = 100
# What a visit and an edge cost from the middle, in visits from the lowest node.
_MIDDLE_VISIT_COST = 1.3
_MIDDLE_EDGE_COST = 20
# By directed motif from the middle, a linked pair of nodes takes 74 bytes. Only with this many
# arcs to a pair does that stay within 64 bytes an edge.
_MIDDLE_ARCS_A_PAIR = 74 / 64

# The arrays with an entry for each node that a kernel works in.
_SCRATCH_TYPES: dict[Any, list[type]] = {
    from_lowest.product_triangles: [np.float64, np.float64, np.uint8],
    from_middle.product_triangles: [np.float64, np.float64],
    from_lowest.motif_triangles: [np.uint32],
    from_middle.motif_triangles: [np.uint32],
}


class _Job(NamedTuple):
    """All that a worker needs."""

    arguments: tuple[Any, ...]  # The first is the `indptr` of the edges that the kernel walks.
    by_motif: bool
    middle: bool


def triangle_sums(
    adjacency: Adjacency,
    ordering: Ordering,
    method: Method,
    by_motif: bool,
    info: GraphInfo,
    settings: Settings,
) -> Floats:
    sides = [side for side in (adjacency.outgoing, adjacency.incoming) if side is not None]
    product = method.form is Form.PRODUCT
    by_motif = by_motif or not product

    def gather(factor: Factor, dtype: Any) -> Array:
        return ordering.gather(sides, compiled(factor), info.scale, dtype, add=not by_motif)

    values = gather(method.triangle, np.float64)
    signs = np.empty((0, 2), np.int8) if product else gather(sign, np.int8)
    middle = suits_middle(ordering, info, by_motif)
    gathered = [values] if product else [values, signs]
    edges = (
        edges_by_head(ordering, gathered, settings.threads)
        if middle
        else (ordering.indptr, ordering.heads)
    )
    terms = (values, signs, int(method.form), ordering.widest) if by_motif else (values[:, 0],)
    job = _Job((*edges, *terms), by_motif, middle)

    lanes = _run(job, ordering.middle_work if middle else ordering.work, settings)
    sums = summed_by_id(lanes, ordering.ranks, settings.threads)
    if method.form is Form.MEAN:
        sums /= 2
    # Read as pairs of arcs, an undirected triangle makes each motif twice.
    return sums[:, :1] / 2 if by_motif and not info.directed else sums


def suits_middle(ordering: Ordering, info: GraphInfo, by_motif: bool) -> bool:
    """Tell whether the visits saved from the middle pay for its index, and whether that fits."""
    pairs = len(ordering.heads)
    if by_motif and info.directed and info.edges < _MIDDLE_ARCS_A_PAIR * pairs:
        return False
    cost = _MIDDLE_VISIT_COST * ordering.middle_work + _MIDDLE_EDGE_COST * pairs
    return cost < ordering.work and ordering.widest <= WIDEST


def _run(job: _Job, work: float, settings: Settings) -> Iterator[Floats]:
    indptr = job.arguments[0]
    steps = row_ranges(indptr, int(work + indptr[-1]) // STEP_WORK)
    worth = int(work / (_LANE_COST * len(indptr)))
    workers = worker_count(settings)
    per_worker = min(max(1, worth // workers), _LANES_PER_WORKER)
    lane_count = max(1, min(workers * per_worker, len(steps)))
    return map_tasks(_run_lane, job, [steps[at::lane_count] for at in range(lane_count)], settings)


def _run_lane(job: _Job, steps: list[tuple[int, int]]) -> Floats:
    size, kernels = len(job.arguments[0]) - 1, from_middle if job.middle else from_lowest
    run = kernels.motif_triangles if job.by_motif else kernels.product_triangles
    scratch: list[Array] = [np.zeros(size, each) for each in _SCRATCH_TYPES[run]]
    totals = np.zeros((size, len(MOTIFS) if job.by_motif else 1, 2))
    for start, stop in steps:
        checkpoint()
        run(*job.arguments, totals, *scratch, start, stop)
    return totals
