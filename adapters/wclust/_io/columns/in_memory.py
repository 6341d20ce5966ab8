"""Edges or a matrix from a data frame. Polars and Arrow columns are read through pandas."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from wclust_core._engine import Array, InputError

from ..content import Content
from ..frames import is_labelled_matrix
from ..options import ReadOptions
from ..text.numbers import read_words
from .edges import edge_content
from .matrix import MATRIX_LABELS, matrix_content
from .names import named_ends, paired_ends
from .table import Columns, Ends, Split

_LIBRARY_NAMES = {"pandas": "pandas", "polars": "Polars", "pyarrow": "Arrow"}


def table_content(table: Any, library: str, options: ReadOptions) -> Content:
    return frame_content(_as_pandas(table, library), options, _LIBRARY_NAMES[library])


def frame_content(frame: Any, options: ReadOptions, origin: str, as_text: bool = False) -> Content:
    """Read a pandas frame. With `as_text`, labels become text, as those of any file."""
    square = _as_matrix(frame, options)
    if square is None:
        columns = FrameColumns(_with_index(frame), options.get("decimal"), as_text)
        return edge_content(columns, options, f"{origin} edge list")
    rows, names = (axis.tolist() for axis in square.axes)
    cells = np.column_stack(
        [_values(column, options.get("decimal")) for _, column in square.items()]
    )
    content = matrix_content(cells, list(map(str, rows)), list(map(str, names)), options)
    if not as_text:
        own = {str(label): label for label in (*names, *rows)}
        content.labels = [own[label] for label in content.labels]
    content.format = f"{origin} matrix"
    return content


class FrameColumns(Columns):
    def __init__(self, frame: Any, decimal: str | None, as_text: bool) -> None:
        nameless = isinstance(frame.columns, pd.RangeIndex)
        header = [str(name).strip() for name in frame.columns]
        super().__init__(header, len(header))
        self.header = [] if nameless else header
        self._columns = [column for _, column in frame.items()]
        self._decimal, self._as_text = decimal, as_text

    def split(self, ends: Ends) -> Split:
        places: dict[Any, int] = {}
        codes = np.empty((len(self._columns[0]), 2), np.int32)
        for side, at in enumerate(ends):
            own, labels = self._labels(at)
            codes[:, side] = np.array([places.setdefault(each, len(places)) for each in labels])[
                own
            ]
        in_order, firsts = pd.factorize(codes.ravel())
        labels = list(places)
        others = {
            at: _values(column, self._decimal)
            for at, column in enumerate(self._columns)
            if at not in ends
        }
        sources, targets = (in_order[side::2].astype(np.int32) for side in (0, 1))
        return Split(sources, targets, [labels[at] for at in firsts.tolist()], others)

    def _labels(self, at: int) -> tuple[Array, list[Any]]:
        """Number a column's labels. A gap gets the last number, and the label ""."""
        try:
            codes, distinct = pd.factorize(self._columns[at])
        except (TypeError, NotImplementedError) as error:
            raise InputError(
                f"Column {self.names[at]!r} holds values that cannot label nodes ({error}). Give "
                "each edge a row of its own, or name other columns with `source` and `target`."
            ) from error
        labels = distinct.tolist()
        # One gap is enough to turn a column of ids into floats.
        if distinct.dtype.kind == "f" and all(x.is_integer() and abs(x) < 2**53 for x in labels):
            labels = list(map(int, labels))
        return codes, [*([str(each).strip() for each in labels] if self._as_text else labels), ""]


def _as_pandas(table: Any, library: str) -> Any:
    if library == "pyarrow":
        return table.to_pandas()
    if library == "polars":  # Its own to_pandas needs pyarrow.
        columns = table.lazy().collect().get_columns()
        return pd.DataFrame(
            {
                each.name: each.to_list() if each.dtype.is_nested() else each.to_numpy()
                for each in columns
            },
            copy=False,
        )
    return table


def _with_index(frame: Any) -> Any:
    """Make columns of an index that holds an end, as after a groupby."""
    levels = [str(name) for name in frame.index.names if name is not None]
    names = list(map(str, frame.columns))
    if (levels or frame.index.nlevels > 1) and not (named_ends(names) or paired_ends(names)):
        return frame.reset_index(allow_duplicates=True)
    return frame


def _as_matrix(frame: Any, options: ReadOptions) -> Any:
    """Return the frame with its row labels as the index, or None if it holds edges."""
    layout, (height, width) = options.get("layout"), frame.shape
    if layout == "edges" or options.get("source") is not None or options.get("target") is not None:
        return None
    asked = layout == "matrix" or options.get("labels") in MATRIX_LABELS
    if width == height + 1 > 1:
        indexed = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0])
        if asked or is_labelled_matrix(indexed):
            return indexed
    numeric = all(kind.kind in "biuf" for kind in frame.dtypes)
    if width and (asked or (is_labelled_matrix(frame) and (numeric or width > 3))):
        return frame
    names = list(map(str, frame.columns))
    if height == width > 1 and numeric and not named_ends(names):
        raise InputError(
            f"These {height} rows of {width} numbers could be edges or a matrix. Say which with "
            '`layout="edges"` or `layout="matrix"`.'
        )
    return None


def _values(column: Any, decimal: str | None) -> Array:
    """Return a copy with NaN for each gap, and with numbers where text spells them."""
    plain, gaps = isinstance(column.dtype, np.dtype), column.isna().to_numpy()
    if column.dtype.kind in "biuf":
        if plain or not gaps.any():
            return np.array(column.to_numpy(getattr(column.dtype, "numpy_dtype", None)))
        return np.array(column.to_numpy(np.float64, na_value=np.nan))
    if column.dtype.kind == "m":
        return np.array(column.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    if column.dtype.kind == "M":
        column = column.astype(str).where(~gaps)
    cells: Array = np.array(column.to_numpy(object))
    cells[gaps] = np.nan
    kind = pd.api.types.infer_dtype(cells, skipna=True)
    if kind == "string":
        codes, texts = pd.factorize(cells)
        return read_words([(codes, texts.tolist())], decimal)[0]
    if kind in ("integer", "floating", "mixed-integer-float", "decimal", "empty"):
        return cells.astype(np.float64)
    return cells
