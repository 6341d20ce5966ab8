"""Timing, memory and the printing of results."""

from __future__ import annotations

import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wclust_core._model import buffers

Call = Callable[[], Any]
# Long enough for a peer's idle threads to stop spinning before the next contender runs.
_PAUSE_SECONDS = 0.15
# A call this long is warm enough without a run before each timing.
_SLOW_SECONDS = 1.0
_BRIEF_SECONDS, _BRIEF_CALLS = 0.02, 9


def time_calls(
    calls: Mapping[str, Call], rounds: int = 7
) -> tuple[dict[str, float], dict[str, Any]]:
    """Return each call's median time and its result.

    The calls take turns, so that a drifting machine slows them alike. One that takes over
    five seconds runs in three rounds only.
    """
    times: dict[str, list[float]] = {name: [] for name in calls}
    results: dict[str, Any] = {}
    for turn in range(rounds):
        for name, call in calls.items():
            best = min(times[name], default=0.0)
            if best > 5 and turn >= 3:
                continue
            time.sleep(_PAUSE_SECONDS)
            seconds, results[name] = timed(call)
            if seconds < _SLOW_SECONDS or (turn == 0 and seconds < 10):
                seconds, results[name] = timed(call)
            if seconds < _BRIEF_SECONDS:  # One such call would time the caches' state.
                seconds = statistics.median(timed(call)[0] for _ in range(_BRIEF_CALLS))
            times[name].append(seconds)
    return {name: statistics.median(runs) for name, runs in times.items()}, results


def timed(call: Call) -> tuple[float, Any]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


@contextmanager
def report_stolen_time() -> Iterator[None]:
    """Say how much CPU time a shared host withheld, which skews ratios (Linux only)."""
    counters = Path("/proc/stat")

    def ticks() -> Any:
        user, nice, system, _, _, _, _, stolen = map(int, counters.read_text().split()[1:9])
        return np.array([stolen, user + nice + system + stolen])

    before = ticks() if counters.exists() else None
    yield
    if before is not None:
        stolen, wanted = ticks() - before
        print(f"\nThe host withheld {stolen / max(wanted, 1):.0%} of the CPU time.", flush=True)


def peak_bytes(call: Call) -> int:
    """Return the most memory that a call adds, as Python and NumPy report it."""
    buffers.release_spare()  # Memory recycled from an earlier call would not be counted.
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def check_agreement(ours: Any, theirs: Any, what: str) -> None:
    if isinstance(ours, dict):
        ours = list(ours.values())
    if isinstance(theirs, dict):
        theirs = list(theirs.values())
    np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-15, err_msg=what)


def format_duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def format_ratio(ratio: float) -> str:
    if ratio >= 99.5:
        return f"{ratio:,.0f}x"
    if ratio < 1:
        return f"{ratio:.2g}x"
    return f"{ratio:.3g}x"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
