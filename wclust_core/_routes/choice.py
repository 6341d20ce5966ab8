"""From any input, through the gate, to the route that suits it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from .._model.arrays import Floats
from .._model.definitions import Coefficient
from .._model.edges import Edges
from .._model.errors import InputError, NodeNamer
from .._model.graph import Graph, GraphInfo
from .._model.options import Settings
from .._validation import Matrix, validate_any
from .costs import needs_pairs, prefers_dense
from .dense.route import DenseRoute
from .protocol import Route


def prepare_route(
    source: Any,
    wanted: Sequence[Coefficient],
    settings: Settings,
    name: NodeNamer = str,
    weighted: bool = True,
) -> Route:
    """Check `Edges` or a matrix, and return a route that can compute `wanted` on it."""
    return choose_route(validate_any(source, settings, name, weighted, wanted), wanted, settings)


def choose_route(graph: Graph | Matrix, wanted: Sequence[Coefficient], settings: Settings) -> Route:
    """Choose by cost, among the routes that can compute `wanted`."""
    in_blocks = isinstance(graph, Matrix) and not graph.tiles.in_memory
    if in_blocks and needs_pairs(wanted):
        raise InputError(
            "Method 'miyajima' is no matrix product, so it cannot be worked in blocks. Leave it "
            "out, or hold the matrix in memory: load it, or for a mapped file raise `memory`."
        )
    if in_blocks or prefers_dense(graph, wanted, settings):
        return DenseRoute.of(graph, settings)
    from .sparse.route import SparseRoute  # Loads numba.

    return SparseRoute.of(graph if isinstance(graph, Graph) else graph.graph(), settings)


def make_reweigher(
    graph: Graph, wanted: Sequence[Coefficient], settings: Settings
) -> Callable[[Floats], Route]:
    """Prepare a structure once, for routes that differ in the weights on `graph.edges()`."""
    if prefers_dense(graph, wanted, settings):
        return partial(_dense_route, graph.edges(), graph.info, settings)
    from .sparse.route import SparseReweigher

    return SparseReweigher(graph, settings)


def _dense_route(edges: Edges, info: GraphInfo, settings: Settings, weights: Floats) -> Route:
    return DenseRoute.of(Graph(info, edges.with_weights(weights)), settings)
