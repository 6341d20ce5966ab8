"""SciPy, NumPy and Dask matrices, whose nodes are their row numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wclust_core._arrays import Array, Floats
from wclust_core._edges import square_size
from wclust_core._errors import InputError
from wclust_core._options import Settings

from .base import DEFAULT_WEIGHT_NAME, Host, whole_number_below


class MatrixHost(Host):
    @property
    def labels(self) -> Sequence[Any]:
        return range(square_size(self.graph.shape))

    def position(self, node: Any) -> int | None:
        return whole_number_below(node, len(self.labels))

    def source(self, weight: Any, settings: Settings) -> Any:
        check_matrix_weight(weight)
        return self.graph

    def wrap(self, values: Floats, positions: Array | None) -> Floats:
        return values


def check_matrix_weight(weight: Any) -> None:
    if weight is not None and not (isinstance(weight, str) and weight == DEFAULT_WEIGHT_NAME):
        raise InputError(
            "A matrix has no edge attributes: its entries are the weights. Leave `weight` out, "
            "or use `weight=None` to ignore them."
        )
