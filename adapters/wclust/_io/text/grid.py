"""Where the labels and the entries of a matrix stand in a text."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice, product

from ..columns.matrix import is_count
from .dialect import Table
from .numbers import GAPS, cell_value, looks_numeric

_MOST_LEVELS = 4  # Of labels and their groups, above a matrix or to its left.


@dataclass
class Grid:
    """A table seen as a matrix, judged by its first rows."""

    names: list[str]  # Of the columns of numbers. Empty if there is no header.
    label_column: int | None
    rows: list[list[str]]  # Below the header.
    top: int  # Rows above the numbers.
    left: int  # Columns before them.
    size: int  # Columns of numbers.

    @property
    def entries(self) -> list[list[str]]:
        return [row[self.left :] for row in self.rows]

    @property
    def labels(self) -> list[str]:
        at = self.label_column
        return [] if at is None else [row[at] for row in self.rows]

    @classmethod
    def of(cls, table: Table, header: bool | None) -> Grid:
        whole = [row.cells for row in table.rows]
        margin = min(next(at for at, cell in enumerate(row) if cell) for row in whole)
        rows = [row[margin:] for row in whole]
        lengths = list(map(_length, rows))
        first, width = rows[0][: lengths[0]], max(lengths)
        height = sum(1 for _ in islice(table.all_rows(), width + 2 * _MOST_LEVELS))
        grouped = None if header is False else _grouped(whole, margin, height)
        if grouped and (grouped.top, grouped.left) != (1, margin + 1):
            return grouped
        wordy_rows = any(row[0] not in GAPS and not looks_numeric(row[0]) for row in rows[1:])
        # A blank diagonal also empties the corner, but then it empties the next one too.
        below = rows[1][1:2] if len(rows) > 1 else []
        blank_corner = not first[0] and (wordy_rows or all(below))
        blank_corner |= first[0] in GAPS and repeats_its_first_row(rows) and (
            (is_count(first[1:]) and (not first[0] or width > 4)) or not GAPS.intersection(below)
        )  # fmt: skip
        no_corner = height == width == len(rows[0]) + 1
        if header is None:
            wordy = any(cell not in GAPS and not looks_numeric(cell) for cell in first[wordy_rows:])
            # With a label in the corner, only the shape tells numbers in a header from entries.
            square = wordy_rows and height == width
            extra_row = height == width + 1 and (is_count(first) or _is_adjacency(rows[1:]))
            header = wordy or blank_corner or no_corner or square or extra_row
        labelled = wordy_rows or (header and (blank_corner or no_corner or height == width))
        labelled |= height - header == width - 1 and _is_adjacency([r[1:] for r in rows[header:]])
        names = first[labelled and not no_corner :] if header else []
        if names == [str(width)] * 2 and width > 2:  # The line states the shape.
            names = []
        column = margin if labelled else None
        return cls(names, column, whole[header:], header, margin + labelled, width - labelled)

    @property
    def is_labelled_alike(self) -> bool:
        """Whether rows and columns have labels of their own, and mostly the same ones."""
        labels, names = self.labels, set(self.names)
        labels = labels[:-1] if labels[-1:] == [""] else labels  # The header may come again.
        distinct = len(names) == len(self.names) and len(set(labels)) == len(labels)
        shared = len(names.intersection(labels))
        return (
            (distinct or labels == self.names)
            and "" not in (*names, *labels)
            and 2 * shared >= max(len(labels), 4)
        )

    @property
    def holds_numbers(self) -> bool:
        rows = (row[self.left : self.left + min(self.size, 50)] for row in self.rows[:-1][:10])
        return all(map(looks_numeric, {cell for row in rows for cell in row} - GAPS))

    @property
    def is_symmetric(self) -> bool:
        return _is_symmetric(self.entries)


def _length(row: list[str]) -> int:
    return next(at for at in range(len(row), 0, -1) if row[at - 1])


def _is_symmetric(rows: list[list[str]]) -> bool:
    """Judge by the rows given, of which three or fewer prove nothing."""
    size = len(rows)
    corner = [row[:size] for row in rows]
    return size > 3 and corner == [list(column) for column in zip(*corner, strict=False)]


def _is_adjacency(rows: list[list[str]]) -> bool:
    diagonal = [cell_value(row[at], ".") if at < len(row) else None for at, row in enumerate(rows)]
    return _is_symmetric(rows) or (len(rows) > 3 and set(diagonal) == {0})


def repeats_its_first_row(rows: list[list[str]]) -> bool:
    """Tell whether the first column repeats the first row, in which no two cells agree."""
    column = [row[0] for row in rows[1:]]
    return len(set(column)) == len(column) > 1 and rows[0][1 : len(rows)] == column


def _grouped(rows: list[list[str]], margin: int, height: int) -> Grid | None:
    """Find a matrix with groups or notes beside its labels, by a row and a column that agree."""
    levels = range(1, _MOST_LEVELS + 1)
    grids = [
        Grid(names, at, rows[top:], top, margin + indent, len(names))
        for top, indent in product(levels, levels)
        if len(rows) > top + 2 and min(map(len, rows[top:])) >= margin + indent
        for row, at in product(range(top)[::-1], range(margin, margin + indent)[::-1])
        if (names := rows[row][margin + indent : _length(rows[row])])
        and _skips_no_entries(rows, row, at, top, margin + indent)
    ]
    fitting = [
        grid
        for grid in grids
        # A bad cell in an ordinary matrix must not make its row and column pass for labels.
        if grid.is_labelled_alike
        and (grid.holds_numbers or (grid.top, grid.size) == (1, height - 1))
    ]
    return min(
        fitting,
        key=lambda grid: (grid.size != height - grid.top, len(set(grid.names)) < grid.size),
        default=None,
    )


def _skips_no_entries(rows: list[list[str]], row: int, column: int, top: int, left: int) -> bool:
    """Tell whether no row or column of entries would pass for labels, or for their notes."""
    between = [each[column:] for each in rows[row + 1 : top] if any(each[column : column + 1])]
    named = [at for at in range(column + 1, left) if rows[row][at]]
    cells = [cell for each in between for cell in each[left - column :]]
    cells += [each[at] for each in rows[top:] for at in named]
    cells.append(rows[row][column])
    if looks_numeric(rows[row][left]):
        cells += [cell for each in rows[:row] for cell in each[left:]]
    return not any(map(looks_numeric, cells))
