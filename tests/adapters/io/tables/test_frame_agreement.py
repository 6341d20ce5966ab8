"""A frame passed to a function means what it means to `wclust.read`."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wclust
from tables import GRID, ZHANG, advice, assert_values
from wclust import InputError, InputWarning
from wclust._io.options import advise_through_read
from wclust.generators import randomized

SQUARE = np.array([row.split(",") for row in GRID.split()], float)
LABELS = [list("abcdef"), list(range(6)), [5, 3, 9, 1, 0, 7], [(n, "x") for n in range(6)]]
OPTIONS = [{}, {"missing": "drop"}, {"default_weight": 0}, {"directed": False}, {"weight": None}]


@st.composite
def matrix_frames(draw):
    size = draw(st.integers(2, 6))
    cells = draw(st.lists(st.integers(0, 9), min_size=size**2, max_size=size**2))
    matrix = np.reshape(cells, (size, size))
    if draw(st.booleans()):
        matrix = matrix + matrix.T
    labels = draw(st.sampled_from(LABELS))[:size]
    if draw(st.booleans()):
        matrix = np.vstack([matrix, matrix.sum(axis=0)])
        matrix = np.column_stack([matrix, matrix.sum(axis=1)])
        labels = [*labels, "All"]
    frame = pd.DataFrame(matrix, labels, labels)
    dtype = draw(st.sampled_from(["int64", "float64", "float32", "Int64", "object"]))
    frame = frame.astype(dtype)
    if dtype == "float32":  # Symmetric only up to rounding.
        frame.iloc[0, 1] *= np.float32(1 + 2e-7)
    if dtype != "int64" and draw(st.booleans()):
        words = ["-", "?", "n/a", None] if dtype == "object" else [np.nan]
        frame.iloc[1, 0] = draw(st.sampled_from(words))
    return (
        frame.iloc[:, draw(st.permutations(range(len(labels))))] if draw(st.booleans()) else frame
    )


@st.composite
def edge_frames(draw):
    nodes = st.sampled_from(["a", "b", "c", "d", "Ann", "ann"])
    weights = st.integers(1, 9) | st.sampled_from([0.5, "-", "?", None])
    rows = draw(st.lists(st.tuples(nodes, nodes, weights), min_size=1, max_size=10))
    name = draw(st.sampled_from(["weight", "distance", "year"]))
    return pd.DataFrame(rows, columns=["source", "target", name])


def outcome(load, options):
    """Return the values or the error, and the warnings, with advice in the form that read gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = dict(wclust.clustering(load(), **options).items())
        except InputError as error:
            result = without_read_call(str(error))
    return result, [without_read_call(str(warning.message)) for warning in caught]


def without_read_call(message):
    message = re.sub(r"`wclust\.read\(\.\.\., (.*?)\)`", r"`\1`", message)
    return message.replace("`source=..., target=...`", "`source` and `target`")


@given(matrix_frames() | edge_frames(), st.sampled_from(OPTIONS))
def test_values_and_warnings_agree(frame, options):
    assert outcome(lambda: frame, options) == outcome(lambda: wclust.read(frame), options)


def test_the_margins_of_a_crosstab_are_not_a_node():
    sources, targets = np.nonzero(SQUARE)
    counts = SQUARE[sources, targets].astype(int)
    frame = pd.crosstab(sources.repeat(counts), targets.repeat(counts), margins=True)
    result = wclust.clustering(frame, method="zhang")
    assert result.index.tolist() == [0, 1, 2, 3]
    assert result.tolist() == pytest.approx(ZHANG)
    assert randomized(frame, null="weights", seed=0).shape == (4, 4)


def test_a_float32_correlation_matrix_is_undirected():
    matrix = np.abs(np.corrcoef(np.random.default_rng(0).random((6, 20)))).astype(np.float32)
    matrix[0, 1] = np.nextafter(matrix[1, 0], np.float32(1))
    frame = pd.DataFrame(matrix)
    for graph in (frame, wclust.read(frame)):
        assert len(wclust.edge_table(graph)) == 6 * 5 / 2


@pytest.mark.parametrize("word", ["-", "?", "NONE"])
def test_a_missing_word_is_missing_in_a_frame_as_in_a_file(read, word):
    frame = pd.DataFrame(SQUARE, list("abcd"), list("abcd")).astype(object)
    frame.loc["c", "d"] = frame.loc["d", "c"] = word
    with pytest.raises(InputError, match="empty or NA"):
        wclust.clustering(frame)
    result = wclust.clustering(frame, method="zhang", missing="drop")
    assert result.tolist() == pytest.approx(ZHANG)
    assert_values(read(frame.to_csv()), missing="drop")


def test_labels_that_print_alike_stay_apart():
    labels = [1, "1", "", "d"]
    frame = pd.DataFrame(SQUARE, labels, labels).iloc[:, ::-1]
    assert wclust.clustering(frame, method="zhang").tolist() == pytest.approx(ZHANG)
    assert_values(wclust.read(frame), labels)


def test_a_function_advises_only_keywords_that_it_takes():
    frame = pd.DataFrame({"source": ["Ann", "ann", "b"], "target": ["b", "c", "c"]})
    with pytest.warns(InputWarning, match=r'`wclust.read\(\.\.\., labels="loose"\)`') as caught:
        wclust.clustering(frame)
    assert "`labels" not in str(caught[0].message)
    assert wclust.clustering(wclust.read(frame, **advice(caught, "labels")), "b") == 1


def test_advice_on_accepted_keywords_is_kept():
    with pytest.raises(InputError) as caught, advise_through_read(accepted=["header"]):
        raise InputError('Use `header=True`, `weight=None`, or `source="a"` and `target`.')
    assert str(caught.value) == (
        'Use `header=True`, `weight=None`, or `wclust.read(..., source="a", target=...)`.'
    )
