"""The columns of a pandas data frame, as labels or as numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from wclust_core._engine import NUMERIC_KINDS, Array, InputError

from ..numbers import TextColumn, parse_columns
from .table import Columns, Ends, ParsedEdges

_NUMERIC_OBJECTS = ("integer", "floating", "mixed-integer-float", "decimal", "empty")


class FrameColumns(Columns):
    def __init__(self, frame: Any, decimal: str | None, text_labels: bool) -> None:
        header = [str(name).strip() for name in frame.columns]
        super().__init__(header, len(header))
        if isinstance(frame.columns, pd.RangeIndex):
            self.header = []  # The columns still go by pandas' numbers, from 0.
        self._columns = [column for _, column in frame.items()]
        self._decimal = decimal
        self._text_labels = text_labels

    def parse(self, ends: Ends) -> ParsedEdges:
        numbers: dict[Any, int] = {}
        nodes = np.empty((len(self._columns[0]), 2), np.int32)
        for side, column in enumerate(ends):
            codes, labels = self._factorize(column)
            node_of_code = np.array([numbers.setdefault(label, len(numbers)) for label in labels])
            nodes[:, side] = node_of_code[codes]
        # Renumber in order of first appearance, row by row, as for a file.
        renumbered, old_numbers = pd.factorize(nodes.ravel())
        old_labels = list(numbers)
        attributes = {
            position: column_values(column, self._decimal)
            for position, column in enumerate(self._columns)
            if position not in ends
        }
        return ParsedEdges(
            renumbered[0::2].astype(np.int32),
            renumbered[1::2].astype(np.int32),
            [old_labels[number] for number in old_numbers.tolist()],
            attributes,
        )

    def _factorize(self, column: int) -> tuple[Array, list[Any]]:
        """Number a column's labels. A missing one has the code -1, which selects the label ""."""
        try:
            codes, distinct = pd.factorize(self._columns[column])
        except (TypeError, NotImplementedError) as error:
            raise InputError(
                f"Column {self.names[column]!r} holds values that cannot label nodes ({error}). "
                "Give each edge a row of its own, or name other columns with `source` and `target`."
            ) from error
        labels = distinct.tolist()
        # One missing value is enough to turn a column of ids into floats.
        if distinct.dtype.kind == "f" and all(x.is_integer() and abs(x) < 2**53 for x in labels):
            labels = list(map(int, labels))
        if self._text_labels:
            labels = [str(label).strip() for label in labels]
        return codes, [*labels, ""]


def column_values(column: Any, decimal: str | None) -> Array:
    """Return a copy of a column, with NaN for missing values and with its text parsed."""
    missing = column.isna().to_numpy()
    if column.dtype.kind in NUMERIC_KINDS:
        if isinstance(column.dtype, np.dtype) or not missing.any():
            return np.array(column.to_numpy(getattr(column.dtype, "numpy_dtype", None)))
        return np.array(column.to_numpy(np.float64, na_value=np.nan))
    if column.dtype.kind == "m":
        return np.array(column.dt.total_seconds().to_numpy(np.float64, na_value=np.nan))
    if column.dtype.kind == "M":
        column = column.astype(str).where(~missing)
    cells: Array = np.array(column.to_numpy(object))
    cells[missing] = np.nan
    kind = pd.api.types.infer_dtype(cells, skipna=True)
    if kind == "string":
        return _parse_text(cells, decimal)
    if kind in ("mixed", "mixed-integer"):  # Such as numbers, with "-" for the missing ones.
        is_text = np.array([isinstance(cell, str) for cell in cells], bool)
        # The other cells go in as missing, so that the column is still parsed as a whole.
        cells[is_text] = _parse_text(np.where(is_text, cells, np.nan), decimal)[is_text]
        kind = pd.api.types.infer_dtype(cells, skipna=True)
    return cells.astype(np.float64) if kind in _NUMERIC_OBJECTS else cells


def _parse_text(cells: Array, decimal: str | None) -> Array:
    codes, texts = pd.factorize(cells)
    return parse_columns([TextColumn(codes, texts.tolist())], decimal)[0]
