"""The interface through which the rules for columns see a table of edges."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import Array, InputError

Ends = tuple[int, int]  # The columns of the source and of the target, counted from 0.
# From this length, making Python objects of a frame's labels costs more than loading numba.
COMPILED_FROM_ROWS = 250_000
ARROW_TEXT_TYPES = ("string", "large_string", "string_view")


class ParsedEdges(NamedTuple):
    """The rows of a table, with its nodes numbered in order of first appearance."""

    sources: Array
    targets: Array
    labels: Sequence[Any]  # An empty cell is "".
    attributes: dict[int, Array]  # The other columns, by position. NaN is a missing value.

    def filter(self, rows: Array, unused_nodes: list[int]) -> ParsedEdges:
        """Keep the selected rows, and drop nodes that none of them uses."""
        used = np.ones(len(self.labels), bool)
        used[unused_nodes] = False
        new_numbers = np.cumsum(used, dtype=np.int32) - 1
        return ParsedEdges(
            new_numbers[self.sources[rows]],
            new_numbers[self.targets[rows]],
            list(compress(self.labels, used.tolist())),
            {column: values[rows] for column, values in self.attributes.items()},
        )

    def without_last_row(self) -> ParsedEdges:
        # Nodes that first appear in the last row have the highest numbers.
        node_count = int(max(self.sources[:-1].max(), self.targets[:-1].max())) + 1
        rows = np.arange(len(self.sources) - 1)
        return self.filter(rows, unused_nodes=list(range(node_count, len(self.labels))))

    def count_shared_labels(self, rows: int | None = None) -> int:
        """Count the nodes that are both a source and a target, in the first rows or in all."""
        is_source, is_target = np.zeros((2, len(self.labels)), bool)
        is_source[self.sources[:rows]] = True
        is_target[self.targets[:rows]] = True
        return int(np.count_nonzero(is_source & is_target))


class Columns(ABC):
    """A table of edges, stored as text or as a data frame."""

    def __init__(self, header: list[str], width: int) -> None:
        self.header = header  # Empty if there is none.
        self.names = _distinct_names(header, width)
        self.unused: set[int] = set()  # Columns that seem to be padding, or a nameless index.

    @abstractmethod
    def parse(self, ends: Ends) -> ParsedEdges:
        """Read two columns as nodes, and the others as attributes."""

    def row_error(self, row: int, problem: str) -> InputError:
        return InputError(f"Row {row + 1} {problem}")


def _distinct_names(header: list[str], width: int) -> list[str]:
    """Name every column: the header "w", "", "w" gives "w (1)", "2", "w (3)"."""
    padded = header + [""] * (width - len(header))
    uses = Counter(padded)
    names = []
    for number, name in enumerate(padded, 1):
        if not name:
            names.append(str(number))
        elif uses[name] > 1:
            names.append(f"{name} ({number})")
        else:
            names.append(name)
    return names
