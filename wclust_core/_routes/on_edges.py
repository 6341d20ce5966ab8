"""The triangles on each edge: by matrix products here, or by kernels in `sparse.on_edges`."""

from __future__ import annotations

from collections.abc import Iterable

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
from .protocol import EdgeSums


def edge_values(
    graph: Graph, methods: str | Iterable[str], settings: Settings
) -> dict[str, Floats]:
    """Return the columns of an edge table, in the order of `graph.edges()`.

    An arc gets the intensity of each directed triangle that it is part of. Radicchi's
    coefficient, `edge_clustering`, ignores direction and weight.
    """
    # The methods that define closure are those whose triangle term is the same at every corner.
    wanted = select_coefficients(methods, "total", only="closure")
    warn_of_underflow(graph.info, wanted)
    edges = graph.edges()
    factors = [coefficient.method.triangle for coefficient in wanted]
    # Naming no coefficient leaves bit sets out of the estimate: they count only at nodes.
    if prefers_dense(graph, (), settings):
        sums = _sum_by_products(edges, factors, graph.info.scale)
    else:
        from .sparse.on_edges import sum_on_edges  # Loads numba.

        sums = sum_on_edges(graph, edges, factors, settings)

    columns = {
        coefficient.name.replace("closure", "triangles"): intensity
        for coefficient, intensity in zip(wanted, sums.intensities, strict=True)
    }
    with np.errstate(divide="ignore"):
        radicchi = (sums.shared_neighbours + 1) / (sums.lower_degree - 1)
    radicchi[sums.lower_degree == 1] = settings.undefined
    columns["edge_clustering"] = radicchi
    return columns


def _sum_by_products(edges: Edges, factors: list[Factor], scale: float) -> EdgeSums:
    joined = np.minimum(_build_symmetric_matrix(edges, presence(edges.floats, scale)), 1.0)
    degrees = joined.sum(axis=1)
    lower_degree = np.minimum(degrees[edges.sources], degrees[edges.targets])
    intensities = []
    with single_threaded_blas(), np.errstate(under="ignore"):
        for factor in factors:
            values = factor(edges.floats, scale)
            paths = _sum_two_step_paths(_build_symmetric_matrix(edges, values), edges)
            intensities.append(values * paths + 0.0)  # Adding zero turns -0.0 into 0.0.
        return EdgeSums(intensities, _sum_two_step_paths(joined, edges), lower_degree)


def _build_symmetric_matrix(edges: Edges, values: Floats) -> Floats:
    """Return the matrix in which each pair of nodes has the sum of its arcs' values."""
    matrix = np.zeros((edges.size, edges.size))
    matrix[edges.sources, edges.targets] = values
    matrix[edges.targets, edges.sources] += values
    return matrix


def _sum_two_step_paths(matrix: Floats, edges: Edges) -> Floats:
    return np.asarray((matrix @ matrix.T)[edges.sources, edges.targets])
