"""Whether an edge list has a header, and how many columns, judged by its first rows."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from wclust_core._engine import InputError

from ..columns.names import named_ends, paired_ends, role_of
from ..content import number_labels
from ..options import ReadOptions
from .dialect import WHITESPACE, Table, first_cells
from .numbers import GAPS, looks_numeric

_MOST_COLUMNS = 3000


class ColumnPlan(NamedTuple):
    header: list[str]
    width: int
    unused: set[int]  # Columns that start empty, and the row numbers that pandas and R add.
    start: int  # The offset of the first edge.


def plan_columns(table: Table, options: ReadOptions) -> ColumnPlan:
    first = table.rows[0]
    if (widest := max(len(row.cells) for row in table.rows)) > _MOST_COLUMNS:
        raise InputError(
            f"The table has {widest:,} columns, and an edge list may have "
            f"{_MOST_COLUMNS:,}. Keep only its ends and weights, with one edge in each row."
        )
    has_header = options.get("header")
    if has_header is None:
        given = {options.get("source"), options.get("target")}
        has_header = any(
            cell in given and not cell.isdigit() for cell in first.cells
        ) or _has_header(table)
    rows = [row.cells for row in table.rows[has_header:]]
    header = _with_corner(first.cells, rows) if has_header else _commented_header(table)
    if rows and all(map(str.isdigit, header)) and header != number_labels(len(rows[0])):
        header = []  # Counts of nodes and edges name nothing.
    width = _width(table, header, rows)
    filled = {at for row in [header, *rows] for at, cell in enumerate(row) if cell}
    unused = set(range(width)) - filled
    if sum(map(bool, header)) >= 2 and not header[min(filled)]:
        unused.add(min(filled))
    return ColumnPlan(header, width, unused, first.end if has_header else table.start)


def _has_header(table: Table) -> bool:
    first, *rest = [row.cells for row in table.rows]
    if named_ends(first) and not any(map(looks_numeric, first)):
        return True
    if first[:3] == ["", "0", "1"] or _numbers_the_columns(first, rest):  # As pandas does.
        return True
    if not rest or len(first) < 2:
        return False
    if any(map(looks_numeric, first)):
        return _has_numbers_for_names(table)
    if any(table.recurs(label, table.rows[0].end) for label in first[:2]):
        return False
    for at, cell in enumerate(first):
        below = [row[at] for row in rest if at < len(row) and row[at] not in GAPS]
        if cell not in GAPS and 2 * sum(map(looks_numeric, below)) > len(below):
            return True
    if len(first) < len(rest[0]) and all(row[0].isdigit() for row in rest):  # R's row names.
        return True
    described = (
        role_of(cell) and not role_of(below) for cell, below in zip(first, rest[0], strict=False)
    )
    if first[:2] in (["u", "v"], ["i", "j"]) or any(described):
        return True
    linked = [
        row for row in rest if any(other is not row and {*row[:2]} & {*other[:2]} for other in rest)
    ]
    if 2 * len(linked) <= len(rest) or any(cell in GAPS for cell in first[2:]):
        return False
    if _names_a_pair(first, rest[0]):
        return True
    raise InputError(
        f"Line {table.rows[0].line} ({first[0]!r}, {first[1]!r}) could be a header or an edge "
        "between two nodes with no other. Say which with `header=True` or `header=False`."
    )


def _names_a_pair(first: list[str], second: list[str]) -> bool:
    """Tell the header gene1,gene2 from an edge above gene1,gene3."""
    stem = next(filter(None, first))[:-1]
    return bool(paired_ends(first) and stem) and not any(cell.startswith(stem) for cell in second)


def _has_numbers_for_names(table: Table) -> bool:
    """Recognise a header like from,to,2019, or one with the 0 by which pandas calls a count."""
    first, *rest = [row.cells for row in table.rows]
    ends = named_ends(first) or ((0, 1) if first[0] else (1, 2))
    names = [first[at] for at in ends if at < len(first)]
    if first == ["", "", "0"]:
        return True
    if len(names) < 2 or any(not name or name in GAPS or looks_numeric(name) for name in names):
        return False
    if any(table.recurs(name, table.rows[0].end) for name in names):
        return False
    if named_ends(first):
        return True
    if not all(re.fullmatch(r"0|(19|20)\d\d", cell) for cell in filter(looks_numeric, first)):
        return False
    if names == ["level_0", "level_1"] or (first[-1] == "0" and _names_a_pair(first, rest[0])):
        return True
    return len(rest) > 2 and all(row[at].isdigit() for row in rest for at in ends if at < len(row))


def _numbers_the_columns(first: list[str], rest: list[list[str]]) -> bool:
    """Tell the header 0,1,2 from an edge, by a column that has no other plain integer."""
    return (
        bool(rest)
        and first == number_labels(len(first))
        and (
            not any(looks_numeric(cell) for row in rest for cell in row[:2])
            or (
                len(first) > 2
                and len(rest) > 2
                and all("." in row[-1] for row in rest)
                and any(row[-1].endswith(".0") for row in rest)
            )
        )
    )


def _commented_header(table: Table) -> list[str]:
    """Find a header written as a comment, as NumPy, SNAP and BioGRID do."""
    for comment in reversed(table.comments):
        cells = first_cells(comment.lstrip("#% \t").encode(), table.separator)
        pair = paired_ends(cells)
        # Among the words of a sentence, a pair further on can be chance.
        paired = pair == (0, 1) or (pair and table.separator != WHITESPACE)
        if len(cells) == table.usual_width and (named_ends(cells) or paired):
            return cells
    return []


def _with_corner(header: list[str], rows: list[list[str]]) -> list[str]:
    """R's write.table puts row numbers under no name at all."""
    numbers = [
        int(row[0])
        for row in rows
        if len(row) == len(header) + 1 and row[0].isdecimal() and row[-1]
    ]
    rising = len(numbers) == len(rows) > 0 and all(a < b for a, b in pairwise(numbers))
    return ["", *header] if header and rising else header


def _width(table: Table, header: list[str], rows: list[list[str]]) -> int:
    """Return the count of columns. The parser names any line that has more."""
    if header:
        only_blanks_beyond = not any(any(row[len(header) :]) for row in rows)
        return max(map(len, [header, *rows])) if only_blanks_beyond else len(header)
    filled = max(len(row) - (not row[-1]) for row in rows)
    if filled <= 3:
        return max(map(len, rows))
    # Uneven rows may be decimal commas, or labels that were split.
    usual = table.usual_width
    odd = next((row for row in table.rows[-len(rows) :] if len(row.cells) != usual), None)
    if odd:
        raise InputError(
            f"Line {odd.line} has {len(odd.cells)} cell(s), but most have {usual}. Put "
            "quotes around cells that hold the separator, or add a header."
        )
    return usual
