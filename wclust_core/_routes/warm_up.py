"""Compile the kernels of validation and of the routes ahead of time, by giving each some work."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._model.definitions import select_coefficients
from .._model.edges import Edges
from .._model.graph import SMALL_GRAPH_NODES
from .._model.options import resolve_options
from .._validation import validate
from .choice import prepare_route
from .measures import local_values
from .on_edges import edge_values


def compile_kernels() -> None:
    """Run graphs that between them reach every kernel. A test checks that none is missed."""
    from scipy.sparse import csr_matrix

    from .parts.triangles import compile_joining

    compile_joining()
    rng = np.random.default_rng(0)
    settings = resolve_options({"threads": 2})
    default_coefficients = select_coefficients("continuous", "total")
    all_coefficients = select_coefficients("all", "all")
    nodes = np.arange(SMALL_GRAPH_NODES + 1)

    # Hubs reach the triangle kernels from the middle node, and a ring those from the lowest.
    ring = Edges(len(nodes), nodes, (nodes + 1) % len(nodes), None, directed=False)
    for source in (_make_hubs(rng), ring):
        for directed in (False, True):
            with_direction = replace(settings, directed=directed)
            for wanted in (default_coefficients, all_coefficients):
                local_values(prepare_route(source, wanted, with_direction), wanted, 0.0)
            edge_values(validate(source, with_direction), "continuous", with_direction)

    full = np.add.outer(nodes, nodes)
    for source in (
        _make_random_graph(rng),  # The filter for rare triangles.
        _make_scattered_triangles(rng),  # The breadth-first ranking.
        csr_matrix(full),  # Dense tiles from an adjacency.
        csr_matrix(full > 0),  # Bit sets.
        full[1:, 1:],  # The triplet kernel for a small matrix.
    ):
        route = prepare_route(source, default_coefficients, replace(settings, compiled=True))
        local_values(route, default_coefficients, 0.0)


def _make_hubs(rng: np.random.Generator) -> Any:
    """Return a sparse matrix of a clique of hubs, and many nodes joined to some of the hubs."""
    from scipy.sparse import csr_matrix

    size, hubs = 2500, 200
    joined = np.zeros((size, size), bool)
    joined[:hubs] = rng.random((hubs, size)) < 0.15
    joined[:hubs, :hubs] = True
    upper = csr_matrix(np.triu(joined * rng.random(size), 1))
    return upper + upper.T


def _make_random_graph(rng: np.random.Generator) -> Edges:
    """Return a graph with hardly a triangle, and with several steps of work for each thread."""
    size = 50_000
    sources = np.repeat(np.arange(size), 10)
    # Each of a node's ten targets lies in its own range of distances, so no edge repeats.
    distances = rng.integers(1, 2000, (size, 10)) + 2000 * np.arange(10)
    return Edges(size, sources, (sources + distances.ravel()) % size, None, directed=False)


def _make_scattered_triangles(rng: np.random.Generator) -> Edges:
    """Return many separate cycles of three nodes, with shuffled ids."""
    from .sparse.ranking import BREADTH_FIRST_MIN_NODES

    corners = rng.permutation(3 * BREADTH_FIRST_MIN_NODES // 2).reshape(-1, 3)
    return Edges(corners.size, corners.ravel(), corners[:, [1, 2, 0]].ravel(), None, directed=True)
