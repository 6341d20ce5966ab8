"""Arrays against bctpy, and the choice between the routes."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from itertools import pairwise, product
from statistics import geometric_mean

import numpy as np
from scipy import sparse

import wclust

from . import graphs
from .figures import record
from .measure import (
    check_agreement,
    format_duration,
    format_ratio,
    peak_bytes,
    print_table,
    time_calls,
)

_EVERYDAY = list(product((90, 200, 400), (0.15, 1)))
_DENSITIES = (0.15, 0.17, 0.19, 0.21, 0.23, 0.25, 0.27, 0.29, 0.31, 0.33, 0.35)


def bctpy(args: Namespace) -> None:
    """One call on an array, against `clustering_coef_wu`, which is Onnela's."""
    import bct

    rows, ratios = [], {}
    for size, density in (*_EVERYDAY, (3000, 1)):
        matrix = graphs.dense(size, density=density)
        name = f"{size:,} nodes, {density:.0%}"
        ours = partial(wclust.clustering, matrix, threads=args.threads)
        times, results = time_calls(
            {"wclust": ours, "bctpy": partial(bct.clustering_coef_wu, matrix)}
        )
        check_agreement(ours(method="onnela"), results["bctpy"], name)
        ratios[name] = times["bctpy"] / times["wclust"]
        memory = f"{peak_bytes(ours) / matrix.nbytes:.1f} x input"
        rows.append(
            [name, *map(format_duration, times.values()), format_ratio(ratios[name]), memory]
        )
    print_table("From an array", ["graph", "wclust", "bctpy", "ratio", "extra memory"], rows)
    everyday = list(ratios.values())[: len(_EVERYDAY)]
    record("one array of 90 to 400 nodes against bctpy, geometric mean", geometric_mean(everyday))


def cohort(args: Namespace) -> None:
    """Clustering and closure of 1,000 full matrices, against a loop for bctpy's clustering."""
    import bct

    stack = np.stack([graphs.dense(400, seed) for seed in range(1000)])
    ours = partial(wclust.cohort, stack, threads=args.threads)
    times, results = time_calls(
        {"wclust": ours, "bctpy": lambda: list(map(bct.clustering_coef_wu, stack))}, rounds=5
    )
    onnela = ours(methods="onnela")["clustering_onnela"]
    check_agreement(onnela, np.ravel(results["bctpy"]), "cohort")
    print_table("A cohort", list(times), [map(format_duration, times.values())])
    record("cohort of 1,000 x 400 nodes against bctpy", times["bctpy"] / times["wclust"])


def routes(args: Namespace) -> None:
    """No size or density may cost much more than its neighbour."""
    ours = partial(wclust.clustering, threads=args.threads)
    small = sparse.csr_matrix(graphs.dense(900, density=0.004))
    padded = small.copy()
    padded.resize(1200, 1200)
    times, _ = time_calls({"900": partial(ours, small), "1,200": partial(ours, padded)})
    print_table("900 sparse nodes, and padded", list(times), [map(format_duration, times.values())])
    record("900 sparse nodes against the same padded to 1,200", times["900"] / times["1,200"])

    rows, steps = [], []
    for name, kind in (("CSR", sparse.csr_matrix), ("array", np.asarray)):
        matrices = {density: kind(graphs.dense(3000, density=density)) for density in _DENSITIES}
        calls = {str(density): partial(ours, matrix) for density, matrix in matrices.items()}
        times, _ = time_calls(calls, rounds=5)
        rows.append([name, *map(format_duration, times.values())])
        steps += [max(pair) / min(pair) for pair in pairwise(times.values())]
    print_table("3,000 nodes, by density", ["from", *map(str, _DENSITIES)], rows)
    record("3,000 nodes, largest step between densities 0.02 apart", max(steps))
