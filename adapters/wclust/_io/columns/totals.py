"""Recognising a last row or column of totals, in an edge list or a matrix."""

from __future__ import annotations

import re

import numpy as np

from wclust_core._engine import Array, as_floats

_TOTAL_LABEL = re.compile(r"(grand |row |column )?(totals?|sums?|all)", re.IGNORECASE)
_RELATIVE_TOLERANCE = 0.01  # The cells of a published table are rounded.
_MIN_ROWS = 3


def is_total_label(cell: object) -> bool:
    return isinstance(cell, str) and _TOTAL_LABEL.fullmatch(cell) is not None


def last_row_is_sum(cells: Array) -> bool:
    """Tell whether the last row of one or more columns is the sum of the other rows."""
    if len(cells) < _MIN_ROWS:
        return False
    numbers = np.nan_to_num(as_floats(cells))
    if not numbers[-1].any():
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        # Signed weights can cancel, and leave a rounding error where the total says 0.
        rounding = 1e-8 * np.abs(numbers).max()
        sums = numbers[:-1].sum(axis=0)
        return bool(np.allclose(sums, numbers[-1], rtol=_RELATIVE_TOLERANCE, atol=rounding))
