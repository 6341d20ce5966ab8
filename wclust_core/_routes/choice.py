"""Validate an input, and build the route that suits it."""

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
from .costs import needs_pairwise_route, prefers_dense
from .dense.route import DenseRoute
from .protocol import GraphRoute, Route


def prepare_route(
    source: Any,
    wanted: Sequence[Coefficient],
    settings: Settings,
    name: NodeNamer = str,
    weighted: bool = True,
) -> GraphRoute:
    """Validate `Edges` or a matrix, and return a route that can compute `wanted` on it."""
    graph = validate_any(source, settings, name, weighted, wanted)
    return choose_route(graph, wanted, settings)


def choose_route(
    graph: Graph | Matrix, wanted: Sequence[Coefficient], settings: Settings
) -> GraphRoute:
    """Return the quicker of the routes that can compute `wanted`."""
    in_blocks = isinstance(graph, Matrix) and not graph.tiles.in_memory
    if in_blocks and needs_pairwise_route(wanted):
        raise InputError(
            "Method 'miyajima' is no matrix product, so it cannot be computed in blocks. Leave it "
            "out, or hold the matrix in memory: load it, or for a mapped file raise `memory`."
        )
    if in_blocks or prefers_dense(graph, wanted, settings):
        return DenseRoute.from_graph(graph, settings)
    from .sparse.route import SparseRoute  # Loads numba.

    if isinstance(graph, Matrix):
        graph = graph.graph()
    return SparseRoute.from_graph(graph, settings)


def make_reweigher(
    graph: Graph, wanted: Sequence[Coefficient], settings: Settings
) -> Callable[[Floats], Route]:
    """Return a function from new weights, in the order of `graph.edges()`, to a route.

    The work that depends only on where the edges are is done once, here.
    """
    if prefers_dense(graph, wanted, settings):
        return partial(_reweigh_dense, graph.edges(), graph.info, settings)
    from .sparse.route import SparseReweigher  # Loads numba.

    return SparseReweigher(graph, settings)


def _reweigh_dense(edges: Edges, info: GraphInfo, settings: Settings, weights: Floats) -> Route:
    return DenseRoute.from_graph(Graph(info, edges.with_weights(weights)), settings)
