"""One pass over a CSR matrix, to learn whether it is a symmetric adjacency as it stands."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._model.arrays import Array
from .._runtime.jit import ONE, ZERO, index, inlined, kernel, mix

_STRIDE = 16


@inlined
def _hash(low: Any, high: Any, weight_bits: Any) -> Any:
    return mix((((low << index(32)) | high) * index(0x9E3779B97F4A7C15)) ^ weight_bits)


@kernel
def scan(
    indptr: Array, indices: Array, weight_bits: Array, start: int, stop: int
) -> tuple[bool, int, int, int]:
    """Check that rows are sorted, in range and free of loops; bound and hash their weights.

    Each entry's hash of (pair, weight) is added above the diagonal and subtracted below it.
    A symmetric matrix totals 0, and any other does so with a chance of 2**-64.
    """
    first, last, size = indptr[start], indptr[stop], index(len(indptr) - 1)
    # With each entry's row written out, the loops below are flat, and vectorise.
    rows = np.empty(last - first + index(_STRIDE), np.uint32)
    for row in range(index(start), index(stop)):
        at = indptr[row] - first
        while at < indptr[row + ONE] - first:
            for lane in range(index(_STRIDE)):  # The next row overwrites any excess.
                rows[at + lane] = row
            at += index(_STRIDE)
    columns, bits = indices[first:last], weight_bits[first:last]
    untidy, least, most, imbalance = ZERO, ~ZERO, ZERO, ZERO
    for at in range(last - first):
        i, j = index(rows[at]), index(columns[at])
        least, most = min(least, bits[at]), max(most, bits[at])
        hashed = _hash(min(i, j), max(i, j), bits[at])
        imbalance += hashed if i < j else ZERO - hashed
        untidy |= index(i == j) | index(j >= size)
    for at in range(ONE, last - first):
        untidy |= index(rows[at] == rows[at - ONE]) & index(columns[at] <= columns[at - ONE])
    return not untidy, least, most, imbalance
