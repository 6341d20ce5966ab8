"""Computations whose results must not depend on the threads or the executor that run them."""

from functools import cache, partial

import numpy as np
import pandas as pd

import wclust
from hosts import build, random_edges

# The methods that can be computed in blocks: all but Miyajima's.
BLOCK_METHODS = ["continuous", "zhang", "onnela", "binary", "barrat", "holme"]


def wide_matrix(size, directed, orders=100):
    """Return a random matrix whose weights span `orders` orders of magnitude."""
    rng = np.random.default_rng(0)
    matrix = 10 ** rng.uniform(-orders, 0, (size, size)) * (rng.random((size, size)) < 0.6)
    return matrix if directed else np.maximum(matrix, matrix.T)


@cache
def random_digraph(size, density):
    return build("scipy", random_edges(size, density, directed=True), directed=True)


def run_shuffle_test(size, density, **options):
    return wclust.shuffle_test(
        random_digraph(size, density), samples=6, seed=1, modes="fan-in", **options
    ).nodes


WORKLOADS = {
    "dense shuffle": partial(run_shuffle_test, 150, 0.3),
    "sparse shuffle": partial(run_shuffle_test, 1100, 0.02),
    "sweep": lambda **options: wclust.threshold_sweep(random_digraph(1100, 0.02), **options).nodes,
    "small world": lambda **options: wclust.small_world_propensity(
        random_digraph(40, 0.3), samples=2, seed=1, **options
    ),
    "cohort": lambda **options: wclust.cohort(
        [random_digraph(40, 0.3), random_digraph(150, 0.3), random_digraph(1100, 0.02)],
        max_weight="shared",
        **options,
    ),
    "one sparse graph": lambda **options: wclust.table(
        random_digraph(1100, 0.08), methods=["zhang", "barrat"], **options
    ),
}

assert_identical = partial(pd.testing.assert_frame_equal, check_exact=True)
