"""From a file's arrays to one network, or to a stack of subjects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from wclust_core._engine import NUMERIC_KINDS, Array, InputError, format_choices, square_size, warn

from ..content import Content, Stack, number_labels
from ..options import choose_dataset

Shape = tuple[int, ...]


def choose_variable(shapes: Mapping[str, Shape], asked: str | None, remedy: str = "") -> str:
    """Pick among a file's numeric arrays. By default, only those of the right shape count."""
    if asked is not None:
        return choose_dataset(list(shapes), asked, "numeric array")
    fitting = {name: shape for name, shape in shapes.items() if could_be_network(shape)}
    squares = [name for name, shape in fitting.items() if len(shape) == 2]
    stacks = [name for name, shape in fitting.items() if len(shape) == 3]
    if not fitting:
        found = ", ".join(f"{name!r} {shape}" for name, shape in list(shapes.items())[:10])
        raise InputError(
            f"The file has no square array, nor a stack of them{found and ': it has '}{found}. "
            f"Save a matrix with a row and a column for each node.{remedy}"
        )
    if len(squares) == 1 and stacks:
        warn(
            "several arrays",
            f"The matrix {squares[0]!r} was read, and not the stack {format_choices(stacks)}. Pick one "
            "with `dataset`.",
        )
        return squares[0]
    return choose_dataset(list(fitting), None, "square array")


def array_content(format_name: str, array: Any, first: int = 0) -> Content | Stack:
    if array.ndim == 3 and could_be_network(array.shape):
        last = _subjects_are_last(array)
        notes = ["subjects along the last axis"] if last else []
        return Stack(
            f"{format_name} stack", array.transpose(2, 0, 1) if last else array, notes=notes
        )
    if array.ndim == 2 and 1 < array.shape[1] < min(array.shape[0], 5):
        raise InputError(
            f"A matrix must be square, but the array's shape is {array.shape}. If each row is an "
            "edge, save it as CSV, or pass wclust.read(pandas.DataFrame(array))."
        )
    return Content(
        f"{format_name} matrix", number_labels(square_size(array.shape), first), matrix=array
    )


def could_be_network(shape: Shape) -> bool:
    """Tell whether this is the shape of a square matrix, or of a stack of them."""
    return len(shape) in (2, 3) and (shape[0] == shape[1] > 1 or shape[-2] == shape[-1] > 1)


def _subjects_are_last(array: Array) -> bool:
    if array.shape[0] != array.shape[2]:
        return bool(array.shape[0] == array.shape[1])
    # With as many subjects as nodes, only the entries can tell.
    for looks_right in (_are_symmetric, _have_even_diagonals):
        if array.dtype.kind in NUMERIC_KINDS:
            first, last = looks_right(array), looks_right(array.transpose(2, 0, 1))
            if first != last:
                return last
    raise InputError(
        f"The array's shape is {array.shape}, so its subjects could come first or last. Load it "
        "in Python and pass it to wclust.cohort with subjects first (numpy.moveaxis(array, -1, 0) "
        "moves them there), or save a file for each subject."
    )


def _are_symmetric(matrices: Array) -> bool:
    return all(np.allclose(each, each.T, atol=0, equal_nan=True) for each in matrices)


def _have_even_diagonals(matrices: Array) -> bool:
    diagonals = matrices.diagonal(axis1=1, axis2=2)
    return bool(np.allclose(diagonals, diagonals[0, 0], atol=0, equal_nan=True))
