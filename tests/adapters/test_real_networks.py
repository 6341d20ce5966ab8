"""Annotations and the paper's figures on real networks, loaded without `wclust.read`."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
from hosts import NEEDS_GRAPH_TOOL, as_list, assert_close, build, forced, node_attribute


def numbered_edges(frame):
    ends, _ = pd.factorize(frame.iloc[:, :2].to_numpy().ravel())
    weights = frame.iloc[:, 2] if frame.shape[1] > 2 else [1.0] * len(frame)
    return list(zip(ends[0::2].tolist(), ends[1::2].tolist(), weights, strict=True))


@pytest.fixture(scope="module")
def mouse(data):
    return numbered_edges(pd.read_csv(data / "mouse_connectome.csv")), True, 426


@pytest.fixture(scope="module")
def astro_ph(data):
    path = data / "astro-ph.gt.gz"
    graph = pytest.importorskip("graph_tool").load_graph(str(path))
    edges = [(int(u), int(v), w) for u, v, w in graph.get_edges([graph.ep.value])]
    return edges, False, 16_706


@pytest.mark.parametrize("network", ["mouse", pytest.param("astro_ph", marks=NEEDS_GRAPH_TOOL)])
def test_every_host_gets_the_same_annotations(request, graph_host, network):
    edges, directed, size = request.getfixturevalue(network)
    graph = build(graph_host, edges, directed, size)
    with forced("sparse"):
        expected = wclust.table(build("scipy", edges, directed, size))
    for name in wclust.annotate(graph):
        assert expected[name].max() > 0
        assert_close(node_attribute(graph, name), expected[name])


def test_both_routes_agree_on_the_mouse(mouse):
    matrix = build("scipy", *mouse)
    options = {"methods": ["continuous", "zhang", "onnela", "barrat", "holme"], "modes": "all"}
    with forced("sparse"):
        expected = wclust.table(matrix, **options)
    assert_close(wclust.table(matrix, **options), expected)


def test_mouse_binary_clustering(mouse):
    values = wclust.clustering(build("scipy", *mouse), method="binary")
    figures = [values.mean(), values.std(), values.min(), values.max()]
    assert np.round(figures, 2).tolist() == [0.43, 0.02, 0.38, 0.49]


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("netscience.gml", 23),
        ("geom.net", 21),
        ("bio-CE-CX.edges", 8),
        ("bio-CE-HT.edges", 2),
        ("bio-HS-HT.edges", 7),
        ("bio-SC-HT.edges", 5),
    ],
)
def test_share_of_nodes_in_exactly_one_triangle(data, name, percent):
    path = str(data / name)
    graph = nx.read_edgelist(path, data=False) if name.endswith("edges") else igraph.read(path)
    counts = as_list(wclust.triangles(graph, weight=None))
    assert round(100 * counts.count(1) / len(counts)) == percent
