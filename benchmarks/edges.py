"""Triangles on edges, against NetworKit's count."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np

import wclust

from . import graphs, hosts
from .figures import record
from .measure import check_agreement, format_duration, format_ratio, print_table, time_calls


def edges(args: Namespace) -> None:
    """`edge_table` from CSR, with validation and the data frame, against `TriangleEdgeScore`."""
    import networkit

    networkit.setNumberOfThreads(args.threads)
    rows, gains = [], []
    for name, matrix in graphs.million_edge_graphs().items():
        theirs = hosts.as_networkit(matrix)
        theirs.indexEdges()
        ours = partial(wclust.edge_table, matrix, threads=args.threads)
        times, results = time_calls(
            {
                "NetworKit": partial(_scored, theirs),
                "binary": partial(ours, methods="binary"),
                "continuous": ours,
            }
        )
        table = results["binary"]
        counts = np.array(results["NetworKit"].scores())
        sample = table.sample(10_000, random_state=graphs.SEED)
        ids = list(map(theirs.edgeId, sample["source"].tolist(), sample["target"].tolist()))
        check_agreement(sample["triangles_binary"], counts[ids], name)
        check_agreement(table["triangles_binary"].sum(), counts.sum(), name)
        gains.append([times["NetworKit"] / times[method] for method in ("binary", "continuous")])
        rows.append([name, format_duration(times["binary"]), *map(format_ratio, gains[-1])])
    header = ["graph", "wclust, binary", "binary against NetworKit", "continuous against NetworKit"]
    print_table("Triangles on edges", header, rows)
    record("`edge_table` against NetworKit, worst million-edge graph", min(map(min, gains)))


def _scored(graph: Any) -> Any:
    """Count, but leave the scores in C++: listing them for Python is not timed."""
    from networkit.sparsification import TriangleEdgeScore

    return TriangleEdgeScore(graph).run()
