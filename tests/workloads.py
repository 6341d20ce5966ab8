"""Work that must come out the same wherever it runs."""

from functools import cache, partial

import numpy as np
import pandas as pd

import wclust
from hosts import build, random_edges

BLOCK_METHODS = ["continuous", "zhang", "onnela", "binary", "barrat", "holme"]


def wide_matrix(size, directed, orders=100):
    rng = np.random.default_rng(0)
    matrix = 10 ** rng.uniform(-orders, 0, (size, size)) * (rng.random((size, size)) < 0.6)
    return matrix if directed else np.maximum(matrix, matrix.T)


@cache
def graph(size, density):
    return build("scipy", random_edges(size, density, directed=True), directed=True)


def shuffle(size, density, **options):
    return wclust.shuffle_test(
        graph(size, density), samples=6, seed=1, modes="fan-in", **options
    ).nodes


WORKLOADS = {
    "dense shuffle": partial(shuffle, 150, 0.3),
    "sparse shuffle": partial(shuffle, 1100, 0.02),
    "sweep": lambda **options: wclust.threshold_sweep(graph(1100, 0.02), **options).nodes,
    "small world": lambda **options: wclust.small_world_propensity(
        graph(40, 0.3), samples=2, seed=1, **options
    ),
    "cohort": lambda **options: wclust.cohort(
        [graph(40, 0.3), graph(150, 0.3), graph(1100, 0.02)], max_weight="shared", **options
    ),
    "one sparse graph": lambda **options: wclust.table(
        graph(1100, 0.08), methods=["zhang", "barrat"], **options
    ),
}

assert_identical = partial(pd.testing.assert_frame_equal, check_exact=True)
