"""Correlation matrices with the data's mean and variance, after Hirschberger, Qi and Steuer."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.edges import Edges
from ..._model.errors import InputError
from ..._model.graph import Graph, make_graph
from ..._runtime.blas import single_threaded_blas
from ..._validation import validate
from ..cuts import DensityCutter
from ..evaluator import make_stream_rng
from ..structure import degrees, possible_edges
from .model import NullModel, Observed

_ROUNDING = 1e-6
# Correlations rounded to two places can have a few exact zeros. A cut matrix has many.
_MOST_ZEROS = 0.1
# Averaging, rounding and missing data leave small negative eigenvalues. This bounds their sum,
# as a share of the trace.
_MOST_NEGATIVE = 0.05


class Correlations(NullModel):
    def __init__(self, observed: Observed, base_seed: int) -> None:
        super().__init__(observed, base_seed)
        signed = observed.signed or observed.graph
        self.settings, self.cut = observed.settings, observed.cut
        self.nodes = np.flatnonzero(degrees(signed))  # A region with no data stays without.
        self.pairs = np.triu_indices(len(self.nodes), 1)
        values = _checked_matrix(signed, self.nodes)[self.pairs]
        self.length, self.centre, self.variance = parameters(values.mean(), values.var())

    def draw(self, number: int) -> Graph:
        info, limit = self.graph.info, self.settings.max_weight
        weights = self.correlations(number)
        if self.settings.negative == "raise" and weights.min() < 0:
            raise InputError(
                "This matrix has no negative weight, but its null has. Say how to treat them: "
                '`negative="drop"`, `negative="absolute"` or `negative="signed"`.'
            )
        sources, targets = (self.nodes[each] for each in self.pairs)
        edges = Edges(info.nodes, sources, targets, weights, directed=False)
        graph = validate(edges, replace(self.settings, max_weight=None, parallel="sum"))
        scale, weight_range = max(graph.info.scale, limit or 0.0), graph.info.weight_range
        if self.cut:
            graph = DensityCutter(graph, "keep", 0).strongest(info.edges)
        return make_graph(graph.edges(), replace(info, scale=scale, weight_range=weight_range))

    def correlations(self, number: int) -> Floats:
        """Draw the correlations of the pairs above the diagonal."""
        rng, size = make_stream_rng(self.base_seed, number), len(self.nodes)
        # XX' is unchanged by a rotation of X's columns that leaves all their mean in the first.
        # Bartlett's triangle stands in for the others where they outnumber the nodes.
        free = self.length - 1
        if free > size:
            noise = np.tril(rng.standard_normal((size, size)), -1)
            np.fill_diagonal(noise, np.sqrt(rng.chisquare(float(free) - np.arange(size))))
        else:
            noise = rng.standard_normal((size, free))
        shared = rng.normal(self.centre * math.sqrt(self.length / self.variance), 1, size)
        series = np.column_stack([shared, noise])
        series /= np.linalg.norm(series, axis=1, keepdims=True)
        with single_threaded_blas():
            return np.asarray(np.clip((series @ series.T)[self.pairs], -1, 1))


def parameters(mean: float, variance: float) -> tuple[int, float, float]:
    """Return the length, mean and variance of normal series whose products have these moments."""
    if mean <= 0:
        raise _refusal(f"a positive mean correlation, and this matrix has {mean:.3g}")
    if variance < _ROUNDING**2:
        raise _refusal('weights that differ. To ignore them once drawn, use `methods="binary"`')
    length = max(2, math.floor((1 - mean**2) / variance))
    square = mean / length
    # This is sqrt(square^2 + variance / length) - square, without its cancellation.
    spread = variance / length / (math.sqrt(square**2 + variance / length) + square)
    return length, math.sqrt(square), spread


def _checked_matrix(signed: Graph, nodes: Array) -> Floats:
    info, size = signed.info, len(nodes)
    if info.directed or size < 3:
        raise _refusal("an undirected graph, or a symmetric matrix, of three nodes or more")
    if info.weight_range.largest > 1 + _ROUNDING:
        raise _refusal(
            f"weights from -1 to 1, and one here has size {info.weight_range.largest:g}. If they are "
            "Fisher's z, take their tanh"
        )
    zeros = 1 - info.edges / possible_edges(size, directed=False)
    if zeros > _MOST_ZEROS:
        raise _refusal(
            f"the whole matrix, and {zeros:.0%} of these pairs have no edge. Pass it uncut, and "
            "leave the cutting to `negative` or to a cohort's `densities`"
        )
    edges, matrix = signed.edges(), np.eye(size)
    rows, columns = (np.searchsorted(nodes, end) for end in (edges.sources, edges.targets))
    matrix[rows, columns] = edges.floats
    with single_threaded_blas():
        spectrum = np.linalg.eigvalsh(matrix, "U")
    if -spectrum[spectrum < 0].sum() > _MOST_NEGATIVE * size:
        raise _refusal(
            f"a correlation matrix, and none has an eigenvalue of {spectrum[0]:.3g}, as this does"
        )
    return matrix


def _refusal(need: str) -> InputError:
    return InputError(
        f'`null="correlations"` needs {need}. Other data suit `null="degrees"` or '
        '`null="strengths"`.'
    )
