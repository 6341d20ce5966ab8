"""Array types, and the cutting of arrays into pieces of work."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]

# Entries worked at a time: few enough that a block's temporary arrays stay in cache.
BLOCK_ENTRIES = 1 << 17

# Until it has once freed a larger block, glibc hands the pages of megabyte-sized temporaries
# back to the system, and faulting them in again can double the time of a block's arithmetic.
np.empty(1 << 24, np.uint8)


def as_read_only(array: Array, dtype: Any) -> Array:
    """Return a contiguous read-only view, copying only if the layout or type differs.

    Numba compiles once per array type, and counts being writable as part of the type.
    """
    view: Array = np.ascontiguousarray(array, dtype)
    view = view.view() if view.flags.aligned else view.copy()
    view.setflags(write=False)
    return view


def row_ranges(indptr: Array, count: int) -> list[tuple[int, int]]:
    """Cut the rows into at most `count` ranges of about equally many entries."""
    if count <= 1:
        return [(0, len(indptr) - 1)] if len(indptr) > 1 else []
    goals = np.linspace(0, int(indptr[-1]), count + 1)[1:-1].astype(indptr.dtype)
    cuts = {0, len(indptr) - 1, *np.searchsorted(indptr, goals).tolist()}
    return list(pairwise(sorted(cuts)))


def row_blocks(indptr: Array) -> list[tuple[int, int]]:
    return row_ranges(indptr, int(indptr[-1]) // BLOCK_ENTRIES)


def row_of_each_entry(indptr: Array) -> Array:
    lengths = np.diff(indptr).astype(np.intp)
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
