"""Parsing a large, plain table without making a Python object for each cell.

A table is plain if its rows are equally long, no cell holds a quote or a line end, and each column
that starts with numbers holds only numbers and missing values.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wclust_core._engine import Array, is_missing_text, thread_map, usable_cpus

from ..numbers import TextColumn, parse_number
from . import scan_kernel
from .body import Body, ParsedBody
from .dialect import find_table

_MAX_PIECE_BYTES = 1 << 32  # A cell's start and end share one 64-bit word.
_SAMPLE_ROWS = 10


class _NotPlainError(Exception):
    """The table needs the general parser."""


class _ScannedPiece(NamedTuple):
    """The arrays that `scan_kernel.scan_rows` filled in, with the text that they refer to."""

    text: Array
    cells: Array
    spans: Array
    is_integer: Array


def scan(body: Body, label_columns: Sequence[int]) -> ParsedBody | None:
    """Parse as `pandas_parser.parse` does, or return None if the table is not plain."""
    try:
        return _Scanner(body, label_columns).run()
    except _NotPlainError:
        return None


def warm_up() -> None:
    """Compile the kernels that a large table needs."""
    table = find_table(b"a,b,1\n", {})
    _Scanner(Body(table, start=0, width=3, decimal=None), [0, 1]).run()


class _Scanner:
    def __init__(self, body: Body, label_columns: Sequence[int]) -> None:
        self.body = body
        self.label_columns = list(label_columns)
        self.text = np.frombuffer(body.table.data, np.uint8)
        self.decimal = body.decimal or "."
        others = [column for column in range(body.width) if column not in label_columns]
        self.is_numeric = np.zeros(body.width, bool)
        self.is_numeric[others] = [self._starts_with_numbers(column) for column in others]
        self.text_positions = [column for column in others if not self.is_numeric[column]]

    def run(self) -> ParsedBody:
        threads = usable_cpus()
        capacities = list(thread_map(self._max_rows, self.body.pieces, threads))
        capacity = sum(capacities)
        label_coder = _LabelCoder(self.label_columns, capacity)
        text_coders = {column: _LabelCoder([column], capacity) for column in self.text_positions}
        numeric_positions = np.flatnonzero(self.is_numeric)
        numbers = np.empty((len(numeric_positions), capacity))
        is_integer = self.is_numeric.copy()

        # Threads scan the pieces. Labels are numbered here, in order, as the pieces arrive.
        row_count = 0
        tasks = list(zip(self.body.pieces, capacities, strict=True))
        for piece in thread_map(self._scan_piece, tasks, threads):
            rows = slice(row_count, row_count + piece.cells.shape[1])
            for coder in (label_coder, *text_coders.values()):
                coder.add(piece, rows)
            numbers[:, rows] = piece.cells[numeric_positions].view(np.float64)
            is_integer &= piece.is_integer
            row_count = rows.stop

        number_columns = {
            column: values.astype(np.int64) if is_integer[column] else values
            for column, values in zip(
                numeric_positions.tolist(), numbers[:, :row_count], strict=True
            )
        }
        text_columns = {
            column: TextColumn(coder.codes[0, :row_count], coder.labels())
            for column, coder in text_coders.items()
        }
        label_codes = list(label_coder.codes[:, :row_count])
        return ParsedBody(label_codes, label_coder.labels(), number_columns, text_columns)

    def _starts_with_numbers(self, column: int) -> bool:
        return all(
            is_missing_text(cell) or parse_number(cell, self.decimal) is not None
            for cell in self.body.sample(column, _SAMPLE_ROWS)
        )

    def _max_rows(self, piece: slice) -> int:
        return scan_kernel.count_lines(self.text[piece]) + 1

    def _scan_piece(self, task: tuple[slice, int]) -> _ScannedPiece:
        piece, capacity = task
        text = self.text[piece]
        if len(text) >= _MAX_PIECE_BYTES:
            raise _NotPlainError
        if len(text) and text[-1] != ord("\n"):
            text = np.frombuffer(text.tobytes() + b"\n", np.uint8)
        cells, spans = np.empty((2, self.body.width, capacity), np.uint64)
        is_integer = self.is_numeric.copy()
        separator = ord(self.body.table.separator)
        row_count = scan_kernel.scan_rows(
            text, separator, ord(self.decimal), self.is_numeric, cells, spans, is_integer
        )
        if row_count < 0:
            raise _NotPlainError
        cells, spans = cells[:, :row_count], spans[:, :row_count]
        # The kernel leaves missing values, and numbers that are hard to round, to Python.
        floats = cells.view(np.float64)
        unread = np.isnan(floats) & self.is_numeric[:, None]
        if unread.any():
            floats[unread] = [self._parse_span(text, span) for span in spans[unread].tolist()]
        return _ScannedPiece(text, cells, spans, is_integer)

    def _parse_span(self, text: Array, span: int) -> float:
        cell = text[span >> 32 : span & 0xFFFFFFFF].tobytes().decode().strip()
        if is_missing_text(cell):
            return math.nan
        number = parse_number(cell, self.decimal)
        # A float would round a long id.
        if number is None or (abs(number) >= 2**53 and cell.isdigit()):
            raise _NotPlainError
        return number


class _LabelCoder:
    """Numbers the labels of some columns, in order of first appearance.

    It owns the growing arrays of the hash table that `scan_kernel.number_labels` describes.
    """

    def __init__(self, columns: list[int], capacity: int) -> None:
        self.codes = np.empty((len(columns), capacity), np.int32)
        self._columns = columns
        self._slots = np.zeros(2, np.uint64)
        self._store = np.empty(0, np.uint8)
        self._starts = np.zeros(1, np.uint64)
        self._count = 0

    def add(self, piece: _ScannedPiece, rows: slice) -> None:
        keys = np.ascontiguousarray(piece.cells[self._columns])
        spans = np.ascontiguousarray(piece.spans[self._columns])
        self._reserve(keys.size, len(piece.text) + 1)
        self._count = scan_kernel.number_labels(
            piece.text, keys, spans, self._slots, self._store, self._starts, self._count
        )
        self.codes[:, rows] = keys

    def labels(self) -> list[str]:
        return self._store[: self._starts[self._count]].tobytes().decode().split("\n")[:-1]

    def _reserve(self, new_labels: int, new_bytes: int) -> None:
        """Make room for the worst case, in which every label is new."""
        max_labels = self._count + new_labels
        if 3 * max_labels > len(self._slots):  # A label takes two slots: stay under 2/3 full.
            old_slots = self._slots
            self._slots = np.zeros(2 << (3 * max_labels).bit_length(), np.uint64)
            scan_kernel.rehash(old_slots, self._slots)
        self._starts = _grow(self._starts, max_labels + 1)
        self._store = _grow(self._store, int(self._starts[self._count]) + new_bytes)


def _grow(array: Array, size: int) -> Array:
    return array if size <= len(array) else np.concatenate([array, np.empty(size, array.dtype)])
