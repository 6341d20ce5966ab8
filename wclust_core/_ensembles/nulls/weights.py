"""The edges stay, and the weights move."""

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


class Shuffles(NullModel):
    among = "all weights are equal"

    def __init__(self, observed: Observed, base_seed: int) -> None:
        super().__init__(observed, base_seed)
        self.edges = self.graph.edges()
        self.weights = self.edges.floats

    def confined(self, order: Array) -> Array:
        """Turn a permutation of all edges into one that this null allows."""
        return order

    def shuffled(self, number: int) -> Edges:
        order = self.confined(
            make_stream_rng(self.base_seed, number).permutation(len(self.weights))
        )
        return self.edges.with_weights(self.weights[order])

    def draw(self, number: int) -> Graph:
        return make_graph(self.shuffled(number), self.graph.info)

    def obstacle(self, found: Diagnostics, sees_weights: bool) -> str | None:
        seen = self.weights if sees_weights else self.weights < 0
        if self.varies(seen):
            return None
        if not sees_weights:
            return 'binary coefficients ignore weights. `null="degrees"` moves the edges'
        return (
            f"{self.among}, as with `weight=None`, so a shuffle changes nothing. "
            '`null="degrees"` moves the edges; to ignore weights there, use `methods="binary"`'
        )

    def varies(self, seen: Array) -> bool:
        return bool((seen[1:] != seen[:-1]).any())

    def prepare(self, evaluator: Evaluator) -> int:
        self.routes = make_reweigher(self.graph, evaluator.wanted, evaluator.settings)
        return 1

    def observed_values(self, evaluator: Evaluator) -> Floats:
        return evaluator.values(self.routes(self.weights))

    def batch(self, evaluator: Evaluator, numbers: range) -> Batch:
        edges = [self.shuffled(number) for number in numbers]
        values = [evaluator.values(self.routes(each.floats)) for each in edges]
        return Batch(np.stack(values), edges)


class OutShuffles(Shuffles):
    among = "each node's outgoing weights are equal"

    def __init__(self, observed: Observed, base_seed: int) -> None:
        if not observed.graph.info.directed:
            raise InputError(
                "An undirected edge belongs to two nodes, so no shuffle keeps both strengths. "
                'Shuffle all weights, or use `null="strengths"`, or `directed=True` to shuffle '
                "its two arcs apart."
            )
        super().__init__(observed, base_seed)

    def confined(self, order: Array) -> Array:
        return order[np.argsort(self.edges.sources[order], kind="stable")]

    def varies(self, seen: Array) -> bool:
        return bool((seen[1:] != seen[:-1])[np.diff(self.edges.sources) == 0].any())
