"""Triangle sums: choosing a kernel, and dealing its node ranges out to workers."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np

from .._arrays import Array, Floats, row_ranges
from .._definitions import MOTIFS, Form, Method
from .._executors import spread, worker_count
from .._factors import Factor, sign
from .._options import Settings
from .._threads import checkpoint
from .adjacency import Adjacency
from .middle_kernel import WIDEST, edges_by_head, middle_triangles
from .motif_kernel import motif_triangles
from .ordering import Ordering
from .product_kernel import product_triangles
from .totals import add_totals

# Edge visits in one kernel call: milliseconds, so that Ctrl-C is heard and lanes come out even.
STEP_WORK = 500_000
# A lane is a fixed share of the steps with totals of its own, so timing cannot change a sum.
# Spare lanes let a fast worker relieve a slow one, where each has this much work for a node.
_LANES_PER_WORKER = 6
_LANE_COST = 100
# What a visit and an edge cost the middle kernel, in visits of the product kernel.
_MIDDLE_VISIT_COST = 1.3
_MIDDLE_EDGE_COST = 20

# Each kernel, the types of its scratch arrays, and the columns of its totals.
_KERNELS: dict[str, tuple[Any, list[type], int]] = {
    "product": (product_triangles, [np.uint8, np.float64, np.float64], 1),
    "middle": (middle_triangles, [np.float64, np.float64], 1),
    "motif": (motif_triangles, [np.uint32], len(MOTIFS)),
}


class _Job(NamedTuple):
    """All that a worker needs."""

    kernel: Literal["product", "middle", "motif"]
    indptr: Array  # Of the edges that the kernel takes node by node.
    arguments: tuple[Any, ...]
    work: float


def triangle_sums(
    adjacency: Adjacency,
    ordering: Ordering,
    method: Method,
    by_motif: bool,
    scale: float,
    settings: Settings,
) -> Floats:
    job = _job(adjacency, ordering, method, by_motif, scale, settings.threads)
    edges = ordering.edges
    steps = row_ranges(job.indptr, int(job.work + len(edges.heads)) // STEP_WORK)
    worth = int(job.work / (_LANE_COST * max(1, len(edges.ranks))))
    workers = worker_count(settings)
    per_worker = min(max(1, worth // workers), _LANES_PER_WORKER)
    lane_count = max(1, min(workers * per_worker, len(steps)))
    lanes = spread(_run_lane, job, [steps[at::lane_count] for at in range(lane_count)], settings)
    totals = np.require(next(lanes), requirements="W")
    for more in lanes:
        add_totals(totals, more)
    sums: Floats = (totals[:, :, 0] + totals[:, :, 1]).take(edges.ranks, axis=0)
    if method.form is Form.MEAN:
        sums /= 2
    # Read as pairs of arcs, an undirected triangle makes each motif twice.
    return sums[:, :1] / 2 if job.kernel == "motif" and adjacency.incoming is None else sums


def _job(
    adjacency: Adjacency,
    ordering: Ordering,
    method: Method,
    by_motif: bool,
    scale: float,
    threads: int,
) -> _Job:
    sides = [side for side in (adjacency.outgoing, adjacency.incoming) if side is not None]
    product = method.form is Form.PRODUCT
    by_motif = by_motif or not product

    def gather(factor: Factor, dtype: Any) -> Array:
        return ordering.gather(
            sides, lambda weights: factor(weights, scale), dtype, add=not by_motif
        )

    indptr, *lists = ordering.edges
    values = gather(method.triangle, np.float64)
    if by_motif:
        signs = np.empty((0, 2), np.int8) if product else gather(sign, np.int8)
        arguments = (*lists, values, signs, int(method.form), ordering.widest)
        return _Job("motif", indptr, arguments, ordering.work)
    if suits_middle_kernel(ordering):
        by_head = edges_by_head(ordering.edges, values[:, 0], threads)
        return _Job("middle", by_head.indptr, by_head[1:], ordering.middle_work)
    return _Job("product", indptr, (*lists, values[:, 0], ordering.widest), ordering.work)


def suits_middle_kernel(ordering: Ordering) -> bool:
    cost = _MIDDLE_VISIT_COST * ordering.middle_work + _MIDDLE_EDGE_COST * len(ordering.edges.heads)
    return cost < ordering.work and ordering.widest <= WIDEST


def _run_lane(job: _Job, steps: list[tuple[int, int]]) -> Floats:
    run, scratch_types, columns = _KERNELS[job.kernel]
    size = len(job.indptr) - 1
    scratch: list[Array] = [np.zeros(size, each) for each in scratch_types]
    totals = np.zeros((size, columns, 2))
    for start, stop in steps:
        checkpoint()
        run(job.indptr, *job.arguments, *scratch, totals, start, stop)
    return totals
