"""Numbers as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from wclust_core._engine import Array, InputError, warn

# Cells that mean "no value".
GAPS = frozenset((
    "", "-", "--", ".", "?", "NA", "na", "N/A", "N/a", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN",
    "-nan", "NULL", "null", "None", "none", "\\N",
))  # fmt: skip
Words = tuple[Array, list[str]]  # A column of text: each row's number, and the distinct texts.

_EVIDENCE_CELLS = 20_000
_WORDS = {"true": 1.0, "false": 0.0}
_SPACES = " \u00a0\u202f\u2009'\u2019"
_GROUPED = {
    decimal: re.compile(
        rf"[-+]?[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+(?:[{decimal}]\d*)?", re.ASCII
    )
    for decimal, group in (".,", ",.")
}
_PLAIN = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?|inf|infinity)",
        re.IGNORECASE | re.ASCII,
    )
    for decimal in ".,"
}


def parse_number(cell: str, decimal: str, grouped: bool = False) -> float | None:
    """Return the number in a cell, or None. With `grouped`, thousands may be set apart."""
    text = cell.strip().replace("\u2212", "-")
    if grouped and _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^-\d{decimal}]", "", text)
    return float(text.replace(",", ".")) if _PLAIN[decimal].fullmatch(text) else None


def cell_value(cell: str, decimal: str) -> float | None:
    number = parse_number(cell, decimal, grouped=True)
    return _WORDS.get(cell.strip().lower()) if number is None else number


def looks_numeric(cell: str) -> bool:
    number = cell.removesuffix("%")
    return any(cell_value(number, mark) is not None for mark in ".,") or cell.lower() == "nan"


def read_words(columns: Sequence[Words], decimal: str | None) -> list[Array]:
    """Make numbers of the columns that mostly spell them, with NaN for a gap."""
    bare = [_without_percent([cell.strip() for cell in texts]) for _, texts in columns]
    commas, points = (
        [cell for cells, _ in bare for cell in cells if mark in cell] for mark in ",."
    )
    if decimal is None:
        decimal = decimal_mark(
            commas[:_EVIDENCE_CELLS] + points[:_EVIDENCE_CELLS] if commas else []
        )
    return [
        _values(codes, texts, [_gap_or_value(cell, decimal, unit) for cell in cells])
        for (codes, texts), (cells, unit) in zip(columns, bare, strict=True)
    ]


def _without_percent(cells: list[str]) -> tuple[list[str], float]:
    """Take off percent signs if every number but zero has one, and return the divisor."""
    if all(cell.endswith("%") or cell in GAPS or cell == "0" for cell in cells):
        return [cell.removesuffix("%").rstrip() or cell for cell in cells], 100.0
    return cells, 1.0


def _gap_or_value(cell: str, decimal: str, unit: float) -> float | None:
    number = np.nan if cell in GAPS else cell_value(cell, decimal)
    return None if number is None else number / unit


def _values(codes: Array, texts: list[str], numbers: list[float | None]) -> Array:
    """Spread the values of distinct texts over the rows. The code -1 is a gap."""
    if texts and all(text.strip().lower() in _WORDS for text in texts) and (codes >= 0).all():
        return np.array(numbers, bool)[codes]
    if None not in numbers:
        return np.array([*numbers, np.nan], float)[codes]
    failed = np.array([number is None for number in numbers] + [False])[codes].sum()
    if 2 * failed > len(codes):  # A column of words: "007" in it stays as it is.
        numbers = [None if text.strip() else np.nan for text in texts]
    cells = [
        text.strip() if number is None else number
        for text, number in zip(texts, numbers, strict=True)
    ]
    return np.array([*cells, np.nan], object)[codes]


def doubt_grouping(cells: list[str]) -> None:
    """Notice 2.000 beside 500. Whoever writes three decimals writes them for every number."""
    pointed = [cell for cell in cells if "." in cell and cell not in GAPS]
    bare = [cell for cell in cells if cell.isdigit() and cell != "0"]
    if bare and max(map(len, bare)) < 4 and all(map(_GROUPED[","].fullmatch, pointed)):
        for cell in [cell for cell in pointed if cell.endswith("0")][:1]:
            warn(
                "points may mark thousands",
                f"The point in {cell!r} is read as a decimal mark, but beside {bare[0]!r} it may "
                'mark thousands. Use `decimal=","` if it does, or `decimal="."`.',
            )


def decimal_mark(cells: Iterable[str]) -> str:
    """Tell the decimal mark from the cells that only one of the two can explain."""
    proofs: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for cell in cells:
        fits = [decimal for decimal in ".," if cell_value(cell, decimal) is not None]
        if len(fits) == 1:
            proofs.setdefault(fits[0], cell)
        elif fits:
            doubtful.update((mark, cell) for mark in ".," if mark in cell)
    if len(proofs) == 2:
        raise InputError(
            f"Numbers have both decimal points ({proofs['.']!r}) and decimal commas "
            f"({proofs[',']!r}). Make them agree."
        )
    decimal = next(iter(proofs), ".")
    other = "," if decimal == "." else "."
    if other in doubtful and other not in proofs.get(decimal, ""):
        raise InputError(
            f"In {doubtful[other]!r}, the {other!r} could mark decimals or thousands. Name the "
            'decimal mark with `decimal="."` or `decimal=","`.'
        )
    return decimal
