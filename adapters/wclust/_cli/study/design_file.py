"""Reading a design, such as BIDS's participants.tsv, and a list of node names."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from wclust_core._engine import InputError, format_names, unknown_choice_error

from ..._api.study.curves import as_frame
from ..._api.study.matching import NAME_COLUMNS
from ..._api.study.variables import is_gap
from ..._io.guards import reading
from ..._io.source import as_utf8

if TYPE_CHECKING:
    import pandas as pd

_WHOLE, _PADDED = r"[-+]?\d{1,15}", r"0\d"


def read_design(path: str, categorical: Sequence[str], numeric: Sequence[str]) -> pd.DataFrame:
    """Read delimited text or a first sheet. Names stay text, so that 01 and 1 stay apart."""
    import pandas as pd

    rows = [[cell.strip() for cell in row] for row in _rows(Path(path).read_bytes())]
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
    named = pd.DataFrame(rows, columns=header, dtype=object).drop(columns="", errors="ignore")
    design = as_frame(named, "design")
    for name in (*categorical, *numeric):
        if name not in design:
            raise unknown_choice_error("column", name, design)
    for name in design:
        design[name] = _typed(design[name], name in numeric)
    return design.astype(dict.fromkeys(categorical, "category"))


def read_names(path: str) -> list[str]:
    """Read one name from each line."""
    lines = _text(Path(path).read_bytes()).splitlines()
    return [line.strip() for line in lines if line.strip()]


def _text(data: bytes) -> str:
    return as_utf8(data, None, []).decode(errors="replace")


def _rows(data: bytes) -> list[list[str]]:
    import pandas as pd

    if data.startswith(b"PK\x03\x04"):
        with reading(".xlsx"):
            sheet = pd.read_excel(io.BytesIO(data), header=None, dtype=str, na_filter=False)
        return [list(map(str, row)) for row in sheet.itertuples(index=False)]
    text = _text(data).lstrip("\r\n")
    header = text.partition("\n")[0]
    separator = "\t" if "\t" in header else max(",;", key=header.count)
    with reading("CSV or TSV"):
        return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))


def _typed(column: pd.Series, numeric: bool) -> pd.Series:
    import pandas as pd

    if column.name in NAME_COLUMNS and not numeric:
        return column.mask(column == "")
    column = column.mask(is_gap(column))
    given, numbers = column.dropna().astype(str), pd.to_numeric(column, errors="coerce")
    unread = column[numbers.isna()].dropna().unique()
    if numeric and len(unread):
        raise InputError(
            f"The column {column.name!r} has {format_names(unread)}, which is no number."
        )
    if not numeric and (len(unread) or given.str.match(_PADDED).any()):
        return column
    whole = not numeric and given.str.fullmatch(_WHOLE).all()
    return numbers.astype("Int64" if whole else float)
