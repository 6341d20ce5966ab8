"""Parsing a large, plain table without making a Python object for each cell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from wclust_core._engine import Array, thread_map, usable_cpus

from . import scan_kernel
from .numbers import GAPS, parse_number

if TYPE_CHECKING:
    from .cells import Body, Parsed

_LONGEST_PIECE = 1 << 32  # A cell's span is two halves of a word.


class _NotPlainError(Exception):
    """The table needs the general parser."""


def scan(body: Body, labels: Sequence[int]) -> Parsed | None:
    """Parse as `pandas_parser.parse` does, or return None if the table is not plain enough."""
    try:
        return _Scan(body, labels).run()
    except _NotPlainError:
        return None


def warm_up() -> None:
    """Compile the kernels that a large table needs."""
    from ..sieve import sieved
    from .cells import Body
    from .dialect import find_table

    parsed = scan(Body(find_table(b"a,b,1\n", {}), 0, 3, None), [0, 1])
    assert parsed is not None
    sources, targets = parsed[0]
    sieved((sources, targets), by=(sources, targets))


class _Scan:
    def __init__(self, body: Body, labels: Sequence[int]) -> None:
        self.body, self.labels = body, list(labels)
        self.text = np.frombuffer(body.table.data, np.uint8)
        others = [at for at in range(body.width) if at not in labels]
        self.mark = body.decimal or "."
        self.numeric = np.zeros(body.width, bool)
        self.numeric[others] = [self._starts_with_numbers(at) for at in others]
        self.wordy = [at for at in others if not self.numeric[at]]

    def _starts_with_numbers(self, at: int) -> bool:
        cells = (row[at] for row in self.body.sample[:10] if at < len(row))
        return all(cell in GAPS or parse_number(cell, self.mark) is not None for cell in cells)

    def run(self) -> Parsed:
        pieces, threads = self.body.pieces, usable_cpus()
        lines = list(thread_map(self._most_rows, pieces, threads))
        groups = [self.labels, *([at] for at in self.wordy)]
        numberings = [_Numbering(len(group), sum(lines)) for group in groups]
        numeric = np.flatnonzero(self.numeric)
        numbers, whole = np.empty((len(numeric), sum(lines))), self.numeric.copy()
        rows = 0
        for text, cells, spans, its_whole in thread_map(
            self._piece, list(zip(pieces, lines, strict=True)), threads
        ):
            part = slice(rows, rows + cells.shape[1])
            for group, numbering in zip(groups, numberings, strict=True):
                numbering.add(text, cells[group], spans[group], part)
            numbers[:, part] = cells[numeric].view(np.float64)
            rows, whole = part.stop, whole & its_whole
        columns = {
            at: values[:rows].astype(np.int64) if whole[at] else values[:rows]
            for at, values in zip(numeric.tolist(), numbers, strict=True)
        }
        words = {
            at: (each.codes[0, :rows], each.texts())
            for at, each in zip(self.wordy, numberings[1:], strict=True)
        }
        return list(numberings[0].codes[:, :rows]), numberings[0].texts(), columns, words

    def _most_rows(self, piece: slice) -> int:
        return scan_kernel.count_lines(self.text[piece]) + 1

    def _piece(self, job: tuple[slice, int]) -> tuple[Array, Array, Array, Array]:
        piece, lines = job
        text = self.text[piece]
        if len(text) >= _LONGEST_PIECE:
            raise _NotPlainError
        if len(text) and text[-1] != ord("\n"):
            text = np.frombuffer(text.tobytes() + b"\n", np.uint8)
        cells, spans = np.empty((2, self.body.width, lines), np.uint64)
        whole = self.numeric.copy()
        marks = ord(self.body.table.separator), ord(self.mark)
        rows = scan_kernel.scan_rows(text, *marks, self.numeric, cells, spans, whole)
        if rows < 0:
            raise _NotPlainError
        cells, spans = cells[:, :rows], spans[:, :rows]
        floats = cells.view(np.float64)
        unread = np.isnan(floats) & self.numeric[:, None]
        if unread.any():
            floats[unread] = [
                self._number(text[span >> 32 : span & 0xFFFFFFFF].tobytes().decode().strip())
                for span in spans[unread].tolist()
            ]
        return text, cells, spans, whole

    def _number(self, cell: str) -> float:
        number = math.nan if cell in GAPS else parse_number(cell, self.mark)
        # A float would round a long id.
        if number is None or (abs(number) >= 2**53 and cell.isdigit()):
            raise _NotPlainError
        return number


class _Numbering:
    """Numbers for the labels of some columns, in order of first appearance."""

    def __init__(self, columns: int, rows: int) -> None:
        self.codes = np.empty((columns, rows), np.int32)
        self._slots, self._starts = np.zeros(2, np.uint64), np.zeros(1, np.uint64)
        self._store, self._count = np.empty(0, np.uint8), 0

    def add(self, text: Array, keys: Array, spans: Array, rows: slice) -> None:
        most = self._count + keys.size
        if 3 * most > len(self._slots):
            old, self._slots = self._slots, np.zeros(2 << (3 * most).bit_length(), np.uint64)
            scan_kernel.move_slots(old, self._slots)
        self._starts = _with_room(self._starts, most + 1)
        self._store = _with_room(self._store, int(self._starts[self._count]) + len(text) + 1)
        keys, spans = np.ascontiguousarray(keys), np.ascontiguousarray(spans)
        self._count = scan_kernel.number_labels(
            text, keys, spans, self._slots, self._store, self._starts, self._count
        )
        self.codes[:, rows] = keys

    def texts(self) -> list[str]:
        return self._store[: self._starts[self._count]].tobytes().decode().split("\n")[:-1]


def _with_room(array: Array, size: int) -> Array:
    return array if size <= len(array) else np.concatenate([array, np.empty(size, array.dtype)])
