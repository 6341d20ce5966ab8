"""Count triangles by intersecting rows of bits, for graphs where every triangle's term is 1."""

from __future__ import annotations

import numpy as np

from ..._model.arrays import Array, Floats, row_ranges
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, ZERO, count_bits, index, kernel
from ..._runtime.threads import thread_for_each

# Words compared in one kernel call. That takes milliseconds, so Ctrl-C is not held up.
WORDS_PER_STEP = 4_000_000
# Node w is bit `w & _BIT_MASK` of word `w >> _WORD_SHIFT`.
_WORD_SHIFT = index(6)
_BIT_MASK = index(63)


def count_triangles(adjacency: Adjacency, threads: int) -> Floats:
    """Return a column with the number of triangles at each node of an undirected graph."""
    indptr, neighbours = adjacency.indptr, adjacency.neighbours
    size = len(indptr) - 1
    lower_bits = np.zeros((size, size // 64 + 1), np.uint64)
    counts = np.empty((size, 1))
    words = len(neighbours) * size // 128  # On average an entry compares half a row of bits.
    steps = row_ranges(indptr, words // WORDS_PER_STEP)

    def set_bits(step: tuple[int, int]) -> None:
        _set_lower_bits(indptr, neighbours, lower_bits, *step)

    def count(step: tuple[int, int]) -> None:
        _count_joined_pairs(indptr, neighbours, lower_bits, counts[:, 0], *step)

    thread_for_each(set_bits, steps, threads)
    thread_for_each(count, steps, threads)
    return counts


@kernel
def _set_lower_bits(
    indptr: Array, neighbours: Array, lower_bits: Array, start: int, stop: int
) -> None:
    """Set bit w of row v for each neighbour w < v, so that each edge has one bit."""
    for v in range(index(start), index(stop)):
        for entry in range(indptr[v], indptr[v + ONE]):
            w = index(neighbours[entry])
            is_lower = index(w < v)  # As a number, since a branch would be mispredicted.
            lower_bits[v, w >> _WORD_SHIFT] |= is_lower << (w & _BIT_MASK)


@kernel
def _count_joined_pairs(
    indptr: Array, neighbours: Array, lower_bits: Array, counts: Floats, start: int, stop: int
) -> None:
    """Count, for each node u, the pairs of its neighbours w < v that are joined.

    Those w are the bits that u's neighbours and v's lower neighbours have in common:

        neighbours of u            0 1 1 0 1 1
        neighbours of 4 below 4    1 1 0 1
        both                       0 1 0 0        one triangle: u, 4 and 1
    """
    own_bits = np.empty(lower_bits.shape[1], np.uint64)
    for u in range(index(start), index(stop)):
        own_bits[:] = ZERO
        for entry in range(indptr[u], indptr[u + ONE]):
            w = index(neighbours[entry])
            own_bits[w >> _WORD_SHIFT] |= ONE << (w & _BIT_MASK)
        count = ZERO
        for entry in range(indptr[u], indptr[u + ONE]):
            v = index(neighbours[entry])
            for word in range((v >> _WORD_SHIFT) + ONE):
                count += count_bits(own_bits[word] & lower_bits[v, word])
        counts[u] = count
