"""Numbering the labels in columns of a pandas frame, row by row and in order of appearance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from wclust_core._engine import Array, InputError

from . import table


def factorize_labels(columns: Sequence[Any], as_text: bool = False) -> tuple[Array, Sequence[Any]]:
    """Return each column's codes, and the labels that they stand for. A missing label is "".

    With `as_text`, labels become text without outer blanks, like those of any file.
    """
    if len(columns[0]) >= table.COMPILED_FROM_ROWS:
        from .long_columns import factorize_arrays  # It loads numba.

        arrays = list(map(_to_array, columns))
        are_suitable = all(array is not None for array in arrays)
        if are_suitable and (numbered := factorize_arrays(arrays, as_text)):
            return numbered
    return _number_objects(columns, as_text)


def _number_objects(columns: Sequence[Any], as_text: bool) -> tuple[Array, list[Any]]:
    numbers: dict[Any, int] = {}
    nodes = np.empty((len(columns[0]), len(columns)), np.int32)
    for position, column in enumerate(columns):
        codes, labels = _factorize(column)
        if as_text:
            labels = [str(label).strip() for label in labels]
        # A missing label has the code -1, which selects the last of these.
        node_of_code = [numbers.setdefault(label, len(numbers)) for label in [*labels, ""]]
        nodes[:, position] = np.array(node_of_code)[codes]
    renumbered, old_numbers = pd.factorize(nodes.ravel())
    old_labels = list(numbers)
    codes = renumbered.reshape(nodes.shape).T.astype(np.int32, order="C")
    return codes, [old_labels[number] for number in old_numbers.tolist()]


def _factorize(column: Any) -> tuple[Array, list[Any]]:
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, NotImplementedError) as error:
        raise InputError(
            f"Column {column.name!r} holds values that cannot label nodes ({error}). "
            "Give each edge a row of its own, or name other columns with `source` and `target`."
        ) from error
    labels = distinct.tolist()
    # One missing value is enough to turn a column of ids into floats.
    if distinct.dtype.kind == "f" and all(x.is_integer() and abs(x) < 2**53 for x in labels):
        labels = list(map(int, labels))
    return codes, labels


def _to_array(column: Any) -> Any:
    """Return text in Arrow's buffers, or text or numbers in a NumPy array. Otherwise None."""
    cells = column.array
    if isinstance(column.dtype, pd.CategoricalDtype):
        # Categories that are floats stay so, even if they are whole.
        if column.hasnans or cells.categories.dtype.kind == "f":
            return None
        cells = cells.categories.array.take(cells.codes)
    if isinstance(cells, pd.arrays.ArrowExtensionArray):
        chunks = cells.__arrow_array__()
        if str(chunks.type) in table.ARROW_TEXT_TYPES:
            return chunks
    dtype = getattr(cells.dtype, "numpy_dtype", cells.dtype)
    if dtype.kind in "iuf" and not column.hasnans:
        return np.asarray(cells, dtype if isinstance(dtype, np.dtype) else None)
    return np.asarray(cells, object) if pd.api.types.is_string_dtype(dtype) else None
