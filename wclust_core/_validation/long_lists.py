"""The edges of a large graph, surveyed by kernels that leave the adjacency as they go."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .._model.arrays import Array, as_read_only, row_blocks
from .._model.edges import Edges
from .._model.graph import Adjacency, Graph, GraphInfo, WeightRange, bits_to_float
from .._model.numbers import NUMERIC_KINDS, as_floats
from .._model.options import Merge
from .._runtime.threads import thread_each, thread_map
from .direction import FEW
from .edge_lists import RawEdges
from .raw_weights import Asymmetry, Change, Test, WeightSummary, combined
from .scan import scan
from .sorting import CountingSort
from .sparse_matrices import compressed_arrays, matrix_edges

_SAMPLED = 20_000


class LongList(RawEdges):
    def like(self, edges: Edges) -> RawEdges:
        return LongList(edges, self.threads)

    @cached_property
    def _counted(self) -> CountingSort:
        return CountingSort(self.given.with_weights(self.weights), self.threads)

    @cached_property
    def _sorted(self) -> tuple[Adjacency, bool]:
        plain = _positive_extent(*self._counted.bounds)
        return (self._counted if plain else CountingSort(self.proper, self.threads)).adjacency()

    @cached_property
    def summary(self) -> WeightSummary:
        weight_range, loops = _positive_extent(*self._counted.bounds), self._counted.loops
        if weight_range is None or (loops and not self.given.zero_is_edge):
            return super().summary
        return WeightSummary(weight_range, len(self.weights) - loops, loops)

    def has_repeats(self) -> bool:
        return self._sorted[1]

    def asymmetry(self, tolerance: float) -> Asymmetry:
        indptr, _, outgoing, incoming = adjacency = self._sorted[0]
        assert incoming is not None
        # A sample shows most digraphs for what they are, and estimates their shares well enough.
        step = 1 + len(outgoing) // _SAMPLED
        sample = Asymmetry.of(outgoing[::step], incoming[::step], tolerance)
        if step == 1 or sample.far > 2 * FEW * sample.arcs:
            return sample
        parts = map(adjacency.entries, row_blocks(indptr))
        return Asymmetry.across(Asymmetry.of(outgoing[at], incoming[at], tolerance) for at in parts)

    def undirected(self, rule: Merge | None) -> RawEdges:
        indptr, neighbours, outgoing, incoming = rows = self._sorted[0]
        if rule is None or incoming is None:
            return SymmetricRows(
                Adjacency(indptr, neighbours, outgoing, None),
                self.summary.weight_range,
                self.threads,
                False,
            )
        both = np.empty(len(outgoing))

        def combine(block: tuple[int, int]) -> None:
            at = rows.entries(block)
            both[at] = combined(outgoing[at], incoming[at], rule)

        thread_each(combine, row_blocks(indptr), self.threads)
        if not both.all():  # Only a list knows whether a zero is an edge.
            return super().undirected(rule)
        rows = Adjacency(indptr, neighbours, as_read_only(both, np.float64), None)
        return SymmetricRows(rows, _extent(rows, self.threads), self.threads, False)

    def validated(self, info: GraphInfo) -> Graph:
        return Graph(info, self._sorted[0])


class SymmetricRows(LongList):
    """A symmetric matrix that is an adjacency already. Its edges are listed only if need be."""

    def __init__(
        self, rows: Adjacency, weight_range: WeightRange, threads: int, directed: bool | None
    ) -> None:
        self.size, self.directed, self.weighted = len(rows.indptr) - 1, directed, True
        self.threads, self._sorted = threads, (rows, False)
        self.summary = WeightSummary(
            weight_range, len(rows.neighbours) // (1 if directed is None else 2), 0
        )

    @cached_property
    def given(self) -> Edges:  # type: ignore[override]
        rows = self._sorted[0]
        listed = rows if self.directed is False else rows._replace(incoming=rows.outgoing)
        return replace(listed.edges(), directed=self.directed, zero_is_edge=False)

    def asymmetry(self, tolerance: float) -> Asymmetry:
        return Asymmetry()

    def without(self, test: Test) -> RawEdges:
        indptr, neighbours, weights, _ = self._sorted[0]
        kept = np.flatnonzero(~test(weights))
        indptr = as_read_only(np.searchsorted(kept, indptr.view(np.int64)), np.uint64)
        return self._with(
            indptr, as_read_only(neighbours.take(kept), np.uint32), weights.take(kept)
        )

    def mapped(self, change: Change) -> RawEdges:
        indptr, neighbours, weights, _ = self._sorted[0]
        return self._with(indptr, neighbours, change(weights))

    def _with(self, indptr: Array, neighbours: Array, weights: Array) -> RawEdges:
        rows = Adjacency(indptr, neighbours, as_read_only(weights, np.float64), None)
        return SymmetricRows(rows, _extent(rows, self.threads), self.threads, self.directed)

    def validated(self, info: GraphInfo) -> Graph:
        rows = self._sorted[0]
        return Graph(info, rows._replace(incoming=rows.outgoing) if info.directed else rows)


def found_matrix(matrix: Any, threads: int) -> RawEdges:
    """Share the arrays of a tidy, symmetric matrix, and list any other's entries."""
    if matrix.format in ("csr", "csc") and matrix.dtype.kind in NUMERIC_KINDS:
        indptr, indices, data = compressed_arrays(matrix)
        if len(data) and (
            indices.dtype == np.int32 or 0 <= indices.min() <= indices.max() < len(indptr)
        ):
            neighbours = as_read_only(indices, np.int32).view(np.uint32)
            rows = Adjacency(
                as_read_only(indptr, np.uint64),
                neighbours,
                as_read_only(as_floats(data), np.float64),
                None,
            )
            arrays = rows.indptr, neighbours, rows.outgoing.view(np.uint64)
            parts = thread_map(lambda at: scan(*arrays, *at), row_blocks(rows.indptr), threads)
            tidy, least, most, imbalance = zip(*parts, strict=True)
            weight_range = _positive_extent(min(least), max(most))
            if all(tidy) and sum(imbalance) % 2**64 == 0 and (weight_range or rows.outgoing.all()):
                return SymmetricRows(rows, weight_range or _extent(rows, threads), threads, None)
    return LongList(matrix_edges(matrix), threads)


def _extent(rows: Adjacency, threads: int) -> WeightRange:
    parts = [rows.outgoing[rows.entries(block)] for block in row_blocks(rows.indptr)]
    return WeightRange.across(thread_map(WeightRange.of, parts, threads))


def _positive_extent(least: int, most: int) -> WeightRange | None:
    """Read bounds on the weights' bits, in which negative weights and NaN lie above infinity."""
    lowest, largest = bits_to_float(int(least)), bits_to_float(int(most))
    return WeightRange(lowest, largest, lowest) if 0 < lowest <= largest < math.inf else None
