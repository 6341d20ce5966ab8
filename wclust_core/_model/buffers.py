"""Temporary float64 arrays whose memory is used again.

glibc returns a freed array of about a megabyte to the system, so the next one starts with a page
fault for every 4 kB. That can add half to the time of a dense matrix's arithmetic.
"""

from __future__ import annotations

import math
import weakref
from collections import deque
from contextlib import suppress
from typing import Literal

import numpy as np

from .arrays import Floats

# The allocator itself reuses anything smaller.
_MIN_BYTES = 128 * 1024
# One tile of 512 x 512, or one block of a sparse graph.
_MAX_BYTES = 2 * 1024 * 1024
# Sizes are rounded up to this, so that tiles which differ by a row can share buffers.
_GRAIN_BYTES = 32 * 1024

# Enough for the temporaries of a few threads, and at most 32 MB.
_spare: deque[bytearray] = deque(maxlen=16)


def empty(shape: tuple[int, ...], order: Literal["C", "F"] = "C") -> Floats:
    """Like `np.empty`. The memory is recycled once the array and all its views are gone."""
    size = 8 * math.prod(shape)
    if not _MIN_BYTES <= size <= _MAX_BYTES:
        return np.empty(shape, order=order)
    buffer = _take_buffer(math.ceil(size / _GRAIN_BYTES) * _GRAIN_BYTES)
    # The buffer is not an array, so every view holds on to this array as its base.
    array: Floats = np.ndarray(shape, np.float64, buffer, order=order)
    weakref.finalize(array, _spare.append, buffer)
    return array


def empty_like(array: Floats) -> Floats:
    """Like `np.empty_like`: a transposed matrix gets a transposed layout."""
    if array.nbytes < _MIN_BYTES:
        return np.empty_like(array)
    by_column = abs(array.strides[0]) < abs(array.strides[-1])
    return empty(array.shape, "F" if by_column else "C")


def matmul(left: Floats, right: Floats) -> Floats:
    """Return the matrix product `left @ right`, in recycled memory."""
    product: Floats = np.matmul(left, right, out=empty((len(left), right.shape[1])))
    return product


def _take_buffer(size: int) -> bytearray:
    # Each operation on a deque is atomic, so no two threads can get the same buffer.
    with suppress(IndexError):  # Another thread took the last one.
        for _ in range(len(_spare)):
            buffer = _spare.pop()
            if len(buffer) == size:
                return buffer
            _spare.appendleft(buffer)
    return bytearray(size)
