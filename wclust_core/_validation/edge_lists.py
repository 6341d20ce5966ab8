"""Weights in a list of edges, surveyed by NumPy. It tabulates pairs, so nodes must be few."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from .._model.arrays import Array, Floats, row_of_each_entry
from .._model.edges import Edges
from .._model.errors import InvalidEdges
from .._model.factors import ZERO_WEIGHT
from .._model.graph import Graph, GraphInfo, WeightRange
from .._model.numbers import as_weights, format_value
from .._model.options import Merge
from .._runtime.threads import interruptibly
from .raw_weights import Asymmetry, Change, Test, WeightSummary


class RawEdges:
    def __init__(self, edges: Edges, threads: int) -> None:
        self.given, self.threads = edges, threads
        self.size, self.directed = edges.size, edges.directed
        self.weighted = edges.weights is not None

    def like(self, edges: Edges) -> RawEdges:
        return RawEdges(edges, self.threads)

    @cached_property
    def weights(self) -> Floats:
        given = self.given
        return np.ones(len(given.sources)) if given.weights is None else as_weights(given.weights)

    @cached_property
    def proper(self) -> Edges:
        """The edges without loops or a matrix's zeros, with weights as past the gate."""
        given, weights = self.given, self.weights
        kept = given.sources != given.targets
        if not weights.all():
            kept &= given.zero_is_edge | (weights != 0)
            weights = np.where(weights == 0, ZERO_WEIGHT, weights)
        edges = given.with_weights(weights)
        return edges if kept.all() else edges.only(kept)

    @cached_property
    def summary(self) -> WeightSummary:
        given, weights, loops = self.given, self.proper.floats, 0
        if len(weights) < len(given.sources):
            on_loops = self.weights[given.sources == given.targets]
            loops = len(on_loops) if given.zero_is_edge else int(np.count_nonzero(on_loops))
        return WeightSummary(WeightRange.of(weights), len(weights), loops)

    def has_repeats(self) -> bool:
        numbers, seen = self.proper.upwards().pair_numbers(), np.zeros(self.size**2, bool)
        seen[numbers] = True
        return bool(np.count_nonzero(seen) < len(numbers))

    def asymmetry(self, tolerance: float) -> Asymmetry:
        edges = self.proper
        by_pair = np.zeros((self.size, self.size))
        by_pair[edges.sources, edges.targets] = edges.floats
        return Asymmetry.of(edges.floats, by_pair[edges.targets, edges.sources], tolerance)

    def count_above_diagonal(self) -> int:
        return int(np.count_nonzero(self.proper.sources < self.proper.targets))

    def unobserved(self) -> Array:
        edges, nodes = self.proper, np.zeros(self.size, bool)
        missing = np.isnan(edges.floats)
        for chosen, mark in ((missing, True), (~missing, False)):
            nodes[edges.sources[chosen]] = nodes[edges.targets[chosen]] = mark
        return np.flatnonzero(nodes)

    def offenders(self, test: Test) -> InvalidEdges | None:
        given = self.given
        guilty = test(self.weights) & (given.sources != given.targets)
        if not guilty.any():
            return None
        first = int(guilty.argmax())
        weight = self.weights[first]
        if given.weights is not None and not np.isfinite(weight):
            weight = given.weights[first]
        ends = int(given.sources[first]), int(given.targets[first])
        return InvalidEdges(*ends, format_value(weight), int(np.count_nonzero(guilty)))

    def without(self, test: Test) -> RawEdges:
        return self.like(self.proper.only(~test(self.proper.floats)))

    def mapped(self, change: Change) -> RawEdges:
        return self.like(self.proper.with_weights(change(self.proper.floats)))

    def merged(self, rule: Merge) -> RawEdges:
        return self._merge(self.proper, rule) if self.has_repeats() else self

    def undirected(self, rule: Merge | None) -> RawEdges:
        edges = replace(self.proper, directed=False)
        if rule is None:
            return self.like(edges.only(edges.sources < edges.targets))
        return self._merge(edges, rule)

    def as_arcs(self) -> RawEdges:
        edges = self.proper
        sources, targets = np.concatenate(
            [[edges.sources, edges.targets], [edges.targets, edges.sources]], axis=1
        )
        return self.like(Edges(self.size, sources, targets, np.tile(edges.floats, 2), True))

    def validated(self, info: GraphInfo) -> Graph:
        return Graph(info, replace(self.proper, directed=info.directed, zero_is_edge=True))

    def _merge(self, edges: Edges, rule: Merge) -> RawEdges:
        return self.like(interruptibly(partial(_merged, edges.upwards(), rule), len(edges.sources)))


def _merged(edges: Edges, rule: Merge) -> Edges:
    """Return one edge for each distinct pair, sorted."""
    from scipy.sparse import csr_matrix

    weights = edges.floats
    sums = csr_matrix((weights, (edges.sources, edges.targets)), shape=(edges.size,) * 2)
    if rule == "sum" or sums.nnz == len(weights):
        merged = sums.data
    elif weights.min() == weights.max():
        merged = weights[: sums.nnz]
    else:
        numbers = edges.pair_numbers()
        order = np.argsort(numbers, kind="stable")
        weights, starts = weights[order], np.flatnonzero(np.diff(numbers[order], prepend=-1))
        least, most = np.minimum.reduceat(weights, starts), np.maximum.reduceat(weights, starts)
        merged = least if rule == "min" else most
        if rule == "mean":
            counts = np.diff(starts, append=len(weights))
            # Dividing first cannot overflow, and clipping keeps the mean of equal weights exact.
            with np.errstate(all="ignore"):
                means = np.add.reduceat(weights / np.repeat(counts, counts), starts)
            merged = np.clip(means, least, most)
    return replace(
        edges, sources=row_of_each_entry(sums.indptr), targets=sums.indices, weights=merged
    )
