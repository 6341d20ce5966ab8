"""One partition's edges, with labels in a form that is the same in every column and partition.

That form is a NumPy array for integers and an Arrow array for text, whatever the column's dtype.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wclust_core._engine import Array, InputError, Settings, as_floats, format_value

from ..columns.in_memory import column_values

Labels: TypeAlias = Any  # A NumPy array of integers, or an Arrow array of large strings.


class Rows(NamedTuple):
    sources: Labels
    targets: Labels
    weights: Array | None  # Floats, or objects if some weight is no number.


class RowReader:
    """Reads a partition. `weight` is the column of weights, if there is one."""

    def __init__(
        self,
        source: Any,
        target: Any,
        weight: Any,
        uses_weights: bool,
        decimal: str | None,
        settings: Settings,
    ) -> None:
        self.ends = [source, target]
        self.weight = weight if uses_weights else None
        # Weights that are otherwise ignored still say which rows are zeros.
        self._zeros_column = weight if settings.zeros == "drop" and not uses_weights else None
        self._default_weight = settings.default_weight if uses_weights else None
        self._decimal = decimal or "."  # A guess could differ from one partition to the next.
        columns = (source, target, self.weight, self._zeros_column)
        self.columns = [column for column in columns if column is not None]

    def read(self, partition: pd.DataFrame) -> Rows:
        ends = [_to_arrow(partition[column]) for column in self.ends]
        weights = self._read_weights(partition)
        if any(end.null_count for end in ends):
            kept = pc.or_(*(end.is_valid() for end in ends)).to_numpy(zero_copy_only=False)
            if self.weight is not None:  # Only a wholly empty row may be left out.
                kept |= partition[self.weight].notna().to_numpy()
            ends = [end.filter(kept) for end in ends]
            weights = None if weights is None else weights[kept]
            _refuse_missing_end(*ends)
        sources, targets = map(_to_labels, ends, self.ends)
        return Rows(sources, targets, weights)

    def _read_weights(self, partition: pd.DataFrame) -> Array | None:
        if self._zeros_column is not None:
            values = column_values(partition[self._zeros_column], self._decimal)
            return np.asarray(as_floats(values) != 0, np.float64)
        if self.weight is None:
            default = self._default_weight
            return None if default is None else np.full(len(partition), default)
        weights = column_values(partition[self.weight], self._decimal)
        if weights.dtype != object:
            weights = as_floats(weights)
        if self._default_weight is not None:
            weights[pd.isna(weights)] = self._default_weight
        return weights


def _to_arrow(column: pd.Series[Any]) -> Any:
    """Return a column's plain values in one array, with null for a missing or empty label."""
    try:
        values = pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError) as error:
        raise _unusable_labels_error(column.name, str(error)) from None
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if values.type in (pa.string(), pa.large_string()) or str(values.type) == "string_view":
        values = values.cast(pa.large_string())
        is_empty = pc.equal(values, "")
        if pc.any(is_empty).as_py():
            values = pc.if_else(is_empty, None, values)
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _refuse_missing_end(sources: Any, targets: Any) -> None:
    row = pc.index(pc.or_(sources.is_null(), targets.is_null()), True).as_py()
    if row >= 0:
        edge = ", ".join(format_value(end[row].as_py()) for end in (sources, targets))
        raise InputError(f"Edge ({edge}) lacks a source or a target. Complete or remove it.")


def _to_labels(values: Any, column: Any) -> Labels:
    if not len(values):
        return np.empty(0, np.int64)
    if values.type == pa.large_string():
        return values
    if pa.types.is_integer(values.type):
        return values.to_numpy()
    if pa.types.is_floating(values.type):
        # One missing value is enough to turn a column of ids into floats.
        floats = values.to_numpy()
        exact_below = 2.0 ** (np.finfo(floats.dtype).nmant + 1)
        is_whole = (np.abs(floats) < exact_below) & (floats == np.floor(floats))
        if is_whole.all():
            return floats.astype(np.int64)
        raise _unusable_labels_error(column, f"it holds {format_value(floats[is_whole.argmin()])}")
    raise _unusable_labels_error(column, f"its type is {values.type}")


def _unusable_labels_error(column: Any, reason: str) -> InputError:
    return InputError(
        f"Column {column!r} must hold either integers or text, to label the nodes of a graph in "
        f"parts ({reason}). Convert both columns of nodes, as with .astype(str)."
    )


def is_text(labels: Labels) -> bool:
    return not isinstance(labels, np.ndarray)


def hash_labels(labels: Labels) -> Array:
    """Return a 64-bit hash of each label, which is the same in every process."""
    if is_text(labels):
        encoded = labels.dictionary_encode()
        texts = encoded.dictionary.to_numpy(zero_copy_only=False)
        hashes: Array = pd.util.hash_array(texts, categorize=False)
        return hashes[encoded.indices.to_numpy()]
    hashes = pd.util.hash_array(labels.astype(np.uint64))
    return hashes


def join_labels(parts: Sequence[Labels]) -> Labels:
    return pa.concat_arrays(parts) if is_text(parts[0]) else np.concatenate(parts)


def sort_distinct(labels: Labels) -> Labels:
    if is_text(labels):
        return labels.unique().sort()
    ordered = np.sort(labels)  # Several times quicker than `np.unique`, which hashes.
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]


def find_order(labels: Labels) -> Array:
    """Return the positions that sort the labels."""
    if is_text(labels):
        order: Array = pc.sort_indices(labels).to_numpy().view(np.int64)
        return order
    return np.argsort(labels, kind="stable")  # It merges the runs that are already sorted.


def find_positions(labels: Labels, distinct: Labels) -> Array:
    """Return where each label is in `distinct`, which has them all."""
    if is_text(labels):
        positions: Array = pc.index_in(labels, distinct).to_numpy(zero_copy_only=False)
        return positions
    return pd.Index(distinct).get_indexer(labels).astype(np.int32)


def to_index(labels: Labels) -> pd.Index[Any]:
    if is_text(labels):
        return pd.Index(labels.to_pandas(), name="node")
    if labels.dtype != np.uint64:
        labels = labels.astype(np.int64)
    return pd.Index(labels, name="node")
