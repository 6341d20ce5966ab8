"""Numbering the labels in columns of a pandas frame, row by row and in order of appearance."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wclust_core._engine import Array, InputError, thread_map, usable_cpus

from ..packed_labels import IntegerLabels, TextLabels
from .labels import strip_labels

if TYPE_CHECKING:
    from ..label_coder import TextCells

# From this length, making Python objects of the labels costs more than loading numba.
COMPILED_FROM_ROWS = 250_000
PIECE_ROWS = 1 << 15


def factorize_labels(columns: Sequence[Any], as_text: bool = False) -> tuple[Array, Sequence[Any]]:
    """Return each column's codes, and the labels that they stand for. A missing label is "".

    With `as_text`, labels become text without outer blanks, like those of any file.
    """
    if len(columns[0]) >= COMPILED_FROM_ROWS:
        from ..label_coder import UnsuitableLabelsError  # It loads numba.

        plain = list(map(_without_categories, columns))
        if all(map(_holds_integers, plain)):
            with suppress(UnsuitableLabelsError):
                codes, ids = _number_integers(plain)
                return codes, ids.to_text() if as_text else ids
        else:
            with suppress(UnsuitableLabelsError):
                codes, texts = _number_texts(plain)
                return strip_labels(codes, texts) if as_text else (codes, texts)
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


def _without_categories(column: Any) -> Any:
    if not isinstance(column.dtype, pd.CategoricalDtype) or column.hasnans:
        return column
    categories = column.cat.categories
    if categories.dtype.kind == "f":  # Such labels stay floats, even if they are whole.
        return column
    return pd.Series(categories.take(column.array.codes), copy=False)


def _to_numpy(column: Any) -> Array:
    return np.asarray(column.to_numpy(getattr(column.dtype, "numpy_dtype", None)))


def _holds_integers(column: Any) -> bool:
    if column.dtype.kind not in "iuf" or column.hasnans:
        return False
    if column.dtype.kind == "f":
        values = _to_numpy(column)
        return bool((values == np.trunc(values)).all() and float(np.abs(values).max()) < 2**53)
    return True


def _pieces(columns: Sequence[Any]) -> list[slice]:
    return [slice(start, start + PIECE_ROWS) for start in range(0, len(columns[0]), PIECE_ROWS)]


def _number_integers(columns: Sequence[Any]) -> tuple[Array, IntegerLabels]:
    from ..label_coder import KeyCoder, UnsuitableLabelsError, interleave

    arrays = list(map(_to_numpy, columns))
    arrays = [array.astype(np.int64) if array.dtype.kind == "f" else array for array in arrays]
    is_unsigned = any(array.dtype.kind == "u" and int(array.max()) >= 2**63 for array in arrays)
    if is_unsigned and any(array.min() < 0 for array in arrays):
        raise UnsuitableLabelsError  # -1 and 2**64 - 1 have the same bits.
    coder = KeyCoder(len(arrays), len(arrays[0]))
    for rows in _pieces(arrays):
        coder.add(interleave([array[rows] for array in arrays]))
    return coder.codes, IntegerLabels(coder.distinct.astype(np.uint64 if is_unsigned else np.int64))


def _number_texts(columns: Sequence[Any]) -> tuple[Array, TextLabels]:
    from ..label_coder import TextCoder, UnsuitableLabelsError

    if all(map(_holds_arrow_text, columns)):
        read_cells = partial(_arrow_cells, [column.array.__arrow_array__() for column in columns])
    elif all(map(pd.api.types.is_string_dtype, (column.dtype for column in columns))):
        read_cells = partial(_object_cells, [np.asarray(column.array) for column in columns])
    else:
        raise UnsuitableLabelsError
    coder = TextCoder(len(columns), len(columns[0]))
    for cells in thread_map(read_cells, _pieces(columns), usable_cpus()):
        coder.add(cells)
    return coder.codes, coder.labels()


def _holds_arrow_text(column: Any) -> bool:
    if not isinstance(column.array, pd.arrays.ArrowExtensionArray):
        return False
    return str(column.array.__arrow_array__().type) in ("string", "large_string", "string_view")


def _arrow_cells(columns: Sequence[Any], rows: slice) -> TextCells:
    import pyarrow as pa

    from ..label_coder import HALF_WORD, TextCells

    chunks = [chunk for column in columns for chunk in column[rows].cast(pa.large_string()).chunks]
    cells = pa.concat_arrays(chunks)
    if cells.null_count:
        cells = cells.fill_null("")
    _, offset_buffer, text = cells.buffers()
    offsets = np.frombuffer(offset_buffer, np.uint64, len(cells) + 1)
    spans = offsets[:-1] << HALF_WORD
    spans |= offsets[1:]
    return TextCells.of(np.frombuffer(text, np.uint8), np.split(spans, len(columns)))


def _object_cells(columns: Sequence[Array], rows: slice) -> TextCells:
    from ..label_coder import HALF_WORD, TextCells, UnsuitableLabelsError

    cells = TextLabels.pack([cell for column in columns for cell in column[rows].tolist()])
    if cells is None:
        raise UnsuitableLabelsError
    newlines = cells.newlines.astype(np.uint64)
    spans = (newlines[:-1] + np.uint64(1)) << HALF_WORD | newlines[1:]
    return TextCells.of(np.frombuffer(cells.lines, np.uint8), np.split(spans, len(columns)))
