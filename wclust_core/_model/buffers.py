"""Temporary arrays whose memory is used again.

glibc returns a freed array of about a megabyte to the system, so the next one starts with a page
fault for every 4 kB. That can add half to the time of a dense matrix's arithmetic.
"""

from __future__ import annotations

import ctypes
import math
import weakref
from collections import deque
from typing import Any, Literal

import numpy as np

from .arrays import Array, Floats

# The allocator itself reuses anything smaller.
_MIN_BYTES = 128 * 1024
# One tile of 512 x 512, or one block of a sparse graph.
_MAX_BYTES = 2 * 1024 * 1024
# Arrays start on a cache line, so that no vector load spans two.
_CACHE_LINE_BYTES = 64

# Enough for the temporaries of a few threads, and at most 32 MB.
_spare: deque[bytearray] = deque(maxlen=16)


def empty(shape: tuple[int, ...], dtype: Any = np.float64, order: Literal["C", "F"] = "C") -> Array:
    """Like `np.empty`. The memory is recycled once the array and all its views are gone."""
    size = np.dtype(dtype).itemsize * math.prod(shape)
    if not _MIN_BYTES <= size <= _MAX_BYTES:
        return np.empty(shape, dtype, order)
    buffer = _take_buffer(size + _CACHE_LINE_BYTES)
    offset = -ctypes.addressof(ctypes.c_char.from_buffer(buffer)) % _CACHE_LINE_BYTES
    # The buffer is not an array, so every view holds on to this array as its base.
    array: Array = np.ndarray(shape, dtype, buffer, offset, order=order)
    weakref.finalize(array, _spare.append, buffer)
    return array


def zeros(shape: tuple[int, ...], dtype: Any = np.float64) -> Array:
    """Like `np.zeros`, in recycled memory."""
    array = empty(shape, dtype)
    array.fill(0)
    return array


def empty_like(array: Floats) -> Floats:
    """Like `np.empty_like`: a transposed matrix gets a transposed layout."""
    if array.nbytes < _MIN_BYTES:
        return np.empty_like(array)
    by_column = abs(array.strides[0]) < abs(array.strides[-1])
    return empty(array.shape, order="F" if by_column else "C")


def matmul(left: Floats, right: Floats) -> Floats:
    """Return the matrix product `left @ right`, in recycled memory."""
    product: Floats = np.matmul(left, right, out=empty((len(left), right.shape[1])))
    return product


def release_spare() -> None:
    """Free the memory that is waiting to be used again."""
    _spare.clear()


def _take_buffer(size: int) -> bytearray:
    """Take the buffer used last, which may still be in cache. If it is too small, replace it."""
    try:
        buffer = _spare.pop()  # This is atomic, so no two threads can get the same one.
    except IndexError:
        return bytearray(size)
    return buffer if len(buffer) >= size else bytearray(size)
