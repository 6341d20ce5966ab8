"""Square pandas data frames, whose columns are matched to their rows by label."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wclust_core._engine import NUMERIC_KINDS, Array, Edges, Floats, InputError, Settings, as_floats

from .._hosts.host import Host
from .._hosts.matrix import check_matrix_weight, matrix_like, with_entries

_IF_EDGES = "If each row is an edge, name its ends: wclust.read(frame, source=..., target=...)."


class FrameHost(Host):
    @cached_property
    def labels(self) -> list[Any]:
        rows, columns = self.graph.shape
        if rows != columns:
            raise InputError(
                f"A weight matrix must be square, but its shape is {(rows, columns)}. {_IF_EDGES}"
            )
        for axis, kind in ((self.graph.index, "row"), (self.graph.columns, "column")):
            if axis.has_duplicates:
                raise InputError(
                    f"The {kind} label {axis[axis.duplicated()].tolist()[0]!r} appears twice. "
                    "Give each node a label of its own, or pass `frame.to_numpy()`."
                )
        return list(self.graph.index.tolist())

    def source(self, weight: Any, settings: Settings) -> Array:
        check_matrix_weight(weight)
        return self._entries()

    def _entries(self) -> Array:
        order = self._column_order()
        dtypes = set(self.graph.dtypes)
        plain = all(isinstance(each, np.dtype) and each.kind in NUMERIC_KINDS for each in dtypes)
        # A single type is kept, since it tells the gate how much rounding to expect.
        numeric = None if len(dtypes) == 1 else np.float64
        entries: Array = self.graph.to_numpy(dtype=numeric if plain else object)
        return entries if order == list(range(len(order))) else entries[:, order]

    def _column_order(self) -> list[int]:
        rows, columns = self.labels, self.graph.columns.tolist()
        # read_csv makes numbers of row labels, and leaves the same column labels as text.
        for spell in (lambda label: label, str):
            places = {spell(label): at for at, label in enumerate(columns)}
            order = [places.get(spell(label), -1) for label in rows]
            if len(set(order) - {-1}) == len(rows):
                return order
        raise InputError(
            f"Row {rows[int(np.argmin(order))]!r} has no column with the same label. Rows and "
            "columns must name the same nodes; to match them by position, pass `frame.to_numpy()`. "
            + _IF_EDGES
        )

    def wrap(self, values: Floats, positions: Array | None) -> Any:
        index = self.graph.index
        return pd.Series(values, index=index if positions is None else index[positions])

    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Any:
        entries = as_floats(self._entries())
        return self._framed(with_entries(entries, sources, targets, weights, directed))

    def rebuilt(self, edges: Edges, name: Any) -> Any:
        return self._framed(matrix_like(self.graph, edges))

    def _framed(self, entries: Array) -> Any:
        return pd.DataFrame(entries, self.graph.index, self.graph.columns[self._column_order()])
