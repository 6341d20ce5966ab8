"""One pass over a CSR matrix, to learn whether it is a symmetric adjacency as it is."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._model import buffers
from .._model.arrays import Array
from .._runtime.jit import ONE, ZERO, index, inlined, kernel, mix

# The uint32 values in the widest vector register.
_LANES = 16


@inlined
def _hash_edge(low: Any, high: Any, weight_bits: Any) -> Any:
    return mix((((low << index(32)) | high) * index(0x9E3779B97F4A7C15)) ^ weight_bits)


def scan_rows(
    indptr: Array, indices: Array, weight_bits: Array, start: int, stop: int
) -> tuple[bool, int, int, int]:
    """Scan the rows from `start` to `stop`.

    Return whether their indices are increasing, in range and off the diagonal; the smallest and
    the largest of their weights' bits; and a checksum.

    Each entry's hash of (pair, weight) is added above the diagonal and subtracted below it.
    The checksums of a symmetric matrix total 0. Any other's do so with a chance of 2**-64.
    """
    entries = slice(indptr[start], indptr[stop])
    columns = indices[entries]
    rows = buffers.empty((len(columns) + _LANES,), np.uint32)
    return _scan_entries(indptr, columns, weight_bits[entries], rows, start, stop)


@kernel
def _scan_entries(
    indptr: Array, columns: Array, bits: Array, rows: Array, start: int, stop: int
) -> tuple[bool, int, int, int]:
    first, last = indptr[start], indptr[stop]
    size = index(len(indptr) - 1)
    # With each entry's row written out, the loops below are flat, and vectorise.
    for row in range(index(start), index(stop)):
        entry = indptr[row] - first
        while entry < indptr[row + ONE] - first:
            for lane in range(index(_LANES)):  # The next row overwrites any excess.
                rows[entry + lane] = row
            entry += index(_LANES)
    min_bits, max_bits = ~ZERO, ZERO
    faulty = checksum = ZERO
    for entry in range(last - first):
        i, j = index(rows[entry]), index(columns[entry])
        min_bits, max_bits = min(min_bits, bits[entry]), max(max_bits, bits[entry])
        hashed = _hash_edge(min(i, j), max(i, j), bits[entry])
        checksum += hashed if i < j else ZERO - hashed
        faulty |= index(i == j) | index(j >= size)
    for entry in range(ONE, last - first):
        faulty |= index(rows[entry] == rows[entry - ONE]) & index(
            columns[entry] <= columns[entry - ONE]
        )
    return not faulty, min_bits, max_bits, checksum
