"""From any input, through the gate, to the route that suits it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ._arrays import Floats
from ._definitions import Coefficient, Form
from ._dense.gate import admit_array, to_graph
from ._dense.route import DenseRoute
from ._dense.tiles import GraphTiles
from ._edges import Edges, matrix_edges, square_size
from ._errors import InputError, NodeNamer
from ._gate import Graph, admit
from ._numbers import NUMERIC_KINDS
from ._options import Settings
from ._route import Facts, Route
from ._threads import interruptibly

# Up to here BLAS takes less time than loading the compiled kernels, let alone compiling them.
SMALL_GRAPH_NODES = 1000
# From here BLAS is faster than listing triangles, and its tiles cost under 64 bytes an edge.
DENSE_FROM = 0.2
# About as many multiply-adds as BLAS does while the kernels load.
_KERNEL_LOAD_COST = 2e10
# From this many matrices, compiled code saves more time than loading it takes.
LONG_RUN = 200


def is_dask_array(source: object) -> bool:
    return isinstance(source, getattr(sys.modules.get("dask.array"), "Array", ()))


def is_matrix(source: object) -> bool:
    return isinstance(source, np.ndarray) or issparse(source) or is_dask_array(source)


def prepare(
    source: Any,
    wanted: Sequence[Coefficient],
    settings: Settings,
    name: NodeNamer = str,
    weighted: bool = True,
    uses: int = 1,
) -> Route:
    """Check `Edges` or a matrix, and return a route that can compute `wanted` on it.

    `uses` counts the graphs like it that the caller has, which share the kernels' loading.
    """
    if isinstance(source, Edges) or issparse(source):
        graph = _screened(source, settings, name, weighted) or _admit_sparse(
            source, settings, name, weighted
        )
        return route_for(graph, wanted, settings, uses)
    dense = _screened_array(source, settings, weighted, uses) or admit_array(
        source, settings, name, weighted
    )
    if not dense.tiles.in_memory and _needs_pairs(wanted):
        raise InputError(
            "Method 'miyajima' is no matrix product, so it cannot be worked in blocks. Leave it "
            "out, or hold the matrix in memory: load it, or for a mapped file raise `memory`."
        )
    if not dense.tiles.in_memory or _suits_blas(dense.facts, wanted, uses):
        return dense
    return route_for(to_graph(dense), wanted, settings, uses)


def prepare_graph(source: Any, settings: Settings, name: NodeNamer, weighted: bool) -> Graph:
    """Check `Edges` or a matrix, and return it with one stored weight for each edge."""
    if isinstance(source, Edges) or issparse(source):
        return _admit_sparse(source, settings, name, weighted)
    return to_graph(admit_array(source, settings, name, weighted))


def route_for(
    graph: Graph, wanted: Sequence[Coefficient], settings: Settings, uses: int = 1
) -> Route:
    if _suits_blas(graph.facts, wanted, uses):
        return DenseRoute(GraphTiles(graph, settings.threads), graph.facts)
    from ._sparse.route import SparseRoute  # Loads numba.

    return SparseRoute.of(graph, settings)


def reweigher(
    graph: Graph, wanted: Sequence[Coefficient], settings: Settings, uses: int
) -> Callable[[Floats], Route]:
    """Prepare a structure once, for routes that differ in a permutation of its weights."""
    if _suits_blas(graph.facts, wanted, uses):
        return _DenseReweigher(graph, settings.threads)
    from ._sparse.route import SparseReweigher

    return SparseReweigher(graph, settings)


class _DenseReweigher:
    def __init__(self, graph: Graph, threads: int) -> None:
        self.graph, self.threads = graph, threads

    def __call__(self, weights: Floats) -> Route:
        graph = self.graph.with_weights(weights)
        return DenseRoute(GraphTiles(graph, self.threads), graph.facts)


def _needs_pairs(wanted: Sequence[Coefficient]) -> bool:
    return any(each.method.form is Form.HARMONIC for each in wanted)


def _suits_blas(facts: Facts, wanted: Sequence[Coefficient], uses: int) -> bool:
    if _needs_pairs(wanted):
        return False
    small = facts.nodes <= SMALL_GRAPH_NODES and uses * facts.nodes**3 <= _KERNEL_LOAD_COST
    return small or facts.density >= DENSE_FROM


def _screened(source: Any, settings: Settings, name: NodeNamer, weighted: bool) -> Graph | None:
    if getattr(source, "format", None) != "csr" or source.shape[0] <= SMALL_GRAPH_NODES:
        return None
    from ._sparse.screen import screen

    return screen(source, settings, name, weighted)


def _screened_array(
    source: Any, settings: Settings, weighted: bool, uses: int
) -> DenseRoute | None:
    plain = type(source) in (np.ndarray, np.memmap) and source.dtype.kind in NUMERIC_KINDS
    if uses < LONG_RUN or not plain or not weighted or settings.directed:
        return None
    if not 0 < square_size(source.shape) <= SMALL_GRAPH_NODES:
        return None
    from ._dense.compiled import screen_array

    return screen_array(source, settings)


def _admit_sparse(source: Any, settings: Settings, name: NodeNamer, weighted: bool) -> Graph:
    listed = isinstance(source, Edges)

    def run() -> Graph:
        return admit(source if listed else matrix_edges(source), settings, name, weighted)

    entries = len(source.sources) if listed else np.size(getattr(source, "data", ()))
    return interruptibly(run, entries)
