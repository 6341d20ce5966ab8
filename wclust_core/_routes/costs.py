"""Estimates of what each route would cost, from the facts of a graph alone."""

from __future__ import annotations

from collections.abc import Sequence

from .._model.definitions import Coefficient, Form, Method
from .._model.factors import sign
from .._model.graph import Graph, GraphInfo, is_small
from .._model.options import Settings
from .._validation import Matrix

# In nanoseconds, fitted to random graphs. Only their ratios matter.
_BLAS_CUBE, _BLAS_CELL = 0.0085, 14.0
_KERNEL_VISIT, _KERNEL_EDGE, _KERNEL_CALL = 0.68, 35.0, 100_000.0
_WORD, _WORD_EDGE = 0.25, 15.0
_LISTED_CELL = 2.0  # To find an array's edges.
# From this density, rows of bits are quicker than the kernels, and take under 9 bytes an edge.
BIT_SETS_FROM = 0.03


def needs_pairs(wanted: Sequence[Coefficient]) -> bool:
    return any(each.method.form is Form.HARMONIC for each in wanted)


def suits_bit_sets(info: GraphInfo, method: Method) -> bool:
    if info.directed or info.density < BIT_SETS_FROM or method.form is not Form.PRODUCT:
        return False
    weight_range = info.weight_range
    return weight_range.lowest == info.scale or (
        method.triangle is sign and not weight_range.signed
    )


def prefers_dense(graph: Graph | Matrix, wanted: Sequence[Coefficient], settings: Settings) -> bool:
    """Estimate which is quicker: BLAS on every cell, or the kernels on the edges."""
    nodes, density = graph.info.nodes, graph.info.density
    if needs_pairs(wanted):
        return False
    if is_small(nodes) and not settings.compiled:
        return True
    joined = density * (2 - density) if graph.info.directed else density
    if wanted and all(suits_bit_sets(graph.info, each.method) for each in wanted):
        an_edge = _WORD * nodes / 64 + _WORD_EDGE
    else:
        an_edge = _KERNEL_VISIT * joined * nodes / 3 + _KERNEL_EDGE
    kernels = an_edge * joined * nodes**2 / 2
    kernels += _KERNEL_CALL + _LISTED_CELL * nodes**2 * isinstance(graph, Matrix)
    return _BLAS_CUBE * nodes**3 + _BLAS_CELL * nodes**2 < kernels
