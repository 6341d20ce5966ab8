"""Read a study's design, such as BIDS's participants.tsv, and a list of node names."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from wclust_core._engine import InputError, format_names, unknown_choice_error

from ..._api.study.frames import as_frame
from ..._api.study.matching import NAME_COLUMNS
from ..._api.study.variables import find_missing_cells
from ..._io.guards import wrap_parser_errors
from ..._io.numbers import parse_number
from ..._io.source import as_utf8
from ..._io.spreadsheet import read_sheet_rows

if TYPE_CHECKING:
    import pandas as pd

_INTEGER = r"[-+]?\d{1,15}"  # A float holds any 15 digits exactly.
_LEADING_ZERO = r"0\d"
_ZIP_SIGNATURE = b"PK\x03\x04"  # An .xlsx file is a zip archive.


def read_design(path: str, categorical: Sequence[str], numeric: Sequence[str]) -> pd.DataFrame:
    """Read a CSV, TSV or .xlsx file. Subjects' names stay text, so that 01 and 1 differ."""
    import pandas as pd

    rows = [[cell.strip() for cell in row] for row in _read_rows(Path(path).read_bytes())]
    rows = [row for row in rows if any(row)]
    if len(rows) < 2:
        raise InputError("A design needs a row of column names, and then a row for each subject.")
    header = rows.pop(0)
    for row in rows:
        if len(row) != len(header):
            raise InputError(
                f"The row that starts with {row[0]!r} has {len(row)} cells, and the header "
                f"{len(header)}. Write n/a where a value is missing."
            )
    cells = pd.DataFrame(rows, columns=header, dtype=object)
    # A column without a name, such as the index that pandas writes, cannot be used.
    design = as_frame(cells.drop(columns="", errors="ignore"), "design")
    for name in (*categorical, *numeric):
        if name not in design:
            raise unknown_choice_error("column", name, design)
    for name in design:
        design[name] = _convert_column(design[name], force_numeric=name in numeric)
    return design.astype(dict.fromkeys(categorical, "category"))


def read_node_names(path: str) -> list[str]:
    """Read one name from each line that is not blank."""
    lines = _decode(Path(path).read_bytes()).splitlines()
    return [line.strip() for line in lines if line.strip()]


def _decode(data: bytes) -> str:
    return as_utf8(data, None, []).decode(errors="replace")


def _read_rows(data: bytes) -> list[list[str]]:
    if data.startswith(_ZIP_SIGNATURE):
        with wrap_parser_errors(".xlsx"):
            return read_sheet_rows(data)
    text = _decode(data).lstrip("\r\n")
    header = text.partition("\n")[0]
    if "\t" in header:
        separator = "\t"
    elif header.count(";") > header.count(","):
        separator = ";"
    else:
        separator = ","
    with wrap_parser_errors("CSV or TSV"):
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))


def _convert_column(column: pd.Series, force_numeric: bool) -> pd.Series:
    """Turn a column of text into numbers, unless it holds names, words or codes such as 007."""
    if column.name in NAME_COLUMNS and not force_numeric:
        return column.mask(column == "")  # A subject may be called "NA".
    column = column.mask(find_missing_cells(column))
    texts = column.dropna().astype(str)
    not_numbers = [text for text in texts.unique() if parse_number(text) is None]
    if not_numbers and force_numeric:
        raise InputError(
            f"The column {column.name!r} has {format_names(not_numbers)}, which is not a number. "
            "Correct it, or leave out `numeric`."
        )
    if not force_numeric and (not_numbers or texts.str.match(_LEADING_ZERO).any()):
        return column
    numbers = column.map(parse_number, na_action="ignore").astype(float)
    if not force_numeric and texts.str.fullmatch(_INTEGER).all():
        return numbers.astype("Int64")
    return numbers
