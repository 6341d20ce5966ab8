"""The nulls "weights" and "out-weights": the edges stay, and their weights are shuffled."""

from __future__ import annotations

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.edges import Edges
from ..._model.errors import InputError
from ..._model.graph import Graph, make_graph
from ..._routes.choice import make_reweigher
from ..diagnostics import Diagnostics
from ..evaluator import Evaluator, make_stream_rng
from .model import Batch, NullModel, Observed


class WeightShuffle(NullModel):
    """Permute the weights over all edges."""

    _shuffled_weights = "all weights"  # For messages.

    def __init__(self, observed: Observed, base_seed: int) -> None:
        super().__init__(observed, base_seed)
        self.edges = self.graph.edges()
        self.weights = self.edges.floats

    def _permutation(self, number: int) -> Array:
        return make_stream_rng(self.base_seed, number).permutation(len(self.weights))

    def _can_change(self, values: Array) -> bool:
        """Tell whether some permutation changes these values, one for each edge."""
        return bool((values[1:] != values[:-1]).any())

    def _shuffle(self, number: int) -> Edges:
        return self.edges.with_weights(self.weights[self._permutation(number)])

    def draw(self, number: int) -> Graph:
        return make_graph(self._shuffle(number), self.graph.info)

    def explain_stuck(self, diagnostics: Diagnostics, uses_weights: bool) -> str | None:
        # Binary coefficients still see the signs.
        if self._can_change(self.weights if uses_weights else self.weights < 0):
            return None
        remedy = f"To move the edges, use {self.caller.advise_null('degrees')}"
        if not uses_weights:
            return f"binary coefficients ignore weights. {remedy}"
        return (
            f"{self._shuffled_weights} are equal, as with `weight=None`, so a shuffle changes "
            f"nothing. {remedy}; to ignore weights there, use {self.caller.advise_binary()}"
        )

    def prepare(self, evaluator: Evaluator) -> int:
        self._make_route = make_reweigher(self.graph, evaluator.wanted, evaluator.settings)
        return 1

    def measure_observed(self, evaluator: Evaluator) -> Floats:
        return evaluator.values(self._make_route(self.weights))

    def measure_batch(self, evaluator: Evaluator, numbers: range) -> Batch:
        draws = [self._shuffle(number) for number in numbers]
        values = [evaluator.values(self._make_route(edges.floats)) for edges in draws]
        return Batch(np.stack(values), draws)


class OutWeightShuffle(WeightShuffle):
    """Permute the weights among each node's outgoing arcs. The arcs are sorted by source."""

    _shuffled_weights = "each node's outgoing weights"

    def __init__(self, observed: Observed, base_seed: int) -> None:
        if not observed.graph.info.directed:
            raise InputError(
                "An undirected edge belongs to two nodes, so no shuffle keeps both strengths. "
                f"Shuffle all weights, or use {observed.caller.advise_null('strengths')}, or pass "
                "`directed=True` to shuffle each edge's two arcs separately."
            )
        super().__init__(observed, base_seed)

    def _permutation(self, number: int) -> Array:
        # A stable sort by source leaves each node's arcs in their random order.
        order = super()._permutation(number)
        return order[np.argsort(self.edges.sources[order], kind="stable")]

    def _can_change(self, values: Array) -> bool:
        same_source = np.diff(self.edges.sources) == 0
        return bool((values[1:] != values[:-1])[same_source].any())
