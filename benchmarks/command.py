"""`wclust compute` on a long CSV or Parquet file, against `pandas.read_csv`, which only parses."""

from __future__ import annotations

import compileall
import subprocess
import sys
import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path

import wclust
import wclust_core

from . import graphs
from .figures import record
from .measure import check_agreement, format_duration, print_table, time_calls
from .tables import shuffled_edges

# A child's peak starts from that of its parent, so a small process stands between.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak * (1 if sys.platform == "darwin" else 1024))
"""


def command(args: Namespace) -> None:
    """From ten million shuffled edges to a CSV of clustering and closure, in a fresh process."""
    import pandas as pd
    from pyarrow import parquet

    for package in (wclust, wclust_core):  # As pip does, so that no run has to parse the source.
        compileall.compile_dir(package.__path__[0], quiet=1)
    rows, over_pandas, over_csv, memory = [], [], [], []
    makers = {"Watts-Strogatz": graphs.watts_strogatz, "Barabási-Albert": graphs.barabasi_albert}
    for name, make in makers.items():
        matrix = graphs.shuffled(make(10**6))
        frame = shuffled_edges(matrix)
        with tempfile.TemporaryDirectory() as folder:
            paths = {"CSV": Path(folder, "edges.csv"), "Parquet": Path(folder, "edges.parquet")}
            frame.write_csv(paths["CSV"])
            parquet.write_table(frame.to_arrow(), paths["Parquet"])
            outputs = {kind: Path(folder, f"from {kind}.csv") for kind in paths}
            start = [sys.executable, "-m", "wclust", "compute", "--threads", str(args.threads)]
            lines = {kind: [*start, paths[kind], "-o", outputs[kind]] for kind in paths}
            calls = {
                kind: partial(subprocess.run, line, check=True, capture_output=True)
                for kind, line in lines.items()
            }
            times, _ = time_calls(calls | {"pandas": partial(pd.read_csv, paths["CSV"])}, rounds=5)
            peak = int(subprocess.check_output([sys.executable, "-c", _PEAK, *lines["CSV"]]))
            size = paths["CSV"].stat().st_size
            expected = wclust.clustering(matrix)
            for output in outputs.values():
                values = pd.read_csv(output).sort_values("node")
                check_agreement(values["clustering"], expected, f"{name}, {output.stem}")
        over_pandas.append(times["CSV"] / times["pandas"])
        over_csv.append(times["Parquet"] / times["CSV"])
        memory.append(peak / size)
        sizes = (f"{count / 1e6:.0f} MB" for count in (size, peak))
        rows.append([name, *map(format_duration, times.values()), *sizes])
    header = ["graph", "from CSV", "from Parquet", "`read_csv`", "CSV file", "peak memory"]
    print_table(f"The command on 10M edges, pandas {pd.__version__}", header, rows)
    record("`wclust compute` on 10M edges, time over `read_csv`", max(over_pandas))
    record("`wclust compute` on 10M edges, time from Parquet over CSV", max(over_csv))
    record("`wclust compute` on 10M edges, memory over the file's size", max(memory))
