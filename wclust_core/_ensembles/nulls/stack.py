"""A route over many small undirected graphs that share their weights, as over one graph.

Each weight's factors are taken once for all draws, and the Python around the sums once a stack.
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

# Up to here a product of two rows is cheaper than an edge's share of a sparse route.
STACK_NODES = 512
_MOST_GRAPHS, _MOST_EDGES = 25, 1 << 17


class Stacker:
    def __init__(self, info: GraphInfo, weights: Floats) -> None:
        self.info, self._weights = info, weights
        self.height = max(1, min(_MOST_GRAPHS, _MOST_EDGES // info.edges))
        self._factors: dict[Factor, Floats] = {}

    @classmethod
    def suiting(
        cls, info: GraphInfo, weights: Floats, wanted: Sequence[Coefficient]
    ) -> Stacker | None:
        products = all(each.method.form is Form.PRODUCT for each in wanted)
        small = info.edges and info.nodes <= STACK_NODES
        return cls(info, weights) if small and products and not info.directed else None

    def factors(self, factor: Factor) -> Floats:
        if factor not in self._factors:
            self._factors[factor] = factor(self._weights, self.info.scale)
        return self._factors[factor]

    def values(self, evaluator: Evaluator, stack: Array) -> Floats:
        """Return the values by row of ends, coefficient and node."""
        info = self.info
        if info.unobserved is not None:
            starts = info.nodes * np.arange(len(stack))
            info = replace(info, unobserved=np.add.outer(starts, info.unobserved).ravel())
        values = evaluator.values(_StackRoute(self, stack, info))
        return values.reshape(len(values), len(stack), -1).swapaxes(0, 1)


@dataclass(frozen=True)
class _StackRoute:
    stacker: Stacker
    stack: Array
    info: GraphInfo

    def triangle_sums(self, method: Method, by_motif: bool) -> Floats:
        factors = self.stacker.factors(method.triangle)
        return _triangles(self.stack, self.info.nodes, factors).reshape(-1, 1)

    def triplet_sums(self, wedges: Sequence[Triplets]) -> list[Floats]:
        return [
            _wedges(
                self.stack,
                self.info.nodes,
                self.stacker.factors(each.first.factor),
                self.stacker.factors(each.second.factor),
                each.reach is Reach.ONWARD,
                each.reach is not Reach.ANY_NEIGHBOUR,
            ).ravel()
            for each in wedges
        ]


@vector_kernel
def _triangles(stack: Array, size: int, factors: Floats) -> Floats:
    """Meet each triangle k < a < b once, at its edge ab, in a product of two rows.

    The matrix holds edges below its diagonal only, so a row can be read on to a whole vector.
    """
    width = _padded(size)
    sums, matrix, lowest = np.zeros((len(stack), size)), np.empty((size, width)), np.empty(width)
    later, counts = np.empty((size, size), np.uint16), np.empty(size, np.uint32)
    for row in range(len(stack)):
        ends = stack[row]
        matrix[:], lowest[:], counts[:] = 0.0, 0.0, 0
        for edge in range(len(factors)):
            a, b = min(ends[2 * edge], ends[2 * edge + 1]), max(ends[2 * edge], ends[2 * edge + 1])
            matrix[b, a], later[a, counts[a]] = factors[edge], b
            counts[a] += 1
        for a in range(size):
            for at in range(counts[a]):
                b = later[a, at]
                factor, paths = matrix[b, a], 0.0
                for k in range(_padded(a)):
                    path = matrix[a, k] * matrix[b, k]
                    paths += path
                    lowest[k] += factor * path
                sums[row, a] += factor * paths
                sums[row, b] += factor * paths
        for k in range(size):
            sums[row, k] += lowest[k]
    return sums


@inlined
def _padded(length: int) -> int:
    return (length + 15) // 16 * 16


@kernel
def _wedges(
    stack: Array, size: int, first: Floats, second: Floats, onward: bool, distinct: bool
) -> Floats:
    """Sum each first spoke times the second ones, as `rest + (top - excluded)` like any route."""
    sums, top, rest = np.zeros((len(stack), size)), np.empty(size), np.empty(size)
    for row in range(len(stack)):
        ends = stack[row]
        top[:], rest[:] = 0.0, 0.0
        for slot in range(len(ends)):
            node, spoke = ends[slot], second[index(slot) >> ONE]
            rest[node] += min(top[node], spoke)
            top[node] = max(top[node], spoke)
        for slot in range(len(ends)):
            edge, centre = index(slot) >> ONE, ends[index(slot) ^ index(onward)]
            excluded = second[edge] if distinct else 0.0
            sums[row, ends[slot]] += first[edge] * (rest[centre] + (top[centre] - excluded))
    return sums
