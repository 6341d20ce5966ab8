"""Shortest paths, where an edge's length is the scale over its absolute weight."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._model.edges import Edges
from .._model.errors import InputError
from .._model.factors import reciprocal
from .._model.graph import Graph, make_graph
from .._runtime.threads import checkpoint

# Path lengths start from at most this many nodes, drawn at random in a larger graph.
_PATH_SOURCES = 1000
_SOURCES_AT_ONCE = 8


def _lengths(graph: Graph) -> Any:
    """Return the edges' lengths. An edge of weight zero is no path."""
    from scipy.sparse import csr_matrix

    edges = graph.unsorted_edges()
    lengths = reciprocal(edges.floats, graph.info.scale)
    edges = edges.with_weights(lengths).only(np.isfinite(lengths))
    return csr_matrix((edges.weights, (edges.sources, edges.targets)), (edges.size,) * 2)


def largest_component(graph: Graph) -> Graph:
    """Return the most nodes that can all reach each other, as a graph of their own."""
    from scipy.sparse.csgraph import connected_components

    parts = connected_components(_lengths(graph), graph.info.directed, connection="strong")[1]
    sizes = np.bincount(parts, minlength=1)
    if sizes.max() < 3:
        raise InputError(
            "No three nodes can all reach each other, so there is no path length to compare. "
            "If the graph is directed, try `directed=False`."
        )
    inside, edges = parts == sizes.argmax(), graph.edges()
    edges, place = edges.only(inside[edges.sources] & inside[edges.targets]), np.cumsum(inside) - 1
    ends = place[edges.sources], place[edges.targets]
    return make_graph(Edges(int(sizes.max()), *ends, edges.weights, edges.directed), graph.info)


def mean_length(graph: Graph, rng: np.random.Generator) -> float:
    """Average over the pairs that have a path."""
    from scipy.sparse.csgraph import dijkstra

    lengths = _lengths(graph)
    lengths = lengths if graph.info.directed else lengths + lengths.T
    sources = rng.permutation(graph.info.nodes)[:_PATH_SOURCES]
    total = pairs = 0.0
    for start in range(0, len(sources), _SOURCES_AT_ONCE):
        checkpoint()
        distances = dijkstra(lengths, indices=sources[start : start + _SOURCES_AT_ONCE])
        reached = distances[np.isfinite(distances) & (distances > 0)]
        total, pairs = total + float(reached.sum()), pairs + len(reached)
    return total / pairs if pairs else math.nan
