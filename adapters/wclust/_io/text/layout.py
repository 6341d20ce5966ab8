"""Telling an edge list from a matrix."""

from __future__ import annotations

from itertools import islice, pairwise

from wclust_core._engine import InputError

from ..columns.matrix import MATRIX_LABELS, is_count
from ..columns.names import Role, named_ends, paired_ends, role_of
from ..content import Content
from ..options import ReadOptions
from .dialect import SEPARATOR_NAMES, Table, find_table
from .edge_list import read_edge_list
from .grid import Grid
from .matrix import read_matrix
from .networkx_lines import read_networkx_lines, separator_of
from .numbers import GAPS, cell_value, looks_numeric
from .statements import konect_line

_SETTLE = 'Say which with `layout="edges"` or `layout="matrix"`.'
# With this many columns of nothing but numbers, a table is more likely a broken matrix.
_MANY_COLUMNS = 6
_DESCRIBED_COLUMNS = 50


def read_text(data: bytes, options: ReadOptions) -> Content:
    if separator := separator_of(data):
        return read_networkx_lines(data, separator, options)
    table = find_table(data, options)
    layout = options.get("layout")
    if layout is None and (options.get("source") or options.get("target")):
        layout = "edges"
    grid = None if layout == "edges" else Grid.of(table, options.get("header"))
    if layout is None and options.get("labels") in MATRIX_LABELS:
        layout = "matrix"
    if grid is not None and (layout == "matrix" or _is_matrix(table, grid)):
        content = read_matrix(table, grid, options)
    else:
        content = read_edge_list(table, options)
    content.format = f"{SEPARATOR_NAMES.get(table.separator, 'delimited')} {content.format}"
    content.notes += table.notes
    return content


def _is_matrix(table: Table, grid: Grid) -> bool:
    """Decide by labels if they tell, then by the cells and the shape; refuse what fits both."""
    row_labels = set(grid.labels)
    if len(row_labels) == len(grid.rows) > 1 and row_labels == set(grid.names):
        return True
    if grid.is_labelled_alike and grid.holds_numbers:
        return True
    # pandas numbers both the rows and the columns of a nameless list of edges.
    indexed = is_count(grid.labels) and len(grid.labels) > 2 * grid.size
    shared = len(row_labels.intersection(grid.names)) >= 2 and not indexed
    header = table.rows[0].cells
    if (named_ends(header) and not shared) or konect_line(table.comments) or grid.size < 2:
        return False
    cells = [cell for row in grid.entries for cell in row[:50] if cell not in GAPS]
    if 10 * sum(map(looks_numeric, cells)) <= 8 * len(cells):
        return False
    # Counting stops early, since an edge list may be very long.
    height = sum(1 for _ in islice(table.all_rows(), 2 * grid.size + 9)) - grid.top
    if height != grid.size:
        _refuse_misshapen_matrix(grid, height, shared, header)
        return False
    diagonal = {row[at] for at, row in enumerate(grid.entries) if at < len(row)}
    varied = len(diagonal) > 1 and not grid.is_symmetric
    if varied and not shared and _describes_edges(grid, header):
        return False
    if grid.label_column is not None:
        return shared or grid.size > 2
    if is_count(grid.names) and grid.size <= 3 and (len(diagonal) > 1 or grid.size == 2):
        return False  # The first edge of a list can be 0 1 2.
    if grid.size <= 3 or (varied and _could_be_edges(grid, header)):
        raise InputError(
            f"These {grid.size} rows of {grid.size} numbers could be edges or a matrix. {_SETTLE}"
        )
    return True


def _refuse_misshapen_matrix(grid: Grid, height: int, shared: bool, header: list[str]) -> None:
    """Refuse a table of numbers that is not square, unless it can be a list of edges."""
    if not shared and (grid.size <= 3 or _could_be_edges(grid, header)):
        return
    rows = f"{height:,}" if height <= 2 * grid.size else "many more"
    if height == grid.size + 1 and not grid.names:
        advice = "if its first row holds labels, use `header=True`"
    elif len({len(row) for row in grid.rows}) > 2:
        advice = "if each row lists a node's neighbours, give each edge a row of its own"
    elif not shared and _has_node_columns(grid):
        advice = 'if it is an edge list, use `layout="edges"`'
    else:
        advice = "if its rows are samples or times, compute a network from them, as by correlation"
    raise InputError(
        f"This looks like a matrix, but it has {grid.size:,} columns of numbers and {rows} rows. "
        f"Make it square; or {advice}."
    )


def _could_be_edges(grid: Grid, header: list[str]) -> bool:
    return _describes_edges(grid, header) or (grid.size < _MANY_COLUMNS and _has_node_columns(grid))


def _describes_edges(grid: Grid, header: list[str]) -> bool:
    """Tell whether a header names columns of different kinds, where a matrix's names nodes."""
    if not grid.names or len(header) > _DESCRIBED_COLUMNS:
        return False
    pair = paired_ends(header)
    if pair and header[pair[0]].lower() != "a":
        return all(_is_whole(row[at]) for row in grid.rows for at in pair if at < len(row))
    roles = [role_of(name) for name in header]
    return Role.WEIGHT in roles[2:] and len(set(roles)) > 1 and _has_node_columns(grid)


def _has_node_columns(grid: Grid) -> bool:
    """Tell whether two neighbouring columns, early on, have no fractions."""
    columns = zip(*(row[: grid.left + _MANY_COLUMNS] for row in grid.rows), strict=False)
    whole = [all(map(_is_whole, column)) for column in columns if any(column)]
    return any(map(all, pairwise(whole)))


def _is_whole(cell: str) -> bool:
    """Tell whether a cell is no fraction. Words are none."""
    values = [value for mark in ".," if (value := cell_value(cell, mark)) is not None]
    return not values or any(value.is_integer() for value in values)
