"""The core's public functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from typing_extensions import Unpack

from ._model.arrays import Floats
from ._model.definitions import (
    ClosureMethodName,
    ClosureMode,
    ClusteringMode,
    Coefficient,
    MethodName,
    get_coefficient,
)
from ._model.options import Options, resolve_options
from ._routes import measures
from ._routes.choice import prepare_route
from ._routes.protocol import Route
from ._validation import is_matrix

Value = TypeVar("Value")


def clustering(
    matrix: Any,
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Floats:
    """Return each node's clustering: how far its pairs of arcs close into triangles."""
    return _evaluate(
        measures.local_value, matrix, get_coefficient("clustering", method, mode), options
    )


def closure(
    matrix: Any,
    *,
    method: ClosureMethodName = "continuous",
    mode: ClosureMode = "total",
    **options: Unpack[Options],
) -> Floats:
    """Return each node's closure: how far the two-step walks from it close into triangles."""
    return _evaluate(
        measures.local_value, matrix, get_coefficient("closure", method, mode), options
    )


def triangles(
    matrix: Any,
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Floats:
    """Return clustering's numerators, halved on an undirected graph."""
    return _evaluate(
        measures.triangle_intensity, matrix, get_coefficient("clustering", method, mode), options
    )


def triplets(
    matrix: Any,
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Floats:
    """Return clustering's denominators, halved on an undirected graph."""
    return _evaluate(
        measures.triplet_intensity, matrix, get_coefficient("clustering", method, mode), options
    )


def average_clustering(
    matrix: Any,
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the mean of the nodes' clustering."""
    return _evaluate(_average, matrix, get_coefficient("clustering", method, mode), options)


def average_closure(
    matrix: Any,
    *,
    method: ClosureMethodName = "continuous",
    mode: ClosureMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the mean of the nodes' closure."""
    return _evaluate(_average, matrix, get_coefficient("closure", method, mode), options)


def global_clustering(
    matrix: Any,
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the sum of all triangle intensities over the sum of all triplet intensities."""
    return _evaluate(
        measures.global_value, matrix, get_coefficient("clustering", method, mode), options
    )


def _average(route: Route, wanted: Coefficient, undefined: float) -> float:
    return measures.average(measures.local_value(route, wanted, undefined), undefined)


def _evaluate(
    quantity: Callable[[Route, Coefficient, float], Value],
    matrix: Any,
    wanted: Coefficient,
    options: Options,
) -> Value:
    settings = resolve_options(options)
    if not is_matrix(matrix):
        raise TypeError(
            f"wclust_core takes a SciPy sparse matrix or an array, not {type(matrix).__name__}. "
            "For graphs and data frames, use the function of the same name in wclust."
        )
    return quantity(prepare_route(matrix, [wanted], settings), wanted, settings.undefined)
