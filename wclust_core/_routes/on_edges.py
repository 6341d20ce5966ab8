"""The triangles on each edge."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from .._model.arrays import Floats
from .._model.definitions import select_coefficients
from .._model.edges import Edges
from .._model.factors import Factor, presence
from .._model.graph import Graph
from .._model.options import Settings
from .._runtime.blas import single_threaded_blas
from .costs import prefers_dense
from .measures import warn_of_underflow


def edge_values(
    graph: Graph, methods: str | Iterable[str], settings: Settings
) -> dict[str, Floats]:
    """Return the columns of an edge table, in the order of `graph.edges()`.

    An arc gets the intensity of each directed triangle that it is part of. Radicchi's
    coefficient ignores direction and weight.
    """
    wanted, edges = select_coefficients(methods, "total", only="closure"), graph.edges()
    warn_of_underflow(graph.info, wanted)
    factors, scale = [each.method.triangle for each in wanted], graph.info.scale
    if prefers_dense(graph, (), settings):  # Edges are never counted by bit sets.
        intensities, shared, lower_degree = _by_products(edges, factors, scale)
    else:
        from .sparse.on_edges import by_marking  # Loads numba.

        intensities, shared, lower_degree = by_marking(graph, edges, factors, settings)
    names = (each.name.replace("closure", "triangles") for each in wanted)
    with np.errstate(divide="ignore"):
        radicchi = (shared + 1) / (lower_degree - 1)
    radicchi[lower_degree == 1] = settings.undefined
    return {**dict(zip(names, intensities, strict=True)), "edge_clustering": radicchi}


def _by_products(
    edges: Edges, factors: list[Factor], scale: float
) -> tuple[list[Floats], Floats, Floats]:
    """Return for each edge each factor's intensity, its shared neighbours and its lower degree."""
    both_ways = partial(_both_ways, edges)
    joined = np.minimum(both_ways(presence(edges.floats, scale)), 1.0)
    with single_threaded_blas(), np.errstate(under="ignore"):
        intensities = [
            own * _paths(both_ways(own), edges) + 0.0
            for own in (factor(edges.floats, scale) for factor in factors)
        ]
        degrees = joined.sum(axis=1)
        lower = np.minimum(degrees[edges.sources], degrees[edges.targets])
        return intensities, _paths(joined, edges), lower


def _both_ways(edges: Edges, values: Floats) -> Floats:
    matrix = np.zeros((edges.size, edges.size))
    matrix[edges.sources, edges.targets] = values
    matrix[edges.targets, edges.sources] += values
    return matrix


def _paths(matrix: Floats, edges: Edges) -> Floats:
    return np.asarray((matrix @ matrix.T)[edges.sources, edges.targets])
