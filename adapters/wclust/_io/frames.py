"""Tables in memory: pandas, Polars and Arrow. None of these is imported to recognise one."""

from __future__ import annotations

import sys
from typing import Any

from wclust_core._engine import InputError, format_choices

from .columns.names import named_ends, paired_ends
from .content import Content
from .options import ReadOptions

_CLASSES = {
    "pandas": ("DataFrame",),
    "polars": ("DataFrame", "LazyFrame"),
    "pyarrow": ("Table", "RecordBatch"),
}


def library_of(table: object) -> str | None:
    for library, classes in _CLASSES.items():
        module = sys.modules.get(library)
        if any(isinstance(table, getattr(module, name, ())) for name in classes):
            return library
    return None


def is_table(table: object) -> bool:
    return library_of(table) is not None


def is_edge_table(table: Any) -> bool:
    """Tell a table of edges from anything else, such as a square pandas matrix."""
    library = library_of(table)
    if library != "pandas":
        return library is not None
    return not is_labelled_matrix(table) and _names_its_ends(table)


def is_labelled_matrix(frame: Any) -> bool:
    """Tell whether the rows of a pandas frame are labelled as its columns are."""
    rows, columns = frame.shape
    return bool(rows == columns) and set(map(str, frame.index)) == set(map(str, frame.columns))


def check_names_ends(table: Any) -> None:
    if not _names_its_ends(table):
        raise InputError(
            f"The columns {format_choices(_column_names(table)[:20])} do not say which are the ends of the "
            "edges. Call them source and target, or pass wclust.read(table, source=..., "
            "target=...). For a matrix, pass wclust.read(table, layout='matrix')."
        )


def read_table(table: Any, options: ReadOptions) -> Content:
    from .columns.in_memory import table_content

    return table_content(table, str(library_of(table)), options)


def _names_its_ends(table: Any) -> bool:
    names = _column_names(table)
    if named_ends(names):
        return True
    pair = paired_ends(names)
    if pair is None:
        return False
    # Columns a, b, c, or i, j, k, are as likely those of a matrix or of measurements.
    first = names[pair[0]].lower()
    square = library_of(table) == "pandas" and len(table) == len(table.columns) > 3
    return first != "a" and not (square and all(kind.kind in "biuf" for kind in table.dtypes))


def _column_names(table: Any) -> list[str]:
    library = library_of(table)
    if library == "pandas":
        levels = [name for name in table.index.names if name is not None]
        return [str(name) for name in (*levels, *table.columns)]
    if library == "polars" and hasattr(table, "collect_schema"):
        return list(table.collect_schema())
    return list(table.columns if library == "polars" else table.schema.names)
