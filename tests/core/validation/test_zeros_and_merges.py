"""The option `zeros`, weights that cancel, two merge rules at once, and a matrix's NaN cells."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import wclust
from files import INPUTS, NO_WARNINGS, values
from hosts import PAW, TRI, as_list, assert_close, build, random_edges
from wclust import InputError, InputWarning

pytestmark = NO_WARNINGS

ZERO_BASE = [(0, 1, 1), (0, 2, 1), (1, 2, 0)]


def binary(graph, **options):
    return as_list(wclust.clustering(graph, method="binary", **options))


def test_zeros_on_a_graph(graph_host, route):
    graph = build(graph_host, ZERO_BASE)
    assert binary(graph) == binary(graph, zeros="keep") == [1, 1, 1]
    assert binary(graph, zeros="drop") == [0, 0, 0]


@pytest.mark.parametrize("directed", [None, False])
@pytest.mark.parametrize("parallel", ["sum", "mean", "min"])
def test_dropping_zeros_is_leaving_their_rows_out(host, route, parallel, directed):
    edges = random_edges(7, 0.5, directed=True)
    zeros = [(u, v, 0) for u, v in itertools.permutations(range(7), 2)]
    options = {"methods": "all", "parallel": parallel, "combine": "mean", "directed": directed}
    actual = wclust.table(build(host, edges + zeros, True), zeros="drop", **options)
    assert_close(actual, wclust.table(build(host, edges, True), **options))


def test_a_zero_from_merging_is_dropped_too(graph_host, route):
    parallel = build(graph_host, [*TRI, (1, 2, -1)])
    opposed = build(graph_host, [*TRI, (2, 1, -1)], directed=True)
    for graph in (parallel, opposed):
        assert binary(graph, directed=False) == [1, 1, 1]
        assert binary(graph, directed=False, zeros="drop") == [0, 0, 0]


def test_a_dropped_zero_is_still_a_measurement(graph_host):
    graph = build(graph_host, [*TRI, (3, 0, 0), (3, 1, np.nan), (4, 0, np.nan)])
    assert_close(binary(graph, zeros="drop", missing="drop"), [1, 1, 1, 0, np.nan])


@pytest.mark.parametrize("form", [sparse.coo_matrix, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("zeros_at", [[(1, 2), (2, 1)], [(1, 2)], [(2, 1)]])
def test_a_sparse_matrix_keeps_its_stored_zeros_on_request(route, form, zeros_at):
    rows, columns = np.array([(0, 1), (1, 0), (0, 2), (2, 0), *zeros_at]).T
    matrix = form(([1.0] * 4 + [0.0] * len(zeros_at), (rows, columns)))
    assert binary(matrix) == binary(matrix, zeros="drop") == [0, 0, 0]
    expected = [1, 1, 1] if len(zeros_at) == 2 else [0.5, 1, 1]  # One zero alone is an arc.
    assert binary(matrix, zeros="keep") == expected
    assert as_list(wclust.clustering(matrix, weight=None, zeros="keep")) == expected
    assert binary(matrix, zeros="keep", directed=False) == [1, 1, 1]


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, sparse.dia_matrix, sparse.bsr_matrix])
def test_other_matrices_have_no_zero_to_keep(form):
    matrix = form(build("numpy", ZERO_BASE))
    with pytest.warns(InputWarning, match="0 stands for no edge"):
        assert binary(matrix, zeros="keep") == [0, 0, 0]


@pytest.mark.parametrize("options", [{"weight": None}, {"parallel": "count"}])
def test_zeros_cannot_be_dropped_if_the_weights_are_not_read(graph_host, options):
    graph = build(graph_host, ZERO_BASE)
    with pytest.warns(InputWarning, match="leaves `zeros` nothing to act on"):
        assert binary(graph, zeros="drop", **options) == [1, 1, 1]
    assert binary(graph, zeros="keep", **options) == [1, 1, 1]
    assert binary(build("numpy", ZERO_BASE), zeros="drop", **options) == [0, 0, 0]


def test_an_unknown_rule_for_zeros():
    with pytest.raises(InputError, match="Choose from 'keep', 'drop'"):
        wclust.clustering(np.eye(2), zeros=False)


def test_analyses_drop_zeros():
    edges = random_edges(9, 0.5, directed=False)
    without = build("networkx", edges)
    full = build("networkx", edges + [(u, v, 0) for u, v in nx.non_edges(without)])
    pd.testing.assert_frame_equal(wclust.edge_table(full, zeros="drop"), wclust.edge_table(without))
    options = {"samples": 5, "seed": 0, "methods": "onnela"}
    actual = wclust.null_test(full, zeros="drop", **options)
    pd.testing.assert_frame_equal(actual.nodes, wclust.null_test(without, **options).nodes)


def test_the_mean_that_cancels():
    network = wclust.read(INPUTS / "mean_cancels.csv", directed=False)
    options = {"parallel": "mean", "method": "binary"}
    assert values(network, negative="signed", **options) == [1, 1, 1]
    assert values(network, **options) == [1, 1, 1]  # No weight is negative.
    assert values(network, zeros="drop", **options) == [0, 0, 0]


@pytest.mark.parametrize("parallel", ["sum", "mean"])
@pytest.mark.parametrize(
    "parts", [[0.1, 0.2, -0.3], [-0.1, -0.2, 0.3], [-4, -4, 1, 3, 4], [-0.1] * 1000 + [100]]
)
def test_weights_that_cancel_are_exactly_zero(graph_host, route, parallel, parts):
    graph = build(graph_host, TRI[:2] + [(1, 2, part) for part in parts])
    assert binary(graph, parallel=parallel, negative="signed") == [1, 1, 1]
    assert binary(graph, parallel=parallel, zeros="drop") == [0, 0, 0]


def test_a_sum_that_cancels_its_reverse(graph_host, route):
    graph = build(graph_host, [*TRI[:2], (1, 2, -0.1), (1, 2, -0.2), (2, 1, 0.3)], directed=True)
    assert binary(graph, directed=False, negative="signed") == [1, 1, 1]


@pytest.mark.parametrize("parts", [[1, -1 - 1e-12], [-1e-300], [1e308, -1.5e308]])
def test_a_real_remainder_keeps_its_sign(parts):
    graph = build("networkx", TRI[:2] * 2 + [(1, 2, part) for part in parts])
    assert binary(graph, negative="signed") == [-1, -1, -1]


def test_both_ways_summed():
    network = wclust.read(INPUTS / "both_ways_summed.csv")
    options = {"method": "zhang", "directed": False, "parallel": "sum"}
    with pytest.warns(InputWarning, match='`combine="sum"`'):
        assert values(network, **options) == [1, 1, 0.5]
    assert values(network, combine="sum", **options) == [1, 1, 1]
    assert values(network, combine="mean", **options) == [1, 1, 0.5]


@pytest.mark.parametrize("parallel", ["sum", "min", "max"])
def test_parallel_without_combine_warns_only_if_arcs_were_averaged(host, route, parallel):
    with pytest.warns(InputWarning, match=f'`combine="{parallel}"`'):
        binary(build(host, [*TRI, (1, 0, 3)], True), directed=False, parallel=parallel)
    binary(build(host, TRI, True), directed=False, parallel=parallel)
    binary(build(host, [*TRI, (1, 0, 3)], True), directed=False, parallel="mean")


def cut_with_nan(size):
    matrix = build("numpy", PAW, size=size)
    return np.where(matrix > 0, matrix, np.nan)


@pytest.mark.parametrize("form", [np.asarray, np.triu, pd.DataFrame, np.ma.masked_invalid])
def test_a_node_lost_to_a_cut_of_nan(route, form):
    matrix = form(cut_with_nan(6))
    with pytest.warns(InputWarning, match=r"Node 4 \(and 1 more like it\).*`default_weight=0`"):
        lost = wclust.clustering(matrix, missing="drop", directed=False)
    assert np.isnan(as_list(lost)[4:]).all()
    kept = wclust.clustering(matrix, default_weight=0, directed=False)
    assert_close(kept, wclust.clustering(build("numpy", PAW, size=6)))
    wclust.clustering(matrix, missing="drop", directed=False, undefined=np.nan)


def test_nan_cells_warn_only_if_an_isolated_node_may_be_lost(route):
    wclust.clustering(cut_with_nan(4), missing="drop")
    unmeasured = build("numpy", PAW, size=5)
    unmeasured[4] = unmeasured[:, 4] = np.nan
    assert np.isnan(wclust.clustering(unmeasured, missing="drop")[4])


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix])
def test_default_weight_fills_nan_cells(route, form):
    expected = wclust.table(np.nan_to_num(cut_with_nan(5), nan=3))
    assert_close(wclust.table(form(cut_with_nan(5)), default_weight=3), expected)


def test_graphs_made_from_a_sparse_matrix_keep_its_zeros():
    graph = nx.gnm_random_graph(12, 20, seed=0)
    nx.set_edge_attributes(graph, {edge: i % 3 for i, edge in enumerate(graph.edges)}, "weight")
    matrix = nx.to_scipy_sparse_array(graph)
    null = wclust.generators.randomized(matrix, seed=0, zeros="keep")
    noisy = wclust.generators.add_spurious_edges(matrix, 5, seed=0, zeros="keep")
    assert len(wclust.edge_table(null, zeros="keep")) == 20
    assert len(wclust.edge_table(noisy, zeros="keep")) == 25
