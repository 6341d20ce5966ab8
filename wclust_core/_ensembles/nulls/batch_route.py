"""A route that measures a batch of small undirected null graphs as if they were one graph.

The draws of a swap null share their weights. So each weight's factors are computed once for all
draws, and Python's overhead is paid once for each batch. A batch has a row of `ends` for each draw.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.definitions import Coefficient, Form, Method, Reach
from ..._model.factors import Factor
from ..._model.graph import GraphInfo
from ..._routes.protocol import Triplets
from ..._runtime.jit import ONE, index, inlined, kernel, vector_kernel
from ..evaluator import Evaluator

# Up to this size, a product of two matrix rows costs less than the sparse route spends on an edge.
_MAX_NODES = 512
# The default 100 samples then make four batches, which threads can share.
_MAX_BATCH_GRAPHS = 25
# This keeps the ends of a batch within 1 MB.
_MAX_BATCH_EDGES = 1 << 17
# Rows are padded to a multiple of this, so that the vectorized loop has no scalar remainder.
_VECTOR_LENGTH = 16


def can_batch(info: GraphInfo, coefficients: Sequence[Coefficient]) -> bool:
    if info.directed or not info.edges or info.nodes > _MAX_NODES:
        return False
    return all(coefficient.method.form is Form.PRODUCT for coefficient in coefficients)


class BatchEvaluator:
    """Measures batches of graphs that all have these weights."""

    def __init__(self, info: GraphInfo, weights: Floats) -> None:
        self.info = info
        self.batch_size = max(1, min(_MAX_BATCH_GRAPHS, _MAX_BATCH_EDGES // info.edges))
        self._weights = weights
        self._factors: dict[Factor, Floats] = {}

    def factors(self, factor: Factor) -> Floats:
        if factor not in self._factors:
            self._factors[factor] = factor(self._weights, self.info.scale)
        return self._factors[factor]

    def values(self, evaluator: Evaluator, batch: Array) -> Floats:
        """Return an array of shape (draws, coefficients, nodes)."""
        info = self.info
        if info.unobserved is not None:
            first_nodes = info.nodes * np.arange(len(batch))
            info = replace(info, unobserved=np.add.outer(first_nodes, info.unobserved).ravel())
        values = evaluator.values(_BatchRoute(self, batch, info))
        return values.reshape(len(values), len(batch), -1).swapaxes(0, 1)


@dataclass(frozen=True)
class _BatchRoute:
    """The `Route` for one batch. Its nodes are those of the first draw, then of the second, etc."""

    shared: BatchEvaluator
    batch: Array
    info: GraphInfo

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        factors = self.shared.factors(method.triangle)
        return _sum_triangles(self.batch, self.info.nodes, factors).reshape(-1, 1)

    def triplet_sums(self, triplets: Sequence[Triplets]) -> list[Floats]:
        return [
            _sum_triplets(
                self.batch,
                self.info.nodes,
                self.shared.factors(kind.first.factor),
                self.shared.factors(kind.second.factor),
                kind.reach is Reach.ONWARD,
                kind.reach is not Reach.ANY_NEIGHBOUR,
            ).ravel()
            for kind in triplets
        ]


@vector_kernel
def _sum_triangles(batch: Array, size: int, factors: Floats) -> Floats:
    """For each draw and node, sum the product of the three factors over its triangles.

    Invariant: `matrix` is zero on and above its diagonal. So the product of rows a and b finds
    each triangle k < a < b exactly once, and may run past column a into the padding.
    """
    width = _pad(size)
    sums = np.zeros((len(batch), size))
    matrix = np.empty((size, width))
    sums_as_lowest = np.empty(width)  # What each node gets as the corner k.
    higher_neighbours = np.empty((size, size), np.uint16)
    counts = np.empty(size, np.uint32)
    for row in range(len(batch)):
        ends = batch[row]
        matrix[:] = 0.0
        sums_as_lowest[:] = 0.0
        counts[:] = 0
        for edge in range(len(factors)):
            a, b = min(ends[2 * edge], ends[2 * edge + 1]), max(ends[2 * edge], ends[2 * edge + 1])
            matrix[b, a] = factors[edge]
            higher_neighbours[a, counts[a]] = b
            counts[a] += 1
        for a in range(size):
            for position in range(counts[a]):
                b = higher_neighbours[a, position]
                factor = matrix[b, a]
                paths = 0.0
                for k in range(_pad(a)):
                    path = matrix[a, k] * matrix[b, k]
                    paths += path
                    sums_as_lowest[k] += factor * path
                sums[row, a] += factor * paths
                sums[row, b] += factor * paths
        for k in range(size):
            sums[row, k] += sums_as_lowest[k]
    return sums


@inlined
def _pad(length: int) -> int:
    return (length + (_VECTOR_LENGTH - 1)) // _VECTOR_LENGTH * _VECTOR_LENGTH


@kernel
def _sum_triplets(
    batch: Array, size: int, first: Floats, second: Floats, onward: bool, distinct: bool
) -> Floats:
    """For each draw and node, sum the first edge's factor times the second's over its triplets.

    The two edges meet at the node, or with `onward` at its neighbour. With `distinct`, they differ.

    Invariant: `largest + rest` is a node's sum of second factors. The largest is kept apart, so
    that excluding it cannot cancel the digits of the rest.
    """
    sums = np.zeros((len(batch), size))
    largest, rest = np.empty(size), np.empty(size)
    for row in range(len(batch)):
        ends = batch[row]
        largest[:] = 0.0
        rest[:] = 0.0
        for slot in range(len(ends)):
            node = ends[slot]
            factor = second[index(slot) >> ONE]
            rest[node] += min(largest[node], factor)
            largest[node] = max(largest[node], factor)
        for slot in range(len(ends)):
            edge = index(slot) >> ONE
            centre = ends[index(slot) ^ index(onward)]  # With `onward`, the edge's other end.
            excluded = second[edge] if distinct else 0.0
            sums[row, ends[slot]] += first[edge] * (rest[centre] + (largest[centre] - excluded))
    return sums
