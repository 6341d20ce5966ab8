"""Running tasks that share one large argument, on threads, an executor or a Dask cluster."""

from __future__ import annotations

import pickle
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

from .threads import thread_map, usable_cpus

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

# How often a cluster may lose the shared argument without one more result coming back.
_RESENDS = 3


@dataclass(frozen=True)
class Resources:
    threads: int
    memory: int
    executor: Any


Granted = TypeVar("Granted", bound=Resources)


def map_tasks(
    task: Callable[[Shared, Item], Result],
    shared: Shared,
    items: Sequence[Item],
    settings: Resources,
) -> Iterator[Result]:
    """Yield `task(shared, item)` in the order of `items`. A worker receives `shared` once."""
    executor = settings.executor
    if executor is None:
        return thread_map(partial(task, shared), items, settings.threads)
    window = 4 * worker_count(settings)
    if is_dask_client(executor):
        return _on_cluster(task, shared, items, executor, window)
    if isinstance(executor, ThreadPoolExecutor):
        return _in_order(lambda item: executor.submit(task, shared, item), items, window)
    return _on_processes(task, shared, items, executor, window)


def task_settings(settings: Granted, tasks: int) -> Granted:
    """Return the settings for inside a task, so that the tasks together fill the CPUs once."""
    if settings.executor is not None:
        return replace(settings, threads=1, executor=None)
    at_once = max(1, min(tasks, settings.threads))
    return replace(settings, threads=settings.threads // at_once, memory=settings.memory // at_once)


def worker_count(settings: Resources) -> int:
    """Tell how many tasks can run at a time."""
    executor = settings.executor
    if executor is None:
        return settings.threads
    if is_dask_client(executor):
        if executor.status in ("closing", "closed"):
            raise RuntimeError("The Dask client given as `executor` is closed. Pass an open one.")
        return max(1, int(sum(executor.nthreads().values())))
    # The standard executors offer no public way to ask.
    return int(getattr(executor, "_max_workers", None) or usable_cpus())


def is_dask_client(executor: object) -> bool:
    return isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ()))


def _in_order(
    submit: Callable[[Item], Future[Result]], items: Sequence[Item], window: int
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


def _on_cluster(
    task: Callable[[Any, Item], Result],
    shared: Any,
    items: Sequence[Item],
    client: Any,
    window: int,
) -> Iterator[Result]:
    # Dask reruns a dead worker's tasks, but cannot rebuild data that we scattered.
    done = failures = 0
    while done < len(items):
        if not client.nthreads():
            client.wait_for_workers(1)
        (handle,) = client.scatter([_Sealed(shared)], broadcast=True, hash=False)

        def submit(item: Item, handle: Any = handle) -> Any:
            return client.submit(_run_sealed, task, handle, _Sealed(item), pure=False)

        try:
            for result in _in_order(submit, items[done:], window):
                done, failures = done + 1, 0
                yield result
        except CancelledError:
            failures += 1
            if failures > _RESENDS:
                raise


class _Sealed:
    """Keeps Dask from looking inside a value for tasks and keys."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _run_sealed(task: Callable[[Any, Any], Result], shared: _Sealed, item: _Sealed) -> Result:
    return task(shared.value, item.value)


def _on_processes(
    task: Callable[[Any, Item], Result],
    shared: Any,
    items: Sequence[Item],
    executor: Any,
    window: int,
) -> Iterator[Result]:
    # An executor cannot address its workers, so each one fetches the argument for itself.
    with tempfile.TemporaryDirectory(prefix="wclust-") as folder:
        path = Path(folder, "shared")
        with path.open("wb") as file:
            pickle.dump(shared, file, pickle.HIGHEST_PROTOCOL)
        yield from _in_order(partial(executor.submit, _run_fetched, task, path), items, window)


def _run_fetched(task: Callable[[Any, Item], Result], path: Path, item: Item) -> Result:
    return task(_fetch(path), item)


@lru_cache(maxsize=1)
def _fetch(path: Path) -> Any:
    if not path.exists():
        raise RuntimeError(
            f"This worker cannot see {path}. For workers on other machines, use a Dask client "
            "or point TMPDIR at a folder that they share."
        )
    with path.open("rb") as file:
        return pickle.load(file)
