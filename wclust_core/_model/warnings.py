"""Warnings that point at the user's line, and that a thread can collect for itself.

`warnings.catch_warnings` changes the whole process, so nothing here may use it.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

# Frames that stand between a user's call and ours.
_NOT_THE_CALLER = ("wclust", "wclust_core", "_nx_wclust", "contextlib", "functools")


class InputWarning(UserWarning):
    """The input may not mean what was taken from it. The message names the option that says."""


class CapturedWarning(NamedTuple):
    kind: str  # The same for all doubts with one cause and remedy.
    message: str
    category: type[Warning]


_collected: ContextVar[list[CapturedWarning] | None] = ContextVar("doubts", default=None)


def warn(kind: str, message: str, category: type[Warning] = InputWarning) -> None:
    """Warn, or add to the collection that is open on this thread."""
    collected, found = _collected.get(), CapturedWarning(kind, message, category)
    if collected is None:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _NOT_THE_CALLER:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, category, stacklevel=level)
    elif found not in collected:
        collected.append(found)


@contextmanager
def capture_warnings() -> Iterator[list[CapturedWarning]]:
    """Hold back this thread's doubts. `doubt(*each)` voices one later."""
    found: list[CapturedWarning] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


class WarningLog:
    """The warnings of many tasks, such as subjects or null graphs, reported once for each kind."""

    def __init__(self) -> None:
        self.first: dict[str, CapturedWarning] = {}  # By kind.
        self.sources: dict[str, list[Any]] = {}  # For each kind, the tasks that raised it.
        self._emitted: set[str] = set()

    def add(self, captured: Iterable[CapturedWarning], source: Any = None) -> None:
        """Record what one task raised."""
        kinds = set()
        for warning in captured:
            if warning.kind not in kinds:
                kinds.add(warning.kind)
                self.first.setdefault(warning.kind, warning)
                self.sources.setdefault(warning.kind, []).append(source)

    def emit(self, prefix: Callable[[list[Any]], str] | None = None) -> None:
        """Warn of each kind not yet reported. `prefix` turns its sources into an opening phrase."""
        for kind, warning in self.first.items():
            if kind not in self._emitted:
                self._emitted.add(kind)
                opening = prefix(self.sources[kind]) if prefix else ""
                warn(kind, opening + warning.message, warning.category)
