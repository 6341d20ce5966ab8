"""The body of a table: its labels numbered, and its other cells read as numbers if they are."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wclust_core._engine import Array, InputError

from .dialect import Table
from .numbers import Words, doubt_grouping, read_words

PIECE_BYTES = 1 << 21
# From this size of text, making a Python string for each cell costs more than loading numba.
SCANNED_FROM_BYTES = 8_000_000

# Each label column's numbers, the labels, the columns of numbers, and the columns of text.
Parsed = tuple[list[Array], list[str], dict[int, Array], dict[int, Words]]


class Body:
    """The rows of a table from an offset on, all `width` cells wide."""

    def __init__(self, table: Table, start: int, width: int, decimal: str | None) -> None:
        self.table, self.start, self.width, self.decimal = table, start, width, decimal
        self.sample = [row.cells for row in table.rows if row.end > start]
        self.pieces = _pieces(table.data, start)

    def read(self, labelled: Sequence[int]) -> tuple[list[Array], list[str], dict[int, Array]]:
        """Return the numbers of the labels in some columns, the labels, and the other columns.

        In those, NaN marks a gap, and a cell that is no number stays text.
        """
        codes, labels, columns, words = self._parse(labelled)
        if self.decimal is None and self.table.separator != ",":
            for at in list(columns)[:10]:
                doubt_grouping([row[at] for row in self.sample if at < len(row)])
        columns |= zip(words, read_words(list(words.values()), self.decimal), strict=True)
        trimmed = list(map(str.strip, labels))
        if trimmed != labels:
            places: dict[str, int] = {}
            joined = np.array([places.setdefault(each, len(places)) for each in trimmed], np.int32)
            codes, labels = [joined[each] for each in codes], list(places)
        return codes, labels, dict(sorted(columns.items()))

    def _parse(self, labelled: Sequence[int]) -> Parsed:
        if len(self.table.data) >= SCANNED_FROM_BYTES:
            from .scanner import scan

            if parsed := scan(self, labelled):
                return parsed
        from .pandas_parser import parse

        return parse(self, labelled)

    def error_at(self, row_number: int, problem: str) -> InputError:
        """Blame a row of the body, not counting rows that have no content."""
        rows = (row for row in self.table.all_rows() if row.end > self.start)
        row = next((row for at, row in enumerate(rows) if at == row_number), None)
        return InputError(f"Line {row.line if row else row_number + 1} {problem}")

    def ragged(self, detail: str) -> InputError:
        previous = last = 0
        for row in self.table.all_rows():
            if row.end > self.start and len(row.cells) > self.width:
                return InputError(
                    f"Line {row.line} has {len(row.cells)} cells, but the table has {self.width} "
                    "columns. Put quotes around cells that hold the separator, or name the "
                    "`separator`."
                )
            last, previous = row.line, last
        if "EOF inside string" in detail:
            return InputError(f"A quote after line {previous} is never closed. Close or remove it.")
        return InputError(f"The table cannot be read ({detail.strip()}). Name its `separator`.")


def _pieces(data: bytes, start: int) -> list[slice]:
    """Cut at line ends, unless one of those could lie inside a quoted cell."""
    ends = (data.find(b"\n", at) + 1 for at in range(start + PIECE_BYTES, len(data), PIECE_BYTES))
    cuts = sorted({start, len(data), *filter(None, ends)})
    pieces = [slice(*pair) for pair in pairwise(cuts)]
    quoted = data.find(b'"', start) >= 0
    if quoted and any(data.count(b'"', piece.start, piece.stop) % 2 for piece in pieces):
        pieces = []
    return pieces or [slice(start, len(data))]
