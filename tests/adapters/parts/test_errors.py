"""What a Dask DataFrame is refused for, and how."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import wclust

dd = pytest.importorskip("dask.dataframe")


@pytest.fixture
def compute(client, set_colours):
    set_colours(3)

    def compute(frame, **options):
        return wclust.table(dd.from_pandas(frame, 2), directed=True, executor=client, **options)

    return compute


def make_ring(last_weight):
    labels = list("abcdefghij")
    weights = [*range(1, 10), last_weight]
    return pd.DataFrame({"source": labels, "target": np.roll(labels, -1), "weight": weights})


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (-1, "weight -1.0: negative weights need a choice"),
        (np.inf, "weight inf: a weight must be a finite"),
        (np.nan, 'weight nan: .*missing="drop"'),
        ("heavy", "weight 'heavy': a weight must be a finite"),
    ],
)
def test_an_error_names_the_edge(compute, weight, message):
    with pytest.raises(wclust.InputError, match=rf"Edge \('j', 'a'\) has {message}"):
        compute(make_ring(weight))


def test_the_advice_on_max_weight_holds_for_all_parts(compute):
    with pytest.raises(wclust.InputError, match=r"\('j', 'a'\) has weight 50.0: .*Raise it to 50"):
        compute(make_ring(50), max_weight=0.5)
    assert len(compute(make_ring(50), max_weight=50)) == 10


def test_a_count_of_errors_says_that_it_is_for_one_part(compute, edges):
    with pytest.raises(wclust.InputError, match="more like it in its part of the graph"):
        compute(edges.assign(weight=-1))


@pytest.mark.parametrize(
    ("sources", "targets", "message"),
    [
        (["a", "b"], ["b", None], r"Edge \('b', None\) lacks a source or a target"),
        (["a", ""], ["b", "c"], r"Edge \(None, 'c'\) lacks a source or a target"),
        ([1, 2], ["1", "3"], "Some labels are integers, such as 1, and some are text"),
        ([1.5, 2.0], [1, 2], "Column 'source' must hold either integers or text.*1.5"),
        ([1.0, 2.0**60], [1, 2], "Column 'source' must hold either integers or text"),
        ([-1, 2], [1, 2**63], "which no integer type holds"),
    ],
)
def test_labels_that_cannot_be_used(compute, sources, targets, message):
    with pytest.raises(wclust.InputError, match=message):
        compute(pd.DataFrame({"source": sources, "target": targets}))


def test_labels_that_only_look_the_same_get_a_warning(compute):
    with pytest.warns(wclust.InputWarning, match="'a' and 'a ' look the same, but are two nodes"):
        table = compute(pd.DataFrame({"source": ["a", "b"], "target": ["b", "a "]}))
    assert len(table) == 3


def test_a_column_of_directions_gets_a_warning(compute):
    with pytest.warns(wclust.InputWarning, match="Column 'Type' states each edge's direction"):
        compute(make_ring(1).assign(Type="Undirected"))


def test_underflow_is_judged_against_the_scale_of_all_parts(compute):
    with pytest.warns(RuntimeWarning, match="can underflow") as caught:
        compute(make_ring(1e200))
    assert len(caught) == 1


def test_unknown_columns_and_nodes(compute, edges):
    with pytest.raises(wclust.InputError, match=r"Call them source and target"):
        compute(edges.set_axis(["p", "q", "r"], axis=1))
    with pytest.raises(wclust.InputError, match="Unknown `weight` 'cost'"):
        compute(edges, weight="cost")
    for node in (600, "7", 10**30):
        with pytest.raises(wclust.InputError, match=r"is not in the graph. Its first node is 0"):
            compute(edges[edges.source < 3], nodes=[node])


def test_one_pair_that_fills_the_memory_is_refused(client):
    frame = dd.from_pandas(pd.DataFrame({"source": [1] * 20_000, "target": 2}), 5)
    with pytest.raises(wclust.InputError, match=r"a task needs 4 MB, and may use 1 MB. Raise"):
        wclust.table(frame, directed=True, memory="1MB", executor=client)
    assert len(wclust.table(frame, directed=True, memory="5MB", executor=client)) == 2


@pytest.fixture
def unread(edges):
    """A frame that fails if it is computed."""
    return dd.from_pandas(edges, 1).map_partitions(lambda _: 1 / 0, meta=edges[:0])


def test_options_are_refused_before_any_edge_is_read(unread):
    with pytest.raises(wclust.InputError, match="`directed=True` or `directed=False`"):
        wclust.clustering(unread)
    with pytest.raises(wclust.InputError, match=r"'miyajima' .* cannot be computed in parts"):
        wclust.table(unread, methods="all", directed=True)
    with (
        ThreadPoolExecutor() as pool,
        pytest.raises(wclust.InputError, match="needs a Dask client"),
    ):
        wclust.clustering(unread, directed=True, executor=pool)


@pytest.mark.parametrize("name", ["null_test", "edge_table", "annotate", "compare"])
def test_other_functions_are_refused_by_name(unread, name):
    with pytest.raises(wclust.InputError, match=f"{name}.* need the whole graph in memory"):
        getattr(wclust, name)(unread, directed=True)
