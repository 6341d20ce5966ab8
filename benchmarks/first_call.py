"""What a user waits for in a new process: imports, and compiling or loading the kernels."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from . import graphs, hosts
from .figures import record
from .measure import format_duration, format_ratio, print_table

REPOSITORY = Path(__file__).parent.parent
_RELEASE_0_2_0 = "cf85a54"

# Prints the CPU time used by the end of the first call, and by the end of all of them.
_FIRST_CALLS = """
import json, time, networkx as nx, wclust
graph = nx.gnm_random_graph(2000, 5000, seed=1)
for number, (_, _, attributes) in enumerate(graph.edges(data=True)):
    attributes["weight"] = 1 + number % 7
start = time.process_time()
wclust.clustering(graph)
first = time.process_time() - start
wclust.clustering(graph, method="barrat")
wclust.edge_table(graph)
wclust.null_test(graph, samples=4, seed=0)
print(json.dumps([first, time.process_time() - start]))
"""

# Both sides have the same graph ready built, and so have already imported igraph and NumPy.
_FRESH_PROCESS = """
import sys, time, igraph, numpy as np
edges = np.load(sys.argv[1])
graph = igraph.Graph(edges["pairs"].tolist(), edge_attrs={"weight": edges["weights"].tolist()})
start = time.perf_counter()
if sys.argv[2] == "wclust":
    import wclust
    wclust.clustering(graph, threads=int(sys.argv[3]))
else:
    graph.transitivity_local_undirected(weights="weight", mode="zero")
print(time.perf_counter() - start)
"""


@contextmanager
def check_out_release() -> Iterator[Path]:
    """Yield a temporary folder with the source of release 0.2.0, taken from git."""
    command = ["git", "archive", _RELEASE_0_2_0, "wclust_core", "adapters"]
    archive = subprocess.check_output(command, cwd=REPOSITORY)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def run_program(source: Path, program: str, *arguments: object, **variables: str) -> str:
    """Run a program in a new process that imports wclust from `source`, and return its output."""
    path = os.pathsep.join([str(source), str(source / "adapters")])
    command = [sys.executable, "-c", program, *map(str, arguments)]
    environment = os.environ | variables | {"PYTHONPATH": path}
    return subprocess.check_output(command, cwd=source, env=environment, text=True)


def _time_calls_after_install(source: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as cache:
        return json.loads(run_program(source, _FIRST_CALLS, NUMBA_CACHE_DIR=cache))


def first_calls(args: Namespace) -> None:
    """The CPU time of the calls that compile, against release 0.2.0."""
    with check_out_release() as release:
        sources = REPOSITORY, release
        for source in sources:  # An install has Python's own bytecode ready.
            folders = source / "wclust_core", source / "adapters"
            subprocess.run([sys.executable, "-m", "compileall", "-q", *folders], check=True)
        rounds = [list(map(_time_calls_after_install, sources)) for _ in range(3)]
    ours, released = np.median(rounds, axis=0)
    names = "first call after an install", "the same, then `barrat`, `edge_table` and `null_test`"
    rows = []
    for name, seconds, released_seconds in zip(names, ours, released, strict=True):
        ratio = seconds / released_seconds
        record(f"{name}, CPU time over 0.2.0's", ratio)
        rows.append([name, *map(format_duration, (seconds, released_seconds)), format_ratio(ratio)])
    print_table("First calls", ["CPU time on 2,000 nodes", "wclust", "0.2.0", "ratio"], rows)


def fresh_process(args: Namespace) -> None:
    """One call on a million edges in a new process, with its imports, against igraph's own."""
    edges = hosts.edges(graphs.watts_strogatz())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.npz")
        np.savez(path, pairs=np.column_stack([edges.row, edges.col]), weights=edges.data)

        def time_call(library: str) -> float:
            return float(run_program(REPOSITORY, _FRESH_PROCESS, path, library, args.threads))

        time_call("wclust")  # This fills the cache of kernels.
        rounds = [(time_call("wclust"), time_call("igraph")) for _ in range(5)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    row = ["Watts-Strogatz", *map(format_duration, (ours, theirs)), format_ratio(theirs / ours)]
    print_table("A fresh process", ["graph", "wclust, with imports", "igraph", "ratio"], [row])
    record("a million edges in a fresh process, with imports, against igraph", theirs / ours)
