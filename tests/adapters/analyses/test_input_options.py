"""An input option has the same effect on each analysis and generator as cleaning the input."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
from hosts import assert_close, build, random_edges
from wclust.generators import add_spurious_edges, randomized

pytestmark = pytest.mark.filterwarnings("error::wclust.InputWarning")
SIZE = 30
EDGES = [(u, v, 1 + round(w) % 5) for u, v, w in random_edges(SIZE, 0.2, False, sigma=5)]
FREE = [(u, v) for u, v in nx.non_edges(build("networkx", EDGES))][::9]
RAW = {
    "negative": ("only", [(u, v, -w) for u, v, w in EDGES] + [(*pair, 9) for pair in FREE]),
    "parallel": ("count", [(u, v, 0.5) for u, v, w in EDGES for _ in range(w)]),
    "missing": ("drop", EDGES + [(*pair, math.nan) for pair in FREE]),
}
ANALYSES = {
    "degrees": lambda G, **options: wclust.null_test(G, samples=3, seed=0, **options).nodes,
    "strengths": lambda G, **options: (
        wclust.null_test(G, null="strengths", samples=2, seed=0, **options).nodes
    ),
    "shuffle": lambda G, **options: wclust.shuffle_test(G, samples=3, seed=0, **options).nodes,
    "weight": lambda G, **options: wclust.threshold_sweep(G, thresholds=[2, 3], **options).summary,
    "density": lambda G, **options: (
        wclust.threshold_sweep(
            G, by="density", thresholds=0.1, ties="random", seed=0, **options
        ).summary
    ),
    "attribute": lambda G, **options: (
        wclust.threshold_sweep(G, by="p", keep="below", thresholds=3, **options).summary
    ),
    "compare": lambda G, **options: wclust.compare(G, **options).nodes,
    "index": lambda G, **options: wclust.small_world_index(G, samples=2, seed=0, **options),
    "propensity": lambda G, **options: wclust.small_world_propensity(G, seed=0, **options),
}


def with_p_values(edges):
    graph = build("networkx", edges)
    for u, v, data in graph.edges(data=True):
        data["p"] = (u + v) % 5
    return graph


@pytest.mark.parametrize("option", RAW)
@pytest.mark.parametrize("analysis", ANALYSES)
def test_an_analysis_gives_what_it_gives_on_clean_input(option, analysis):
    (value, edges), run = RAW[option], ANALYSES[analysis]
    pd.testing.assert_frame_equal(
        run(with_p_values(edges), **{option: value}), run(with_p_values(EDGES))
    )


@pytest.mark.parametrize("option", RAW)
def test_a_generator_gives_what_it_gives_on_clean_input(host, option):
    value, edges = RAW[option]
    if option == "parallel" and host in ("scipy", "numpy", "pandas"):
        host = "networkx"  # A matrix lists no pair twice.
    graph, options = build(host, edges), {option: value}
    reading_options = {} if option == "parallel" else options
    expected = wclust.table(randomized(build("numpy", EDGES), seed=0))
    assert_close(wclust.table(randomized(graph, seed=0, **options), **reading_options), expected)
    free = math.comb(SIZE, 2) - len({edge[:2] for edge in edges})
    noisy = add_spurious_edges(graph, free, seed=0, **options)
    assert wclust.compare(noisy, **options).nodes["degree"].sum() == 2 * (len(EDGES) + free)
    with pytest.raises(wclust.InputError, match=f"Only {free} pairs"):
        add_spurious_edges(graph, free + 1, **options)


@pytest.mark.parametrize("null", ["weights", "degrees", "strengths", "correlations", "own"])
def test_a_region_with_no_data_is_nan_and_left_out(null):
    rng = np.random.default_rng(0)
    whole = np.corrcoef(rng.normal(size=(20, 15)) + 0.4 * rng.normal(size=15))
    with_missing_node = np.pad(whole, (0, 1), constant_values=math.nan)

    def run(matrix):
        arguments = {"negative": "drop", "missing": "drop", "seed": 0}
        nulls = [randomized(matrix, **arguments)] if null == "own" else null
        return wclust.null_test(matrix, null=nulls, samples=3, **arguments)

    test = run(with_missing_node)
    assert test.nodes.query("node == 20").iloc[:, 2:].isna().all(axis=None)
    pd.testing.assert_frame_equal(test.summary, run(whole).summary)
