"""Adjacency matrices as text, labelled or not."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from wclust_core._engine import Array, InputError, warn

from ..columns.matrix import matrix_content
from ..content import Content
from ..options import ReadOptions
from .cells import Body
from .dialect import Table
from .grid import Grid, repeats_its_first_row
from .numbers import cell_value


def read_matrix(table: Table, grid: Grid, options: ReadOptions) -> Content:
    if not grid.size:
        raise InputError(
            "A matrix needs columns of numbers, and this has none. Name its `separator`."
        )
    if options.get("header") is None:
        _check_first_row(grid)
    start = table.rows[grid.top - 1].end if grid.top else table.start
    width = max(table.usual_width, grid.left + grid.size)
    codes, texts, columns = Body(table, start, width, options.get("decimal")).read(
        [] if grid.label_column is None else [grid.label_column]
    )
    cells = np.column_stack([columns[at] for at in range(grid.left, width)])
    del columns
    labels = [texts[code] for code in codes[0]] if codes else []
    cells, labels = _without_repeated_labels(cells, labels)
    gaps = np.asarray(cells != cells)
    # Rows and columns of nothing pad a sheet, unless the matrix needs them for a node without data.
    used = max(grid.size, int(np.flatnonzero(~gaps.all(axis=0)).max(initial=0)) + 1)
    filled = ~gaps.all(axis=1) | np.array(list(map(bool, labels)) or len(cells) == used)
    labels = [label for label, kept in zip(labels, filled, strict=False) if kept]
    cells = cells[:, :used] if filled.all() else cells[filled, :used]
    cells = _with_upper_half_in_place(cells)
    if not labels and not grid.names and options.get("layout") is None:
        _doubt_half_without_diagonal(cells)
    return matrix_content(cells, labels, grid.names, options)


def _with_upper_half_in_place(cells: Array) -> Array:
    """Move to the right the rows of an upper half, if each starts at the margin."""
    size = len(cells)
    if cells.shape != (size, size) or size < 4 or cells[-1, -1] == cells[-1, -1]:
        return cells
    lengths = np.arange(size, 0, -1) - (cells[0, -1] != cells[0, -1])
    if not np.array_equal(cells == cells, np.arange(size) < lengths[:, None]):
        return cells
    return np.array([np.roll(row, size - each) for row, each in zip(cells, lengths, strict=True)])


def _doubt_half_without_diagonal(cells: Array) -> None:
    """Without labels, such a half looks like that of a matrix with one node fewer."""
    size = len(cells)
    if cells.shape != (size, size) or size < 3 or len(set(cells.diagonal().tolist())) == 1:
        return
    filled, lower = cells == cells, np.tri(size, dtype=bool)
    if np.array_equal(filled, lower) or np.array_equal(filled, lower.T):
        warn(
            "a half without its diagonal",
            f"This is read as half a matrix of {size:,} nodes, but its diagonal varies, so it may "
            f"be that of {size + 1:,} nodes without one. If so, add a 0 for each node's own cell. "
            'If not, use `layout="matrix"`.',
        )


def _without_repeated_labels(cells: Array, labels: list[str]) -> tuple[Array, list[str]]:
    """Leave out the labels that a large sheet shows again, below its matrix and to the right."""

    def are_words(line: Array) -> bool:
        return 2 * sum(isinstance(cell, str) for cell in line) > len(line)

    if labels and not labels[-1] and are_words(cells[-1]):
        cells, labels = cells[:-1], labels[:-1]
    repeats = sum(cell == label for cell, label in zip(cells[:, -1], labels, strict=False))
    return (cells[:, :-1] if 2 * repeats > len(cells) else cells), labels


def _check_first_row(grid: Grid) -> None:
    """Notice ids in the first row and column of a matrix that has a number in its corner."""
    entries = [row[: grid.size] for row in grid.entries]
    if grid.names or grid.label_column is not None or not repeats_its_first_row(entries):
        return
    ids, *rows = ([cell_value(cell, ".") or 0.0 for cell in row[1:]] for row in entries[:10])
    # Distances along a line repeat the first row, one place on, in the second.
    if len(ids) < 3 or not all(map(float.is_integer, ids)) or entries[1][1:] == entries[0][:-1]:
        return
    message = (
        "The first row and column could be numbers that label the nodes, or the weights of the "
        "first node. Use `header=True` for labels, or `header=False` for weights."
    )
    sizes = [abs(value) for row in rows for value in row]
    steps = {later - earlier for earlier, later in pairwise(ids)}
    fractions = not all(map(float.is_integer, sizes))
    if 0 < 10 * max(sizes) < min(ids) or (fractions and (max(sizes) <= 1 or steps == {1})):
        raise InputError(message)
    shuffled_count = len(ids) > 5 and max(ids) - min(ids) == len(ids) - 1
    if shuffled_count or (min(steps) > 0 and len(ids) > (3 if len(steps) == 1 else 5)):
        warn("labels as weights", f"{message} They are read as weights.")
