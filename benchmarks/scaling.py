"""How wclust's own cost grows, and what bounds it."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import pbkdf2_hmac

import wclust

from . import graphs
from .figures import record
from .measure import format_duration, format_ratio, peak_bytes, print_table, time_calls

_FIRST_CALL = """
import sys, time, networkx as nx, wclust
graph = nx.gnm_random_graph({size}, 5000, seed=1)
start = time.perf_counter()
wclust.clustering(graph)
print(time.perf_counter() - start, "numba" in sys.modules)
"""


def _hash_twice(threads: int) -> None:
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda salt: pbkdf2_hmac("sha256", b"", salt, 50_000), (b"a", b"b")))


def threads(args: Namespace) -> None:
    """Two threads against one, beside what the machine gives to work that shares nothing."""
    rows, gains = [], []
    for name, matrix in graphs.million_edge_graphs().items():
        calls = {str(n): partial(wclust.clustering, matrix, threads=n) for n in (1, 2)}
        times, _ = time_calls(
            calls | {f"hash {n}": partial(_hash_twice, n) for n in (1, 2)}, rounds=15
        )
        gains.append(times["1"] / times["2"])
        ratios = gains[-1], times["hash 1"] / times["hash 2"]
        rows.append(
            [
                name,
                format_duration(times["1"]),
                format_duration(times["2"]),
                *map(format_ratio, ratios),
            ]
        )
    print_table("Threads", ["graph", "one", "two", "ratio", "ratio for two hashes"], rows)
    record("two threads against one, worst million-edge graph", min(gains))


def first_calls(args: Namespace) -> None:
    """What compiling and loading the kernels cost."""
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for size, state in (
            (500, "after install"),
            (2000, "after install"),
            (2000, "in a later process"),
        ):
            command = [sys.executable, "-c", _FIRST_CALL.format(size=size)]
            seconds, loaded = subprocess.check_output(
                command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, text=True
            ).split()
            measured = format_duration(float(seconds))
            if loaded == "False":
                measured += ", with no compiler"
            rows.append([f"first call {state}, {size:,} nodes", measured])
    print_table("First calls", ["work", "measured"], rows)


def growth(args: Namespace) -> None:
    """Time and memory for each edge, from CSR."""
    makers = {
        f"Watts-Strogatz, {size // 10**5}M": partial(graphs.watts_strogatz, size)
        for size in (10**5, 10**6, 10**7)
    }
    makers |= {
        f"Barabási-Albert, {size // 10**5}M": partial(graphs.barabasi_albert, size)
        for size in (10**5, 10**6)
    }
    makers |= {
        "R-MAT": partial(graphs.rmat, 16),
        "R-MAT, directed": lambda: graphs.directed(graphs.rmat(16)),
        "star, a million leaves": partial(graphs.star, 10**6),
    }
    rows = []
    for name, make in makers.items():
        matrix = make()
        edges = matrix.nnz if "directed" in name else matrix.nnz // 2
        ours = partial(wclust.clustering, matrix, threads=args.threads)
        times, _ = time_calls({name: ours}, rounds=3)
        seconds = times[name]
        peak = peak_bytes(ours)
        rows.append(
            [
                name,
                f"{matrix.shape[0]:,}",
                f"{edges:,}",
                format_duration(seconds),
                f"{seconds / edges * 1e9:.0f}",
                f"{peak / edges:.0f}",
            ]
        )
    print_table(
        "Growth", ["graph", "nodes", "edges", "time", "ns an edge", "extra bytes an edge"], rows
    )
