"""Matrices that are half filled, or symmetric but for rounding."""

import numpy as np
import pytest
from scipy import sparse

import wclust
from hosts import PAW, assert_close, build, random_edges
from wclust import InputWarning

pytestmark = pytest.mark.filterwarnings("error::wclust.InputWarning")
kinds = pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix])


def is_directed(matrix, **options):
    """A digraph has several times the triplets of its undirected twin."""
    as_read = wclust.triplets(matrix, method="binary", **options).sum()
    undirected = wclust.triplets(matrix, method="binary", directed=False).sum()
    return as_read > undirected


def correlations(size, dtype=np.float64):
    return np.abs(np.corrcoef(np.random.default_rng(0).normal(size=(size, 40)))).astype(dtype)


@kinds
@pytest.mark.parametrize("half", [np.triu, np.tril])
def test_half_a_matrix(route, kind, half):
    whole = build("numpy", PAW) + np.eye(4)
    matrix, expected = kind(half(whole)), wclust.clustering(whole)
    with pytest.warns(InputWarning, match="half of a symmetric.*directed=False") as caught:
        assert_close(wclust.clustering(matrix), expected / 2)
    assert [warning.filename for warning in caught] == [__file__]
    assert_close(wclust.clustering(matrix, directed=False), expected)
    assert_close(wclust.clustering(matrix, directed=True), expected / 2)
    assert wclust.clustering(matrix, 1, mode="middleman") == pytest.approx(0.5)


@kinds
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_symmetry_allows_for_the_rounding_of_the_type(route, kind, dtype):
    matrix = correlations(9, dtype)
    matrix += np.triu(2 * np.spacing(matrix))
    assert not is_directed(kind(matrix))


def test_float32_near_zero_carries_the_rounding_of_large_ones():
    matrix = correlations(30, np.float32)
    matrix[0, 1], matrix[1, 0] = 1e-6, 1.1e-6
    assert not is_directed(matrix)


def test_one_strong_pair_does_not_hide_the_direction_in_float32():
    matrix = np.random.default_rng(0).random((9, 9)).astype(np.float32)
    matrix[0, 1] = matrix[1, 0] = 1e9
    assert is_directed(matrix)


@kinds
@pytest.mark.parametrize(
    ("size", "forward", "backward"), [(4, 0.1234, 0.1235), (4, 2e-4, 3e-4), (12, 0.5, 0)]
)
def test_a_few_pairs_that_differ(route, kind, size, forward, backward):
    matrix = np.minimum(correlations(size), correlations(size).T).round(4)
    matrix[0, 1], matrix[1, 0] = forward, backward
    with pytest.warns(InputWarning, match="nearly symmetric.*directed=False"):
        assert is_directed(kind(matrix))
    assert is_directed(kind(matrix), directed=True)


@pytest.mark.parametrize("factor", [1 + 1e-6, 2])
def test_one_pair_among_many_is_not_missed_by_sampling(factor):
    matrix = build("scipy", random_edges(600, 0.1, directed=False))
    matrix.data[1] *= factor
    with pytest.warns(InputWarning, match="nearly symmetric"):
        assert is_directed(matrix)


@kinds
@pytest.mark.parametrize("density", [0.1, 0.5, 1])
def test_a_plain_digraph_does_not_warn(route, kind, density):
    assert is_directed(kind(build("numpy", random_edges(14, density, directed=True), True)))
