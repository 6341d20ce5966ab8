"""Compiling the gate's and the routes' kernels ahead of time, by giving each some work."""

from __future__ import annotations

from dataclasses import replace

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
    from scipy.sparse import csr_matrix

    from .sparse.ranking import SEARCH_FROM_NODES

    rng, size = np.random.default_rng(0), SMALL_GRAPH_NODES + 1
    settings, every = resolve_options({"threads": 2}), select_coefficients("all", "all")
    quick = select_coefficients("continuous", "total")

    # Many nodes that lean on a full core send triangles to the kernels from the middle.
    joined = np.zeros((2500, 2500), bool)
    joined[:200] = rng.random((200, 2500)) < np.where(np.arange(2500) < 200, 1, 0.15)
    hubs = csr_matrix(np.triu(joined * rng.random(2500), 1))
    ring = np.arange(size)
    sparse = Edges(size, ring, (ring + 1) % size, None, directed=False)
    for source in (hubs + hubs.T, sparse):
        for directed in (False, True):
            asked = replace(settings, directed=directed)
            for wanted in (quick, every):
                local_values(prepare_route(source, wanted, asked), wanted, 0.0)
            edge_values(validate(source, asked), "continuous", asked)

    corners = rng.permutation(3 * SEARCH_FROM_NODES // 2).reshape(-1, 3)
    scattered = Edges(corners.size, corners.ravel(), corners[:, [1, 2, 0]].ravel(), None, True)
    full = np.add.outer(ring, ring)
    for source in (scattered, csr_matrix(full), csr_matrix(full > 0), full[1:, 1:]):
        local_values(prepare_route(source, quick, replace(settings, compiled=True)), quick, 0.0)
