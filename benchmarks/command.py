"""`wclust compute` on a long CSV, against `pandas.read_csv`, which only parses."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

import wclust

from . import graphs, hosts
from .figures import record
from .measure import check_agreement, format_duration, format_ratio, print_table, time_calls

# A child's peak starts from that of its parent, so a small process stands between.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak * (1 if sys.platform == "darwin" else 1024))
"""


def command(args: Namespace) -> None:
    """From ten million edges in random order to a CSV of clustering and closure."""
    import pandas as pd

    rows, time_ratios, memory = [], [], []
    makers = {"Watts-Strogatz": graphs.watts_strogatz, "Barabási-Albert": graphs.barabasi_albert}
    for name, make in makers.items():
        matrix = make(10**6)
        edges = hosts.edges(matrix)
        order = np.random.default_rng(graphs.SEED).permutation(edges.nnz)
        frame = pd.DataFrame({"source": edges.row, "target": edges.col, "weight": edges.data})
        with tempfile.TemporaryDirectory() as folder:
            path, output = Path(folder, "edges.csv"), Path(folder, "out.csv")
            frame.iloc[order].to_csv(path, index=False)
            line = [sys.executable, "-m", "wclust", "compute", path, "-o", output]
            line += ["--threads", str(args.threads)]
            run = partial(subprocess.run, line, check=True, capture_output=True)
            times, _ = time_calls({"wclust": run, "pandas": partial(pd.read_csv, path)}, rounds=3)
            peak = int(subprocess.check_output([sys.executable, "-c", _PEAK, *line]))
            values = pd.read_csv(output).sort_values("node")
            size = path.stat().st_size
        check_agreement(values["clustering"], wclust.clustering(matrix), name)
        time_ratios.append(times["wclust"] / times["pandas"])
        memory.append(peak / size)
        sizes = (f"{count / 1e6:.0f} MB" for count in (size, peak))
        rows.append(
            [name, *map(format_duration, times.values()), format_ratio(time_ratios[-1]), *sizes]
        )
    header = ["graph", "the command", "`read_csv`", "ratio", "file", "peak memory"]
    print_table(f"A CSV of 10M edges, pandas {pd.__version__}", header, rows)
    record("`wclust compute` on 10M edges, time over `read_csv`", max(time_ratios))
    record("`wclust compute` on 10M edges, memory over the file's size", max(memory))
