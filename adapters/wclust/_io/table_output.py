"""Writing a table of results: one row of `TABLE_FORMATS` for each kind of file."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from typing import IO, Any, NamedTuple

import numpy as np

from wclust_core._engine import Array

from .progress import progress

Columns = Mapping[str, Array]

# What a spreadsheet takes for a formula; quotes before it count, so that escaping is reversible.
_FORMULA = re.compile(r"'*(?:\s*[=+@-]|[\t\r])")
_FORMULA_AFTER_BREAK = re.compile("\0" + _FORMULA.pattern)
_PLAIN_NEGATIVE = re.compile(r"-\d+(\.\d+)?")
_CELLS_AT_ONCE = 100_000


def write_delimited(columns: Columns, file: IO[bytes], separator: str) -> None:
    """Write floats in full, and text so that a spreadsheet shows it and does not run it."""
    special = (separator, '"', ";", "\n", "\r")  # Many spreadsheets also split at semicolons.

    def escaped(text: str) -> str:
        if _FORMULA.match(text) and not _PLAIN_NEGATIVE.fullmatch(text):
            text = "'" + text
        return '"' + text.replace('"', '""') + '"' if any(map(text.__contains__, special)) else text

    def cells(column: Array) -> list[str]:
        if column.dtype.kind == "f":
            return float_cells(column, "")
        texts = column.tolist()
        if set(map(type, texts)) != {str}:
            texts = ["" if each is None else str(each) for each in _plain(column)]
        joined = "\0" + "\0".join(texts)
        risky = any(map(joined.__contains__, special)) or _FORMULA_AFTER_BREAK.search(joined)
        return list(map(escaped, texts)) if risky else texts

    file.write(_encoded(separator.join(map(escaped, columns)) + "\n"))
    marks = ["", *[separator] * (len(columns) - 1), "\n"]
    for part in _in_parts(columns):
        file.write(_encoded(_rows(list(map(cells, part)), marks)))


def write_json(columns: Columns, file: IO[bytes]) -> None:
    """Write a list with an object for each row. JSON has no NaN, so that becomes null."""

    def cells(column: Array) -> list[str]:
        if column.dtype.kind == "f":
            return float_cells(np.where(np.isinf(column), np.nan, column), "null")
        return list(map(json.JSONEncoder(default=str).encode, _plain(column)))

    keys = [json.dumps(name) + ": " for name in columns]
    marks = [",\n{" + keys[0], *(", " + key for key in keys[1:]), "}"]
    file.write(b"[")
    for at, part in enumerate(_in_parts(columns)):
        file.write(_encoded(_rows(list(map(cells, part)), marks)[0 if at else 1 :]))
    file.write(b"\n]\n")


def write_parquet(columns: Columns, file: IO[bytes]) -> None:
    from pyarrow import parquet

    parquet.write_table(_as_arrow(columns), file)


def write_feather(columns: Columns, file: IO[bytes]) -> None:
    from pyarrow import ipc

    table = _as_arrow(columns)
    with ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)


class TableFormat(NamedTuple):
    write: Callable[[Columns, IO[bytes]], None]
    library: str | None = None  # What it needs from the `files` extra.

    def check_installed(self) -> None:
        if self.library and not find_spec(self.library):
            raise ModuleNotFoundError(
                f"This output needs {self.library}. Install it with the files extra: "
                'pip install "wclust[files]". Or write a .csv file.',
                name=self.library,
            )


TABLE_FORMATS = {
    ".csv": TableFormat(partial(write_delimited, separator=",")),
    ".tsv": TableFormat(partial(write_delimited, separator="\t")),
    ".json": TableFormat(write_json),
    ".parquet": TableFormat(write_parquet, "pyarrow"),
    ".feather": TableFormat(write_feather, "pyarrow"),
}


def float_cells(column: Array, nan: str) -> list[str]:
    """Spell floats as `repr` does. orjson finds the same digits, several times sooner.

    But Python gives an exponent two digits, and uses one below 1e-4 where orjson does below 1e-5.
    """
    values = np.asarray(column, np.float64)
    sizes = np.abs(values)
    between = (sizes >= 1e-5) & (sizes < 1e-4)
    text = _listed(np.where(between, 0.0, values)).decode()
    if "e" in text:
        for digit in "6789":
            text = text.replace(f"e-{digit},", f"e-0{digit},")
    cells = (text.replace("null", nan) if "n" in text else text).split(",")[: len(values)]
    if between.any():
        respelt = _with_exponent(values[between])
        for at, cell in zip(np.flatnonzero(between).tolist(), respelt, strict=True):
            cells[at] = cell
    for at in np.flatnonzero(sizes >= 1e16).tolist():
        cells[at] = repr(float(values[at]))
    return cells


def _listed(values: Array) -> bytes:
    """Return the values with a comma after each."""
    import orjson

    return orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1] + b","


def _with_exponent(values: Array) -> list[str]:
    """Turn each 0.0000123 into 0.0001.23, and that into 1.23e-05."""
    letters = np.frombuffer(_listed(values), np.uint8).copy()
    first = np.flatnonzero(letters == ord(".")) + len(".0000")
    letters[first - 1], letters[first] = letters[first], ord(".")
    text = letters.tobytes().replace(b"0.000", b"").replace(b".,", b",").replace(b",", b"e-05,")
    return text.decode().split(",")[:-1]


def _plain(column: Array) -> list[Any]:
    """Return Python's own values, with None for each that is missing."""
    import pandas as pd

    values = np.where(pd.isna(column), np.array(None), column).tolist()
    return [each.item() if isinstance(each, np.generic) else each for each in values]


def _as_arrow(columns: Columns) -> Any:
    import pyarrow as pa

    def as_text(value: Any) -> str:
        return str(value).encode(errors="replace").decode()

    def converted(column: Array) -> Any:
        try:
            return pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError, UnicodeError):  # Labels of mixed kinds.
            return pa.array([each if each is None else as_text(each) for each in _plain(column)])

    return pa.table({name: converted(column) for name, column in columns.items()})


def _rows(cells: Sequence[list[str]], marks: Sequence[str]) -> str:
    """Join each row's cells, with a mark before each and one after the last."""
    row = [piece for mark in marks for piece in (mark, "")][:-1]
    pieces = row * len(cells[0])
    for at, column in enumerate(cells):
        pieces[2 * at + 1 :: len(row)] = column
    return "".join(pieces)


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")  # A file's name need not be valid text.


def _in_parts(columns: Columns) -> Iterator[list[Array]]:
    arrays, rows = list(columns.values()), max(_CELLS_AT_ONCE // len(columns), 1)
    starts = range(0, len(arrays[0]), rows)
    parts = ([each[start : start + rows] for each in arrays] for start in starts)
    return progress(parts, len(starts), "writing")
