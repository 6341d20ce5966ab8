"""Work on this process's threads.

No pool outlives its call, so there is nothing to share between callers or to lose in a fork.
"""

from __future__ import annotations

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_worker = threading.local()


def usable_cpus() -> int:
    """Count the CPUs that affinity and a container's quota leave to this process."""
    if hasattr(os, "sched_getaffinity"):
        return int(min(len(os.sched_getaffinity(0)), _cpu_quota()))
    return os.cpu_count() or 1


@cache
def _cpu_quota() -> float:
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return math.ceil(int(quota) / int(period))
    except (OSError, ValueError):
        return math.inf


def checkpoint() -> None:
    """End a long task whose caller has gone, as after Ctrl-C."""
    if any(event.is_set() for event in getattr(_worker, "abandoned", ())):
        raise CancelledError


def in_order(
    submit: Callable[[Item], Future[Result]], items: Iterable[Item], window: int
) -> Iterator[Result]:
    """Yield results in the order of `items`, with at most `window` of them outstanding."""
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(submit(item))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def thread_map(
    task: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> Iterator[Result]:
    """Yield `task(item)` for each item, in order, so that sums of them are reproducible."""
    if threads == 1 or len(items) <= 1:
        for item in items:
            checkpoint()
            yield task(item)
    else:
        yield from _pool_map(task, items, min(threads, len(items)))


def thread_each(task: Callable[[Item], object], items: Sequence[Item], threads: int) -> None:
    """Run tasks that write to separate parts of an array."""
    deque(thread_map(task, items, threads), maxlen=0)


def interruptibly(task: Callable[[], Result]) -> Result:
    """Run one long call into NumPy or SciPy, while this thread listens for Ctrl-C."""
    (result,) = _pool_map(lambda _: task(), [None], 1)
    return result


def _pool_map(
    task: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> Iterator[Result]:
    abandoned = threading.Event()
    chain = (*getattr(_worker, "abandoned", ()), abandoned)

    def run(item: Item) -> Result:
        _worker.abandoned = chain
        checkpoint()
        return task(item)

    pool = ThreadPoolExecutor(threads, thread_name_prefix="wclust")
    try:
        yield from in_order(lambda item: pool.submit(run, item), items, window=8 * threads)
        pool.shutdown()
    finally:
        abandoned.set()
        pool.shutdown(wait=False)
