"""A table from a pair of nodes to the edge that joins them.

The swap kernels store a graph as one flat array, `ends`, whose positions are called slots:

    slot      0     1     2     3
    ends    tail  head  tail  head  ...
    edge id    1           2

So slot s belongs to the edge with id `(s >> 1) + 1`, and `s ^ 1` is that edge's other end. Ids
start at 1, because the id 0 means "no edge".

A small graph's table is a flat matrix of ids. A large graph's is a hash table with linear probing.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.arrays import Array
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, mix, prefetch

# (hash keys, edge ids, number of nodes, directed). For a matrix, the keys are empty.
EdgeLookup = tuple[Array, Array, Any, bool]
# A matrix is faster than hashing while it fits in the CPU's cache. At this size it takes 4 MB.
MAX_MATRIX_NODES = 1024


def make_lookup(ends: Array, size: int, directed: bool) -> EdgeLookup:
    if size > MAX_MATRIX_NODES:
        # A power of two, and at most a quarter full, so that probes are short.
        capacity = 2 << len(ends).bit_length()
        keys = np.zeros(capacity, np.uint64)
    else:
        capacity = size * size
        keys = np.zeros(0, np.uint64)
    lookup = keys, np.zeros(capacity, np.uint32), index(size), directed
    _fill(lookup, ends)
    return lookup


@kernel
def _fill(lookup: EdgeLookup, ends: Array) -> None:
    """Enter every edge, so that `find_edge` gives the id of each pair in `ends`."""
    for edge in range(len(ends) // 2):
        store_edge(lookup, ends[2 * edge], ends[2 * edge + 1], index(edge + 1))


@inlined
def _key(lookup: EdgeLookup, tail: Any, head: Any) -> Any:
    """Number a pair. Only the loop (0, 0) would get 0, so that key can mark an empty cell."""
    _, _, size, directed = lookup
    forward, backward = index(tail) * size + index(head), index(head) * size + index(tail)
    return forward if directed or forward < backward else backward


@inlined
def _find_cell(keys: Array, key: Any) -> Any:
    """Return the cell that holds a key, or else the empty cell where it would go."""
    if len(keys) == 0:
        return key
    mask = index(len(keys) - 1)
    cell = mix(key) & mask
    while keys[cell] != key and keys[cell] != ZERO:
        cell = (cell + ONE) & mask
    return cell


@inlined
def prefetch_pair(lookup: EdgeLookup, tail: Any, head: Any) -> None:
    """Start loading a pair's cell of the hash table into the CPU's cache."""
    keys = lookup[0]
    prefetch(keys, mix(_key(lookup, tail, head)) & index(len(keys) - 1))


@inlined
def find_edge(lookup: EdgeLookup, tail: Any, head: Any) -> Any:
    """Return the id of the edge on a pair, or 0 if there is none."""
    keys, edge_ids, _, _ = lookup
    cell = _find_cell(keys, _key(lookup, tail, head))
    return ZERO if len(keys) and keys[cell] == ZERO else index(edge_ids[cell])


@inlined
def store_edge(lookup: EdgeLookup, tail: Any, head: Any, edge_id: Any) -> None:
    keys, edge_ids, _, _ = lookup
    key = _key(lookup, tail, head)
    cell = _find_cell(keys, key)
    edge_ids[cell] = edge_id
    if len(keys):
        keys[cell] = key


@inlined
def remove_edge(lookup: EdgeLookup, tail: Any, head: Any) -> None:
    keys, edge_ids, _, _ = lookup
    gap = _find_cell(keys, _key(lookup, tail, head))
    if len(keys) == 0:
        edge_ids[gap] = 0
        return
    # Backward-shift deletion: a later key moves into the gap, unless that would put it before
    # the cell that it hashes to. So no tombstones build up over millions of swaps.
    mask = index(len(keys) - 1)
    cell = (gap + ONE) & mask
    while keys[cell] != ZERO:
        if (cell - mix(keys[cell])) & mask >= (cell - gap) & mask:
            keys[gap] = keys[cell]
            edge_ids[gap] = edge_ids[cell]
            gap = cell
        cell = (cell + ONE) & mask
    keys[gap] = ZERO
