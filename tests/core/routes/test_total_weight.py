"""The sum of a graph's weights, which every route must give alike."""

import pytest

from hosts import build, random_edges
from wclust_core._model.definitions import select_coefficients
from wclust_core._model.options import resolve_options
from wclust_core._routes.choice import prepare_route


@pytest.mark.parametrize("layout", ["scipy", "numpy"])
@pytest.mark.parametrize("directed", [False, True])
def test_each_edge_counts_once_by_its_absolute_weight(route, layout, directed):
    edges = [(u, v, w if u % 2 else -w) for u, v, w in random_edges(9, 0.6, directed)]
    matrix = build(layout, [*edges, (0, 0, 5.0)], directed)
    settings = resolve_options({"negative": "signed"})
    prepared = prepare_route(matrix, select_coefficients("continuous", "total"), settings)
    assert prepared.total_weight() == pytest.approx(sum(abs(w) for _, _, w in edges))
