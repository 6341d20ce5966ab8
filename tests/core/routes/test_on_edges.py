"""The triangles on each edge, against the literal sums."""

import math

import numpy as np
import pytest

import wclust
from hosts import assert_close, build, random_edges
from wclust_core._engine import Edges, edge_values, resolve_options, validate

# Each column's triangle term is this power of the product of the three weights.
POWERS = {
    "triangles": 2 / 3,
    "triangles_zhang": 1,
    "triangles_onnela": 1 / 3,
    "triangles_binary": 0,
}


def compute_columns(edges, directed, **options):
    """Return the validated edges, and their columns for all methods."""
    sources, targets, weights = map(np.array, zip(*edges, strict=True))
    settings = resolve_options(options)
    size = max(*sources, *targets) + 1
    graph = validate(Edges(size, sources, targets, weights, directed), settings)
    return graph.edges(), edge_values(graph, "all", settings)


def test_radicchis_coefficient(route):
    pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (3, 4)]
    _, columns = compute_columns([(v, u, u) for u, v in reversed(pairs)], False, undefined=math.nan)
    assert columns["triangles_binary"].tolist() == [2, 1, 1, 1, 1, 0]
    assert_close(columns["edge_clustering"], [1.5, 2, 1, 2, 1, math.nan])


@pytest.mark.parametrize("directed", [False, True])
def test_intensities_on_wide_weights_and_uneven_degrees(route, directed):
    listed = [(u, v, w) for u, v, w in random_edges(25, 0.8, directed, sigma=30) if u * v < 70]
    edges, columns = compute_columns(listed, directed, threads=3)
    matrix = build("numpy", listed, directed)
    for name, power in POWERS.items():
        terms = (matrix / matrix.max()) ** power * (matrix > 0)
        symmetric = terms + terms.T if directed else terms
        assert_close(columns[name], (terms * (symmetric @ symmetric))[edges.sources, edges.targets])
    at_nodes = sum(
        np.bincount(end, columns["triangles"], 25) for end in (edges.sources, edges.targets)
    )
    assert_close(at_nodes, 2 * wclust.triangles(matrix))
    joined = (matrix + matrix.T > 0).astype(int)
    most_triangles = (
        np.minimum.outer(joined.sum(0), joined.sum(0))[edges.sources, edges.targets] - 1
    )
    assert_close(
        columns["edge_clustering"],
        ((joined @ joined)[edges.sources, edges.targets] + 1) / most_triangles,
    )
