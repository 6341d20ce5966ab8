"""How wclust's own cost grows, and what bounds it."""

from __future__ import annotations

from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from hashlib import pbkdf2_hmac

import wclust

from . import graphs
from .figures import record
from .measure import format_duration, format_ratio, peak_bytes, print_table, time_calls


def _hash_twice(threads: int) -> None:
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda salt: pbkdf2_hmac("sha256", b"", salt, 50_000), (b"a", b"b")))


def threads(args: Namespace) -> None:
    """Two threads against one, beside what the machine gives to two jobs that share nothing."""
    rows, gains, shares = [], [], []
    for name, matrix in graphs.million_edge_graphs().items():
        calls = {str(n): partial(wclust.clustering, matrix, threads=n) for n in (1, 2)}
        times, _ = time_calls(
            calls | {f"hash {n}": partial(_hash_twice, n) for n in (1, 2)}, rounds=15
        )
        gain = times["1"] / times["2"]
        hash_gain = times["hash 1"] / times["hash 2"]
        gains.append(gain)
        shares.append(gain / hash_gain)
        durations = map(format_duration, (times["1"], times["2"]))
        rows.append([name, *durations, *map(format_ratio, (gain, hash_gain, shares[-1]))])
    print_table("Threads", ["graph", "one", "two", "ratio", "ratio for two hashes", "share"], rows)
    record("two threads against one, worst million-edge graph", min(gains))
    record("the same, as a share of what two independent jobs gain", min(shares))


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
