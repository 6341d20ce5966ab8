"""The cells of an Excel workbook, from its XML (ECMA-376, part 1, section 18).

Only filled cells are kept, so a stray blank in a far column costs nothing.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from xml.etree.ElementTree import Element, iterparse

from .guards import refuse_entities
from .source import as_utf8

# By row and then by column, from 0. A number keeps its type, so that no decimal mark is guessed.
Cells = dict[int, dict[int, "str | int | float"]]
UNCALCULATED = "=(uncalculated formula)"

_DATE_FORMATS = {*range(14, 23), 45, 47}  # Those built in.
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_MOST_ROWS, _MOST_COLUMNS = 1 << 20, 1 << 14


class Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = list(self._elements("xl/workbook.xml", "sheet", "workbookPr", "calcPr"))
        links = [
            each.attrib for each in self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        ]
        paths = {link["Id"]: posixpath.join("/xl", link["Target"])[1:] for link in links}
        kinds = {link["Id"]: link["Type"].rpartition("/")[2] for link in links}
        parts = {kinds[link]: path for link, path in paths.items()}
        self.sheets = {
            each.attrib["name"]: paths[link]
            for each in book
            for key, link in each.items()
            if key.endswith("}id") and kinds[link] == "worksheet"
        }
        flags = {key for each in book for key, value in each.items() if value in ("1", "true")}
        self._epoch = datetime(1904, 1, 1) if "date1904" in flags else datetime(1899, 12, 30)
        self._never_calculated = "fullCalcOnLoad" in flags
        self._strings = list(map(_text, self._elements(parts.get("sharedStrings"), "si")))
        self._date_styles = self._find_date_styles(parts.get("styles"))

    def is_empty(self, sheet: str) -> bool:
        return next(self._filled(sheet), None) is None

    def cells(self, sheet: str) -> Cells:
        cells: Cells = {}
        formulas = []
        for row, column, value, is_formula in self._filled(sheet):
            cells.setdefault(row, {})[column] = value
            if is_formula:
                formulas.append((row, column))
        # Some libraries that cannot calculate store 0 for every formula.
        if self._never_calculated and all(cells[row][column] == 0 for row, column in formulas):
            for row, column in formulas:
                cells[row][column] = UNCALCULATED
        return cells

    def _filled(self, sheet: str) -> Iterator[tuple[int, int, str | int | float, bool]]:
        row = -1
        for element in self._elements(self.sheets[sheet], "row"):
            space = element.tag.removesuffix("row")
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind(space + "c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column_number(letters) if letters else column + 1
                if not (0 <= row < _MOST_ROWS and 0 <= column < _MOST_COLUMNS):
                    raise ValueError("a cell lies outside the sheet")
                is_formula = cell.find(space + "f") is not None
                value = self._value(cell, cell.findtext(space + "v"), is_formula)
                if value != "":
                    yield row, column, value, is_formula
            element.clear()

    def _value(self, cell: Element, stored: str | None, is_formula: bool) -> str | int | float:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(_text, cell))
        if not stored:
            return UNCALCULATED if is_formula and (kind != "str" or stored is None) else ""
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return str(stored.strip() in ("1", "true"))
        if kind != "n":
            return stored.strip()
        number = int(stored) if stored.lstrip("-").isdigit() else float(stored)
        if cell.get("s") in self._date_styles:
            with suppress(OverflowError):
                return str(self._epoch + timedelta(seconds=round(number * 86400)))
        return number

    def _find_date_styles(self, path: str | None) -> set[str]:
        dates, styles = set(map(str, _DATE_FORMATS)), []
        for group in self._elements(path, "numFmts", "cellXfs"):
            for each in group:
                number, code = each.get("numFmtId", "0"), each.get("formatCode")
                if code is None:
                    styles.append(number)
                # [h]:mm is a length of time, which can be a weight.
                elif re.search("[dmyhs]", _LITERALS.sub("", code), re.I) and code[:2] != "[h":
                    dates.add(number)
        return {str(at) for at, number in enumerate(styles) if number in dates}

    def _elements(self, path: str | None, *names: str) -> Iterator[Element]:
        if path is not None:
            xml = self._archive.read(posixpath.normpath(path))
            refuse_entities(as_utf8(xml, None, []))
            endings = tuple("}" + name for name in names)
            for _, element in iterparse(io.BytesIO(xml)):
                if element.tag.endswith(endings):
                    yield element


def _text(element: Element) -> str:
    """Join the runs of a string, without its phonetic hints."""
    runs = [element, *(each for each in element if each.tag.endswith("}r"))]
    text = "".join(each.text or "" for run in runs for each in run if each.tag.endswith("}t"))
    return re.sub("_x(00[0-7][0-9A-F])_", lambda found: chr(int(found[1], 16)), text).strip()


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters[:10]!r} is no column")
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(letters))) - 1
