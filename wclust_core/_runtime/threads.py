"""Work on this process's threads.

A helper waits a moment for the next pass, and then ends. Callers share nothing else.
"""

from __future__ import annotations

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from contextvars import ContextVar
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_UNREAD_PER_THREAD = 8
_POLL_SECONDS = 0.1
_LINGER_SECONDS = 0.02
_LONG_CALL_ENTRIES = 5_000_000


class _Worker(threading.local):
    # One event for each caller that this thread works for, set once that caller has gone.
    abandoned: tuple[threading.Event, ...] = ()


_worker = _Worker()
# If set, is passed the results and the length of each outermost pass, to show its progress.
progress_hook: ContextVar[Callable[[Iterator[Any], int], Iterator[Any]] | None] = ContextVar(
    "watcher", default=None
)


def usable_cpus() -> int:
    """Count the CPUs that affinity and a container's quota leave to this process."""
    if hasattr(os, "sched_getaffinity"):
        return int(min(len(os.sched_getaffinity(0)), _cpu_quota()))
    return os.cpu_count() or 1


@cache
def _cpu_quota(root: Path = Path("/")) -> float:
    """Find the tightest quota on our control group and those above it, in cgroup v1 or v2."""
    quotas = [math.inf]
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            mount = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
            files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            for level in (Path(group[1:]), *Path(group[1:]).parents):
                with suppress(OSError, ValueError):  # No such group, or a quota of "max".
                    text = " ".join((mount / level / name).read_text() for name in files)
                    quota, period = map(int, text.split())
                    quotas.append(math.ceil(quota / period) if quota > 0 else math.inf)
    return min(quotas)


def checkpoint() -> None:
    """End a long task whose caller has gone, as after Ctrl-C."""
    if _worker.abandoned and any(event.is_set() for event in _worker.abandoned):
        raise CancelledError


def thread_map(
    task: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> Iterator[Result]:
    """Yield `task(item)` for each item, in order, so that sums of them are reproducible."""
    watch = progress_hook.get()
    if watch is not None and len(items) > 1:
        return watch(_results(partial(_unwatched, task), items, threads), len(items))
    return _results(task, items, threads)


def _results(
    task: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> Iterator[Result]:
    if threads == 1 or len(items) <= 1:
        for item in items:
            checkpoint()
            yield task(item)
    else:
        yield from _Crew(task, items, helpers=min(threads, len(items)) - 1).results()


def _unwatched(task: Callable[[Item], Result], item: Item) -> Result:
    token = progress_hook.set(None)
    try:
        return task(item)
    finally:
        progress_hook.reset(token)


def thread_each(task: Callable[[Item], object], items: Sequence[Item], threads: int) -> None:
    """Run tasks that write to separate parts of an array."""
    if len(items) == 1:
        task(items[0])
    else:
        deque(thread_map(task, items, threads), maxlen=0)


def interruptibly(task: Callable[[], Result], entries: int) -> Result:
    """Run a call into NumPy or SciPy, on a helper if it is long enough to hold up Ctrl-C."""
    if entries < _LONG_CALL_ENTRIES:
        return task()
    (result,) = _Crew(lambda _: task(), [None], helpers=1).results(caller_works=False)
    return result


_idle: list[SimpleQueue[Callable[[], None]]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def _start(job: Callable[[], None]) -> None:
    """Run a job on an idle helper, or on a new one, which takes several times as long to start."""
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        inbox.put(job)
        threading.Thread(target=_serve, args=(inbox,), name="wclust").start()
    else:
        inbox.put(job)


def _serve(inbox: SimpleQueue[Callable[[], None]]) -> None:
    while True:
        try:
            job = inbox.get(timeout=_LINGER_SECONDS)
        except Empty:
            with suppress(ValueError):  # Or a caller has just claimed this helper.
                return _idle.remove(inbox)
            if not threading.main_thread().is_alive() and inbox.empty():
                return None
        else:
            job()
            del job  # It holds the caller's arrays.
            _idle.append(inbox)


class _Crew(Generic[Item, Result]):
    """The caller and some helpers, each taking the next item as soon as it is free.

    A ThreadPoolExecutor wakes its caller for every result, which on passes of a few
    milliseconds costs all that a second thread gains.
    """

    def __init__(self, task: Callable[[Item], Result], items: Sequence[Item], helpers: int) -> None:
        self._task, self._items, self._helpers = task, items, helpers
        self._tickets = iter(range(len(items)))
        self._lock = threading.Lock()
        self._room = threading.Semaphore(_UNREAD_PER_THREAD * (helpers + 1))
        self._done: dict[int, tuple[Any, BaseException | None]] = {}
        self._progress, self._abandoned = threading.Event(), threading.Event()

    def results(self, caller_works: bool = True) -> Iterator[Result]:
        chain = (*_worker.abandoned, self._abandoned)
        try:
            for _ in range(self._helpers):
                _start(partial(self._help, chain))
            for at in range(len(self._items)):
                while at not in self._done:
                    checkpoint()
                    free = caller_works and self._room.acquire(blocking=False)
                    if not (free and self._take(catching=Exception)):
                        self._progress.wait(_POLL_SECONDS)
                        self._progress.clear()
                result, error = self._done.pop(at)
                if error is not None:  # Raised in its turn, so the first fault is the one told.
                    raise error
                self._room.release()
                yield result
        finally:
            self._abandoned.set()

    def _help(self, chain: tuple[threading.Event, ...]) -> None:
        _worker.abandoned = chain
        while not any(event.is_set() for event in chain):
            if self._room.acquire(timeout=_POLL_SECONDS):
                if not self._take(catching=BaseException):
                    return
            elif not threading.main_thread().is_alive():
                return  # Nobody is reading the results, and waiting would hold up the exit.

    def _take(self, catching: type[BaseException]) -> bool:
        """Work the next item, if one is left."""
        with self._lock:
            at = next(self._tickets, None)
        if at is None:
            return False
        try:
            self._done[at] = self._task(self._items[at]), None
        except catching as error:
            self._done[at] = None, error
        self._progress.set()
        return True
