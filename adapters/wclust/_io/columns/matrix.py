"""From the cells and labels of a square table to a matrix."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from wclust_core._engine import Array, InputError, as_floats

from ..content import Content, number_labels
from ..options import ReadOptions
from ..text.numbers import looks_numeric
from .labels import loose_form

MATRIX_LABELS = ("rows", "columns", "union")  # The values of `labels` that only a matrix has.
_BY_POSITION = 'use `labels="rows"` or `labels="columns"`.'
_BY_UNION = 'If a node without a row or a column has no such edges, use `labels="union"`.'
TOTAL = re.compile(r"(grand |row |column )?(totals?|sums?|all)", re.IGNORECASE)


def matrix_content(
    cells: Array, rows: list[str], columns: list[str], options: ReadOptions
) -> Content:
    """Align the columns to the rows. In `cells`, NaN marks a gap; either labels may be empty."""
    cells, rows, columns, notes = _without_totals(cells, rows, columns)
    if options.get("labels") == "union" and (len(rows), len(columns)) == cells.shape:
        cells, rows = _over_all_labels(cells, rows, columns)
        columns = rows
    height, width = cells.shape
    if height != width == len(columns) and set(rows) & set(columns):
        raise InputError(
            f"This looks like a matrix, but it has {height:,} rows and {width:,} columns. Check "
            f"that it is complete. {_BY_UNION}"
        )
    if height != width or len(columns) not in (0, width):
        header = f" and {len(columns)} column labels" if columns else ""
        raise InputError(
            f"A matrix must be square, but this has {height} rows of {width} numbers{header}. "
            "Complete it, or say whether it has a header with `header=True` or `header=False`."
        )
    labels, order = _align(rows, columns, options.get("labels"))
    cells = cells if order is None else cells[:, order]
    numbers, gaps = as_floats(cells), np.asarray(cells != cells)
    np.fill_diagonal(gaps, False)
    unread = np.isnan(numbers) & ~gaps
    np.fill_diagonal(unread, False)
    return Content(
        "matrix",
        labels or number_labels(height),
        matrix=cells if unread.any() else numbers,  # The gate quotes a cell that is no number.
        gaps=gaps if gaps.any() else None,
        notes=notes,
    )


def _over_all_labels(cells: Array, rows: list[str], columns: list[str]) -> tuple[Array, list[str]]:
    """Make a square of a table, such as a crosstab, that lacks some nodes' rows or columns."""
    for labels in (rows, columns):
        _check_distinct(labels)
    places = {label: at for at, label in enumerate(dict.fromkeys(rows + columns))}
    square = np.zeros((len(places),) * 2, cells.dtype)
    square[: len(rows), [places[label] for label in columns]] = cells
    return square, list(places)


def _without_totals(
    cells: Array, rows: list[str], columns: list[str]
) -> tuple[Array, list[str], list[str], list[str]]:
    """Leave out a last row or column that is called a total, and is one."""

    def ends_in_total(labels: list[str], lines: Array) -> bool:
        if len(labels) != len(lines) or len(labels) < 3 or not TOTAL.fullmatch(labels[-1]):
            return False
        numbers = np.nan_to_num(as_floats(lines[:, :-1]))
        return bool(numbers.any()) and np.allclose(numbers[:-1].sum(axis=0), numbers[-1], rtol=0.01)

    in_rows, in_columns = ends_in_total(rows, cells), ends_in_total(columns, cells.T)
    height, width = len(cells) - in_rows, cells.shape[1] - in_columns
    notes = ["left out the totals"] * (in_rows or in_columns)
    return cells[:height, :width], rows[:height], columns[: len(columns) - in_columns], notes


def _align(
    rows: list[str], columns: list[str], keep: str | None
) -> tuple[list[str], list[int] | None]:
    """Return the labels, and the order of columns that matches the rows if it differs."""
    labels, order = rows or columns, None
    if keep in ("rows", "columns"):
        labels = (rows if keep == "rows" else columns) or labels
    elif rows and columns and rows != columns:
        order = _order(rows, columns) or _order(
            *(list(map(loose_form, each)) for each in (rows, columns))
        )
        order = order or _order(list(map(_r_name, rows)), columns)
        if order is None and is_count(rows) and not any(map(looks_numeric, columns)):
            labels = rows if _is_default(columns) else columns
        elif order is None and not (_is_default(columns) and not any(map(looks_numeric, rows))):
            known = set(columns)
            stray = next((label for label in rows if label not in known), rows[0])
            advice = (
                _BY_UNION
                if known.intersection(rows)
                else "If they are different things, the network is bipartite and has no triangles."
            )
            raise InputError(
                f"Row and column labels differ: row {stray!r} has no column of its own. If they "
                f"are the same nodes in the same order, {_BY_POSITION} {advice} If this is an edge "
                'list, use `layout="edges"`.'
            )
    _check_distinct(labels)
    return labels, order


def _check_distinct(labels: list[str]) -> None:
    label, uses = Counter(labels).most_common(1)[0] if labels else ("", 0)
    if uses > 1 or "" in labels:
        problem = f"The label {label!r} appears {uses} times" if uses > 1 else "A label is empty"
        raise InputError(f"{problem}. Give each row and column a label of its own.")


def _order(rows: list[str], columns: list[str]) -> list[int] | None:
    if rows == columns:
        return list(range(len(rows)))
    places = {label: at for at, label in enumerate(columns)}
    if len(places) < len(rows) or places.keys() != set(rows):
        return None
    return [places[label] for label in rows]


def is_count(labels: list[str]) -> bool:
    return len(labels) > 1 and labels in (number_labels(len(labels)), number_labels(len(labels), 1))


def _is_default(names: list[str]) -> bool:
    """Tell whether names are those that R, MATLAB, pandas and Polars give to nameless columns."""
    return is_count([re.sub(r"^(V|X|Var|column_)", "", name) for name in names])


def _r_name(label: str) -> str:
    """Respell a label as R's data frames do for column names."""
    name = re.sub(r"[^\w.]", ".", label)
    return name if re.match(r"[^\W\d_]|\.(?!\d)", label) else "X" + name
