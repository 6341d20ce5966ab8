"""Missing weights, counted pairs, negative edges alone, and options with nothing to act on."""

import math
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
from hosts import PAW, TRI, as_list, assert_close, build
from wclust import InputError, InputWarning
from wclust_core._model.errors import unknown_choice_error

pytestmark = pytest.mark.filterwarnings("error::wclust.InputWarning")


def values(graph, **options):
    return wclust.table(graph, methods="all", **options).to_numpy()


def test_a_missing_weight_is_refused_or_dropped(host, route):
    graph = build(host, [*PAW, (1, 3, math.nan)])
    with pytest.raises(InputError, match='missing="drop"'):
        wclust.clustering(graph)
    assert_close(values(graph, missing="drop"), values(build(host, PAW)))


@pytest.mark.parametrize("gap", [None, pd.NA, np.ma.masked, "n/a", "NA"], ids=repr)
def test_every_kind_of_missing_value_is_dropped(gap, route):
    graph = nx.Graph()
    graph.add_weighted_edges_from([*PAW, (1, 3, gap)])
    matrix = build("numpy", PAW).astype(object)
    matrix[1, 3] = matrix[3, 1] = gap
    for network in (graph, matrix):
        assert_close(values(network, missing="drop"), values(build("numpy", PAW)))


@pytest.mark.parametrize("bad", [math.inf, "2", "strong", 1j, 10**400], ids=lambda x: repr(x)[:9])
def test_an_invalid_weight_is_not_dropped_as_missing(bad):
    graph = build("networkx", [*PAW, (1, 3, bad), (2, 3, math.nan)])
    matrix = build("numpy", PAW).astype(object)
    matrix[1, 3], matrix[0, 3] = bad, None
    for network in (graph, matrix):
        with pytest.raises(InputError, match=r"Edge \(1, 3\) has weight .* finite real"):
            wclust.clustering(network, missing="drop")


def test_a_node_with_no_data_is_nan_and_left_out_of_averages(host, route):
    graph = build(host, [*PAW[:3], *((node, 3, math.nan) for node in range(3))])
    expected = [8**-0.5, 0.5, 2**-0.5]
    assert_close(as_list(wclust.clustering(graph, missing="drop")), [*expected, math.nan])
    assert_close(wclust.average_clustering(graph, missing="drop"), np.mean(expected))
    assert math.isnan(wclust.average_clustering(graph, 3, missing="drop"))
    assert math.isnan(wclust.triangles(graph, 3, missing="drop"))


@pytest.mark.parametrize("half", [False, True])
def test_a_zero_in_an_array_is_data(route, half):
    matrix = build("numpy", TRI, size=5)
    matrix[3, :] = matrix[:, 3] = math.nan
    matrix = np.ma.masked_invalid(np.triu(matrix) if half else matrix)
    assert_close(wclust.clustering(matrix, missing="drop", directed=False), [1, 1, 1, math.nan, 0])


def test_counting_parallel_edges(graph_host, route):
    listed = [(u, v, 0.3) for u, v, times in PAW for _ in range(times)]
    expected = values(build(graph_host, PAW))
    assert_close(values(build(graph_host, listed), parallel="count"), expected)
    assert_close(values(build(graph_host, listed), parallel="count", weight=None), expected)
    arcs = [(u, v, w) if index % 3 else (v, u, w) for index, (u, v, w) in enumerate(listed)]
    assert_close(values(build(graph_host, arcs, True), parallel="count", directed=False), expected)


def test_negative_edges_alone(host, route):
    graph = build(host, [*((u, v, -w) for u, v, w in PAW), (1, 3, 20), (2, 3, 0)])
    assert_close(values(graph, negative="only"), values(build(host, PAW)))


@pytest.mark.parametrize("host", ["numpy", "scipy", "pandas"])
def test_negative_applies_to_a_matrix_even_with_weight_none(host, route):
    graph = build(host, [*PAW, (1, 3, -1), (2, 3, -1)])
    assert_close(wclust.clustering(graph, weight=None, negative="drop"), [1 / 3, 1, 1, 0])
    assert_close(wclust.triplets(graph, weight=None, negative="only"), [0, 0, 0, 1])


def test_the_hcp_matrix_without_its_negative_entries(data):
    network = wclust.read(data / "HCP_169949_median_schaefer_400.csv")
    mean = wclust.average_clustering(network, weight=None, negative="drop")
    assert mean == pytest.approx(0.924878, abs=1e-6)


@pytest.mark.parametrize(
    "option",
    [
        {"negative": "drop"}, {"negative": "only"}, {"negative": "signed"}, {"missing": "drop"},
        {"max_weight": 9}, {"parallel": "min"}, {"combine": "sum"}, {"default_weight": 1},
    ],
    ids=str,
)  # fmt: skip
def test_an_option_that_needs_the_weights_warns_without_them(graph_host, option):
    graph = build(graph_host, [*PAW[:3], (0, 3, -1)])
    with pytest.warns(InputWarning, match=f'`{next(iter(option))}`.*method "binary"') as caught:
        assert_close(as_list(wclust.clustering(graph, weight=None, **option)), [1 / 3, 1, 1, 0])
    assert [warning.filename for warning in caught] == [__file__]


def test_a_graph_that_has_no_weights_takes_options_without_a_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert wclust.clustering(nx.complete_graph(3), 0, negative="drop", max_weight=5) == 1


@pytest.mark.parametrize(
    ("value", "hint"),
    [
        ("Degree", " Did you mean 'degrees'?"),
        ("configuration", " Did you mean 'degrees'?"),
        ("connections", ""),
        ("shuffle", ""),  # A synonym of something that is no choice here.
    ],
)
def test_an_unknown_choice_gets_only_a_close_suggestion(value, hint):
    synonyms = {"configuration": "degrees", "shuffle": "weights"}
    error = unknown_choice_error("null", value, ["degrees", "correlations"], synonyms)
    assert str(error) == f"Unknown null {value!r}.{hint} Choose from 'degrees', 'correlations'."
