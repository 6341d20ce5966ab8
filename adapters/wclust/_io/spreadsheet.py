"""Excel workbooks. A sheet is respelt as CSV, and then read like any other table."""

from __future__ import annotations

import csv
import io
import zipfile
from decimal import Decimal

from wclust_core._engine import InputError

from .content import Content
from .guards import reading
from .options import ReadOptions, choose_dataset
from .text.layout import read_text
from .text.numbers import looks_numeric
from .workbook import UNCALCULATED, Cells, Workbook

_WIDEST_GAP = 64  # More empty columns than this, side by side, are closed up.
_FREE_CELLS = 20_000_000
_CELLS_PER_FILLED = 1000


def read_xlsx(data: bytes, options: ReadOptions) -> Content:
    with reading(".xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = Workbook(archive)
        filled = [sheet for sheet in book.sheets if not book.is_empty(sheet)]
        name = choose_dataset(filled, options.get("dataset"), "sheet with data")
        cells = book.cells(name)
    content = read_text(_as_csv(cells, options.get("decimal")), options | {"separator": ","})
    in_matrix = content.edges is None and content.matrix.dtype == object
    if UNCALCULATED in content.labels or (in_matrix and (content.matrix == UNCALCULATED).any()):
        raise InputError(
            f"Sheet {name!r} has formulas that were never calculated. Open the file in a "
            "spreadsheet and save it."
        )
    content.format = content.format.replace("CSV", f".xlsx (sheet {name!r})")
    return content


def _as_csv(cells: Cells, decimal: str | None) -> bytes:
    places = _places(sorted({column for row in cells.values() for column in row}))
    width, filled = max(places.values()) + 1, sum(map(len, cells.values()))
    if len(cells) * width > max(_FREE_CELLS, _CELLS_PER_FILLED * filled):
        raise InputError(
            f"The sheet's {filled:,} cells are scattered over {len(cells):,} rows and {width:,} "
            "columns. Clear those outside the table, or save it as an edge list."
        )
    commas = decimal == "," or any(
        isinstance(cell, str) and "," in cell and looks_numeric(cell)
        for row in cells.values()
        for cell in row.values()
    )
    text = io.StringIO()
    writer, line = csv.writer(text, lineterminator="\n"), 0
    for number, row in sorted(cells.items()):
        text.write("\n" * (number - line))  # So that a message's line is the sheet's row.
        spelt: list[object] = [""] * width
        for column, cell in row.items():
            spelt[places[column]] = _markless(cell) if commas and isinstance(cell, float) else cell
        writer.writerow(spelt)
        line = number + 1
    return text.getvalue().replace("\r", "").replace("\0", "").encode()


def _places(columns: list[int]) -> dict[int, int]:
    places, previous, place = {}, -1, -1
    for column in columns:
        place += column - previous if column - previous <= _WIDEST_GAP else 1
        places[column], previous = place, column
    return places


def _markless(number: float) -> str:
    """Spell 1.125 as 1125e-3, which means the same whichever mark the text cells use."""
    sign, digits, exponent = Decimal(repr(number)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
