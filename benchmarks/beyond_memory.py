"""A matrix several times larger than the memory allowed, as a mapped file and on a cluster."""

from __future__ import annotations

import multiprocessing
import re
import tempfile
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import wclust

from . import graphs
from .measure import format_duration, print_table, timed

_SIZE = 16_000
_BUDGET = 400 * 10**6
_BLOCK = 1000


def peak_resident() -> int:
    """Return the most memory that this process has held, mapped pages included (Linux)."""
    match = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(match[1]) * 1024 if match else 0


def _block(factors: Any, rows: int, columns: int) -> Any:
    return np.outer(factors[rows : rows + _BLOCK], factors[columns : columns + _BLOCK])


def _exact_zhang(factors: Any) -> Any:
    """With weights f_i f_j, Zhang's coefficient is a ratio of power sums of the others."""
    first, second, fourth = (np.sum(factors**power) - factors**power for power in (1, 2, 4))
    return (second**2 - fourth) / (first**2 - second) / np.prod(np.sort(factors)[-2:])


def _mapped_run(path: Path, threads: int) -> tuple[float, Any, int]:
    wclust.clustering(np.ones((3, 3)))
    before = peak_resident()
    matrix = np.load(path, mmap_mode="r")
    seconds, values = timed(
        partial(wclust.clustering, matrix, method="zhang", memory=_BUDGET, threads=threads)
    )
    return seconds, values, peak_resident() - before


def blocks(args: Namespace) -> None:
    """A mapped file, and a Dask array on a local cluster."""
    import dask
    import dask.array as da
    from distributed import Client, LocalCluster

    factors = np.random.default_rng(graphs.SEED).lognormal(size=_SIZE)
    starts = range(0, _SIZE, _BLOCK)
    exact = _exact_zhang(factors)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.npy")
        matrix = np.lib.format.open_memmap(path, "w+", np.float64, (_SIZE, _SIZE))
        for start in starts:
            matrix[start : start + _BLOCK] = np.outer(factors[start : start + _BLOCK], factors)
        matrix.flush()
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            runs = {"`numpy.memmap`": fresh.submit(_mapped_run, path, args.threads).result()}

    shape = (_BLOCK, _BLOCK)
    shared = dask.delayed(factors)
    array = da.block(
        [
            [da.from_delayed(dask.delayed(_block)(shared, i, j), shape, float) for j in starts]
            for i in starts
        ]
    )
    with (
        LocalCluster(
            n_workers=args.threads,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        wclust.clustering(da.ones((40, 40)), executor=client)
        before = client.run(peak_resident)
        seconds, values = timed(
            partial(wclust.clustering, array, method="zhang", memory=_BUDGET, executor=client)
        )
        grown = max(peak - before[worker] for worker, peak in client.run(peak_resident).items())
        runs[f"Dask array, {args.threads} workers"] = seconds, values, grown

    print_table(
        f"{_SIZE:,} nodes ({array.nbytes / 1e9:.1f} GB) within {_BUDGET / 1e6:.0f} MB",
        ["input", "time", "most memory added to a process", "largest relative error"],
        (
            [
                name,
                format_duration(seconds),
                f"{grown / 1e6:.0f} MB",
                f"{np.abs(values / exact - 1).max():.0e}",
            ]
            for name, (seconds, values, grown) in runs.items()
        ),
    )
