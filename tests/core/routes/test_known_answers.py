"""Small inputs with known answers, each standing for a fault seen in other libraries."""

import math

import numpy as np
import pytest

import wclust
from hosts import MATRIX_HOSTS, PAW, TRI, as_list, build

pytestmark = pytest.mark.usefixtures("route")


def about(expected):
    return pytest.approx(expected, abs=5e-7)


def clustering(graph, **options):
    return as_list(wclust.clustering(graph, **options))


def triangle(*weights):
    """Return the edges 01, 02 and 12 with these weights."""
    return [(u, v, w) for (u, v, _), w in zip(TRI, weights, strict=True)]


@pytest.mark.parametrize(
    ("method", "local", "overall", "closure"),
    [
        ("binary", [1 / 3, 1, 1, 0], 0.6, [1, 2 / 3, 2 / 3, 0]),
        ("continuous", [0.190744, 0.5, 0.707107, 0], 0.346546, [0.585786, 0.353553, 0.343146, 0]),
        ("zhang", [2 / 11, 0.5, 1, 0], 6 / 17, [2 / 3, 1 / 3, 4 / 13, 0]),
        ("onnela", [1 / 6, 0.5, 0.5, 0], 0.3, [1 / 2, 1 / 3, 1 / 3, 0]),
        ("barrat", [6 / 13, 1, 1, 0], 2 / 3, None),
        ("holme", [16 / 169, 0.16, 4 / 9, 0], 0.156863, None),
        ("miyajima", [0.242915, 7 / 9, 1, 0], 0.509298, None),
    ],
)
def test_every_method_on_a_triangle_with_a_tail(host, method, local, overall, closure):
    graph = build(host, PAW)
    assert clustering(graph, method=method) == about(local)
    assert wclust.global_clustering(graph, method=method) == about(overall)
    if closure:
        assert as_list(wclust.closure(graph, method=method)) == about(closure)
    else:
        with pytest.raises(wclust.InputError, match="defines no closure"):
            wclust.closure(graph, method=method)


def test_weights_are_scaled(host):
    assert clustering(build(host, triangle(50, 50, 50))) == [1, 1, 1]


def test_a_fixed_scale_is_kept(host):
    graph = build(host, triangle(0.5, 0.5, 0.5))
    assert clustering(graph, method="onnela", max_weight=1) == about([0.5] * 3)


@pytest.mark.parametrize("loop", [8, -8, math.nan, math.inf])
def test_a_loop_is_ignored(host, loop):
    assert clustering(build(host, [*TRI, (0, 0, loop)])) == [1, 1, 1]


def test_parallel_edges_are_merged(host):
    graph = build(host, [*TRI, (0, 1, 1), (1, 0, 1)])
    assert clustering(graph, method="binary") == [1, 1, 1]
    assert clustering(graph, weight=None) == [1, 1, 1]
    assert clustering(graph, method="onnela") == about([0.480750] * 3)


@pytest.mark.parametrize(
    ("combine", "value"), [("mean", 0.908560), ("sum", 0.763143), ("min", 0.793701), ("max", 1)]
)
def test_arcs_are_merged_before_powers(host, combine, value):
    graph = build(host, [(0, 1, 1), (1, 0, 0.5), (0, 2, 1), (1, 2, 1)], directed=True)
    assert clustering(graph, method="onnela", directed=False, combine=combine) == about([value] * 3)


def test_a_tiny_weight_does_not_cancel_in_the_denominator(host):
    graph = build(host, triangle(1, 1e-40, 1))
    assert wclust.clustering(graph, 0, method="zhang") == 1
    assert wclust.clustering(graph, 0) == pytest.approx(2.154435e-7, rel=1e-6)


@pytest.mark.parametrize(
    ("method", "value"), [("continuous", 1), ("zhang", 1), ("onnela", 1 / 3), ("barrat", 1 / 2)]
)
@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_a_zero_weight_is_an_edge_only_in_a_graph(host, method, value, zero):
    graph = build(host, [*TRI, (0, 3, zero)])
    assert wclust.clustering(graph, 0, method=method) == about(1 if host in MATRIX_HOSTS else value)


def test_all_weights_zero(host):
    with np.errstate(all="raise"):
        assert clustering(build(host, triangle(0, 0, 0))) == [0, 0, 0]


def test_signed_weights(host):
    graph = build(host, [*triangle(1, 0.5, -0.25), (0, 3, -0.125)])
    assert clustering(graph, method="onnela", negative="signed") == about([-1 / 6, -0.5, -0.5, 0])
    assert clustering(graph, method="zhang", negative="signed") == about([-2 / 11, -0.5, -1, 0])
    assert wclust.global_clustering(graph, method="zhang", negative="signed") == about(-6 / 17)


def test_the_largest_weight_is_negative(host):
    graph = build(host, triangle(0.1, -0.8, -0.8))
    assert clustering(graph, method="onnela", negative="signed") == about([0.5] * 3)


def test_undefined_is_not_zero(host):
    graph = build(host, [*TRI, (0, 3, 1), (3, 4, 1)])
    assert wclust.average_clustering(graph) == about(7 / 15)
    assert wclust.average_clustering(graph, undefined=math.nan) == about(7 / 12)
    assert wclust.global_clustering(graph) == about(1 / 2)
    assert clustering(graph, undefined=-1)[3:] == [0, -1]


@pytest.mark.parametrize(
    ("mode", "values"),
    [
        ("total", [0.5, 0.5, 0.5]),
        ("fan-out", [0.5, 0, 0]),
        ("middleman", [0, 1, 0]),
        ("fan-in", [0, 0, 0.5]),
        ("cycle", [0, 0, 0]),
    ],
)
def test_modes_of_a_feed_forward_triangle(host, mode, values):
    assert clustering(build(host, TRI, directed=True), mode=mode, directed=True) == values


def test_directed_closure(host):
    arcs = [(0, 1), (1, 0), (0, 2), (1, 2), (2, 3), (3, 0), (1, 4), (4, 2)]
    graph = build(host, [(u, v, 1) for u, v in arcs], directed=True)
    expected = {
        ("cycle-out", "oo-i"): [1 / 3, 0, 1, 1 / 2, 0],
        ("fan-out", "oo-o"): [1 / 3, 2 / 3, 0, 0, 0],
        ("cycle-in", "ii-o"): [1, 0, 1 / 4, 1 / 3, 0],
        ("fan-in", "ii-i"): [0, 0, 3 / 4, 0, 0],
        ("oi-o",): [1 / 2, 2 / 3, 0, 0, 0],
        ("oi-i",): [1 / 2, 1 / 3, 0, 0, 1 / 2],
        ("io-o",): [1 / 2, 1, 0, 0, 1 / 2],
        ("io-i",): [0, 0, 1, 0, 0],
        ("total",): [3 / 8, 3 / 8, 1 / 2, 1 / 6, 1 / 6],
    }
    for names, values in expected.items():
        for mode in names:
            assert as_list(wclust.closure(graph, mode=mode)) == about(values), mode


def test_a_misspelt_weight_name(graph_host):
    with pytest.raises(wclust.InputError, match="Did you mean 'weight'"):
        wclust.clustering(build(graph_host, PAW), weight="wieght")


@pytest.mark.parametrize("host", MATRIX_HOSTS)
def test_a_diagonal_is_ignored_and_left_unchanged(host):
    matrix = build(host, [*triangle(0.5, 0.5, 0.5), (0, 0, 1), (1, 1, 1), (2, 2, 1)])
    assert clustering(matrix) == [1, 1, 1]
    assert np.diagonal(matrix.toarray() if host == "scipy" else matrix).tolist() == [1, 1, 1]
