"""From a file's arrays to one network, or to a stack of subjects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from wclust_core._engine import NUMERIC_KINDS, Array, InputError, format_choices, square_size, warn

from ..content import Content, Stack, number_labels
from ..options import choose_dataset

Shape = tuple[int, ...]


def choose_variable(shapes: Mapping[str, Shape], dataset: str | None, remedy: str = "") -> str:
    """Return the numeric array to read: `dataset`, or else the only square matrix or stack."""
    if dataset is not None:
        return choose_dataset(list(shapes), dataset, "numeric array")
    candidates = {name: shape for name, shape in shapes.items() if is_network_shape(shape)}
    squares = [name for name, shape in candidates.items() if len(shape) == 2]
    stacks = [name for name, shape in candidates.items() if len(shape) == 3]
    if not candidates:
        listing = ", ".join(f"{name!r} {shape}" for name, shape in list(shapes.items())[:10])
        detail = f": it has {listing}" if listing else ""
        raise InputError(
            f"The file has no square array, nor a stack of them{detail}. "
            f"Save a matrix with a row and a column for each node.{remedy}"
        )
    if len(squares) == 1 and stacks:
        warn(
            "several arrays",
            f"The matrix {squares[0]!r} was read, and not the stack {format_choices(stacks)}. "
            "Pick one with `dataset`.",
        )
        return squares[0]
    return choose_dataset(list(candidates), None, "square array")


def array_to_content(format_name: str, array: Any, first_label: int = 0) -> Content | Stack:
    """Wrap a matrix as one network, or a 3-D array as a stack with its subjects first."""
    if array.ndim == 3 and is_network_shape(array.shape):
        notes = []
        if _subjects_are_last(array):
            array = array.transpose(2, 0, 1)
            notes.append("subjects along the last axis")
        return Stack(f"{format_name} stack", array, notes=notes)
    # A tall array with two to four columns is probably an edge list.
    if array.ndim == 2 and 1 < array.shape[1] < min(array.shape[0], 5):
        raise InputError(
            f"A matrix must be square, but the array's shape is {array.shape}. If each row is an "
            "edge, save it as CSV, or pass wclust.read(pandas.DataFrame(array))."
        )
    return Content(
        f"{format_name} matrix", number_labels(square_size(array.shape), first_label), matrix=array
    )


def is_network_shape(shape: Shape) -> bool:
    """Tell whether this is the shape of a square matrix, or of a stack of them."""
    return len(shape) in (2, 3) and (shape[0] == shape[1] > 1 or shape[-2] == shape[-1] > 1)


def _subjects_are_last(array: Array) -> bool:
    if array.shape[0] != array.shape[2]:
        return bool(array.shape[0] == array.shape[1])
    # With as many subjects as nodes, only the entries can tell.
    if array.dtype.kind in NUMERIC_KINDS:
        for look_like_networks in (_are_symmetric, _have_constant_diagonals):
            fits_first = look_like_networks(array)
            fits_last = look_like_networks(array.transpose(2, 0, 1))
            if fits_first != fits_last:
                return fits_last
    raise InputError(
        f"The array's shape is {array.shape}, so its subjects could come first or last. Load it "
        "in Python and pass it to wclust.cohort with subjects first (numpy.moveaxis(array, -1, 0) "
        "moves them there), or save a file for each subject."
    )


def _are_symmetric(matrices: Array) -> bool:
    return all(np.allclose(matrix, matrix.T, atol=0, equal_nan=True) for matrix in matrices)


def _have_constant_diagonals(matrices: Array) -> bool:
    diagonals = matrices.diagonal(axis1=1, axis2=2)
    return bool(np.allclose(diagonals, diagonals[0, 0], atol=0, equal_nan=True))
