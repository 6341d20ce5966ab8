"""Triangle sums: choosing a kernel, and dealing its node ranges out to workers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array, Floats, row_ranges
from .._definitions import MOTIFS, Form, Method
from .._executors import spread, worker_count
from .._factors import Factor, sign
from .._options import Settings
from .._threads import checkpoint
from .adjacency import Adjacency
from .motif_kernel import motif_triangles
from .ordering import OrderedEdges, Ordering
from .product_kernel import product_triangles
from .totals import add_totals

# Edge visits in one kernel call: milliseconds, so that Ctrl-C is heard and lanes come out even.
STEP_WORK = 500_000
# A lane is a fixed share of the steps with totals of its own, so timing cannot change a sum.
# Spare lanes let a fast worker relieve a slow one, where each has this much work for a node.
_LANES_PER_WORKER = 6
_LANE_COST = 100


class _Job(NamedTuple):
    """All that a worker needs."""

    edges: OrderedEdges
    arguments: tuple[Any, ...]
    by_motif: bool


def triangle_sums(
    adjacency: Adjacency,
    ordering: Ordering,
    method: Method,
    by_motif: bool,
    scale: float,
    settings: Settings,
) -> Floats:
    directed = adjacency.incoming is not None
    sides = [side for side in (adjacency.outgoing, adjacency.incoming) if side is not None]
    product = method.form is Form.PRODUCT
    by_motif = by_motif or not product

    def gather(factor: Factor, dtype: Any) -> Array:
        return ordering.gather(
            sides, lambda weights: factor(weights, scale), dtype, add=not by_motif
        )

    values = gather(method.triangle, np.float64)
    if by_motif:
        signs = np.empty((0, 2), np.int8) if product else gather(sign, np.int8)
        arguments: tuple[Any, ...] = (values, signs, int(method.form), ordering.widest)
    else:
        arguments = (values[:, 0],)
    job = _Job(ordering.edges, arguments, by_motif)

    steps = row_ranges(job.edges.indptr, int(ordering.work + len(job.edges.heads)) // STEP_WORK)
    worth = int(ordering.work / (_LANE_COST * max(1, len(job.edges.ranks))))
    workers = worker_count(settings)
    per_worker = min(max(1, worth // workers), _LANES_PER_WORKER)
    lane_count = max(1, min(workers * per_worker, len(steps)))
    lanes = spread(_run_lane, job, [steps[at::lane_count] for at in range(lane_count)], settings)
    totals = np.require(next(lanes), requirements="W")
    for more in lanes:
        add_totals(totals, more)
    sums: Floats = (totals[:, :, 0] + totals[:, :, 1]).take(job.edges.ranks, axis=0)
    if method.form is Form.MEAN:
        sums /= 2
    # Read as pairs of arcs, an undirected triangle makes each motif twice.
    return sums[:, :1] / 2 if by_motif and not directed else sums


def _run_lane(job: _Job, steps: list[tuple[int, int]]) -> Floats:
    size = len(job.edges.ranks)
    scratch = [np.zeros(size, np.uint32)] if job.by_motif else [np.zeros(size), np.zeros(size)]
    totals = np.zeros((size, len(MOTIFS) if job.by_motif else 1, 2))
    run: Any = motif_triangles if job.by_motif else product_triangles
    for start, stop in steps:
        checkpoint()
        run(*job.edges, *job.arguments, *scratch, totals, start, stop)
    return totals
