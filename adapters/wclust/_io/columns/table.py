"""A table of edges, as the rules for its columns see it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import Array, InputError

from ..content import number_labels

Ends = tuple[int, int]


class Split(NamedTuple):
    """A table whose ends are numbered, in order of first appearance."""

    sources: Array
    targets: Array
    labels: list[Any]  # An empty cell is "".
    others: dict[int, Array]  # The remaining columns, in which NaN marks a gap.

    def only(self, rows: Array, unused: list[int]) -> Split:
        """Keep the marked rows, and drop the labels that none of them uses."""
        used = np.ones(len(self.labels), bool)
        used[unused] = False
        numbers = np.cumsum(used, dtype=np.int32) - 1
        return Split(
            numbers[self.sources[rows]],
            numbers[self.targets[rows]],
            list(compress(self.labels, used.tolist())),
            {at: values[rows] for at, values in self.others.items()},
        )

    def without_last_row(self) -> Split:
        used = int(max(self.sources[:-1].max(), self.targets[:-1].max())) + 1
        rows = np.arange(len(self.sources) - 1)
        return self.only(rows, unused=list(range(used, len(self.labels))))

    def shared_labels(self, rows: int | None = None) -> int:
        """Count the nodes that are both a source and a target, in the first rows or in all."""
        present = np.zeros((2, len(self.labels)), bool)
        for seen, end in zip(present, (self.sources, self.targets), strict=True):
            seen[end[:rows]] = True
        return int(np.count_nonzero(present[0] & present[1]))


class Columns(ABC):
    """A table of edges, however it is stored."""

    def __init__(self, header: list[str], width: int) -> None:
        self.header = header  # Empty if there is none.
        self.names = _distinct_names(header, width)
        self.unused: set[int] = set()  # Columns that seem to be padding, or a nameless index.

    @abstractmethod
    def split(self, ends: Ends) -> Split: ...

    def error_at(self, row: int, problem: str) -> InputError:
        return InputError(f"Row {row + 1} {problem}")


def _distinct_names(header: list[str], width: int) -> list[str]:
    """A column with no name goes by its number from 1, and one with a shared name adds it."""
    names = [*header, *[""] * (width - len(header))]
    first = {name: at for at, name in reversed(list(enumerate(names)))}
    shared = {name for at, name in enumerate(names) if first[name] != at}
    return [
        f"{name} ({number})" if name and name in shared else name or number
        for name, number in zip(names, number_labels(width, 1), strict=True)
    ]
