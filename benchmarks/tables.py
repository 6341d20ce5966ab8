"""`wclust.table` on a table of edges, against the same graph as a CSR matrix."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

import wclust

from . import graphs
from .figures import record
from .measure import check_agreement, format_duration, format_ratio, print_table, time_calls

_TEXT_PREFIX = "n"


def shuffled_edges(matrix: sparse.csr_matrix) -> Any:
    """List each edge once in a Polars frame, in random order and with either end first."""
    import polars as pl

    rng = np.random.default_rng(graphs.SEED)
    upper = sparse.triu(matrix)
    sources, targets = upper.row.astype(np.int64), upper.col.astype(np.int64)
    flipped = rng.random(upper.nnz) < 0.5
    sources[flipped], targets[flipped] = targets[flipped], sources[flipped]
    frame = pl.DataFrame({"source": sources, "target": targets, "weight": upper.data})
    return frame[rng.permutation(upper.nnz)]


def tables(args: Namespace) -> None:
    """Ten million edges of a Watts-Strogatz graph, whose cheap triangles hide little reading."""
    import polars as pl

    matrix = graphs.shuffled(graphs.watts_strogatz(10**6))
    numbered = shuffled_edges(matrix)
    named = numbered.with_columns(
        (_TEXT_PREFIX + pl.col(end).cast(pl.String)).alias(end) for end in ("source", "target")
    )
    rows = []
    for ids, frame in {"integer": numbered, "text": named}.items():
        frames = {"pandas": frame.to_pandas(), "Polars": frame, "Arrow": frame.to_arrow()}
        calls = {
            name: partial(wclust.table, graph, threads=args.threads)
            for name, graph in {"CSR": matrix, **frames}.items()
        }
        times, results = time_calls(calls, rounds=3)
        for name in frames:
            nodes = results[name].index
            if ids == "text":
                nodes = nodes.str.removeprefix(_TEXT_PREFIX).astype(int)
            check_agreement(results[name].iloc[nodes.argsort()], results["CSR"], name)
        ratios = [times[name] / times["CSR"] for name in frames]
        rows.append([ids, format_duration(times["CSR"]), *map(format_ratio, ratios)])
        record(f"`table` on 10M edges with {ids} ids, time over CSR", max(ratios))
    print_table("A table of 10M edges, time over CSR", ["ids", "CSR", *frames], rows)
