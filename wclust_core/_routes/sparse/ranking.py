"""Rank the nodes by degree, which bounds the triangle kernels' work.

Nodes of similar degree keep their order, so neighbours that are close in memory stay close. If
a large graph has clusters that its ids do not follow, a breadth-first order replaces the ids'.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._model.arrays import Array
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, ZERO, bit_length, index, inlined, kernel, prefetch

# From this size, the arrays with an entry for each node outgrow the cache.
BREADTH_FIRST_MIN_NODES = 150_000
# Ids further apart than this are in different parts of memory.
_FAR_APART = 4096
# The test for clusters runs in Python, so it takes few edges and short rows.
_SAMPLED_EDGES = 200
_MAX_SAMPLED_DEGREE = 128
# How many nodes ahead a row is prefetched, so that it has arrived when its turn comes.
_PREFETCH_DISTANCE = 8
_DEGREE_CLASSES = 33  # A degree has 0 to 32 bits.


class Ranking(NamedTuple):
    ranks: Array  # The rank of each node id.
    nodes: Array  # The node id of each rank.
    entries_before: Array  # For each rank, and one more: the sum of the lower ranks' degrees.


def rank_nodes(adjacency: Adjacency) -> Ranking:
    indptr, neighbours = adjacency.indptr, adjacency.neighbours
    size = len(indptr) - 1
    if size >= BREADTH_FIRST_MIN_NODES and _has_scattered_clusters(indptr, neighbours):
        queue = np.zeros(size + 1, np.uint32)
        _order_breadth_first(indptr, neighbours, queue, np.zeros(size, np.uint8))
        order = queue[:size]
    else:
        order = np.arange(size, dtype=np.uint32)
    ranks, nodes = np.empty((2, size), np.uint32)
    ranking = Ranking(ranks, nodes, np.zeros(size + 1, np.uint64))
    _sort_by_degree(indptr, order, np.zeros((_DEGREE_CLASSES + 1, 2), np.uint64), *ranking)
    return ranking


def _has_scattered_clusters(indptr: Array, neighbours: Array) -> bool:
    """Tell whether over a third of a sample of edges join distant ids and lie in a triangle.

    Only then does a breadth-first order save more time than it takes.
    """
    if not len(neighbours):
        return False
    samples = np.arange(_SAMPLED_EDGES, dtype=np.uint64)
    entries = samples * index(len(neighbours)) // index(_SAMPLED_EDGES)
    tails = np.searchsorted(indptr, entries, side="right") - 1
    scattered = 0
    for u, v in zip(tails.tolist(), neighbours[entries].tolist(), strict=True):
        if abs(u - v) <= _FAR_APART:
            continue
        u_row = neighbours[indptr[u] : indptr[u + 1]]
        v_row = neighbours[indptr[v] : indptr[v + 1]]
        are_short = max(len(u_row), len(v_row)) <= _MAX_SAMPLED_DEGREE
        if are_short and not set(u_row.tolist()).isdisjoint(v_row.tolist()):
            scattered += 1
    return 3 * scattered > _SAMPLED_EDGES


@kernel
def _order_breadth_first(indptr: Array, neighbours: Array, queue: Array, seen: Array) -> None:
    """Queue all nodes in breadth-first order. `queue[:end]` holds each node seen so far, once."""
    size = len(indptr) - 1
    end = root = ZERO
    for i in range(index(size)):
        if i == end:  # A component is finished. Start the next from its lowest id.
            while seen[root]:
                root += ONE
            queue[end] = root
            seen[root] = 1
            end += ONE
        prefetch_row(indptr, neighbours, queue, i)
        for entry in range(indptr[queue[i]], indptr[queue[i] + ONE]):
            neighbour = neighbours[entry]
            queue[end] = neighbour  # Overwritten unless `end` moves on: no branch to mispredict.
            end += ONE - seen[neighbour]
            seen[neighbour] = 1


@inlined
def prefetch_row(indptr: Array, neighbours: Array, nodes: Array, position: Any) -> None:
    """Start loading the neighbours of a node that comes a little after `nodes[position]`."""
    last = index(len(nodes) - 1)
    prefetch(indptr, index(nodes[min(position + index(2 * _PREFETCH_DISTANCE), last)]))
    first = indptr[nodes[min(position + index(_PREFETCH_DISTANCE), last)]]
    prefetch(neighbours, first)
    prefetch(neighbours, first + index(16))  # The next cache line.


@kernel
def _sort_by_degree(
    indptr: Array, order: Array, cursors: Array, ranks: Array, nodes: Array, entries_before: Array
) -> None:
    """Fill a `Ranking` by a stable counting sort of `order`, on each degree's length in bits.

    So the degrees 4 to 7 tie, as do 8 to 15, and such nodes stay as they are in `order`.
    `cursors` starts as zeros, and has a row for each class of degree: its next free rank, and
    the sum of the degrees before that rank.
    """
    size = len(order)
    for node in range(index(size)):
        degree = indptr[node + ONE] - indptr[node]
        next_class = bit_length(degree) + ONE
        cursors[next_class, 0] += ONE
        cursors[next_class, 1] += degree
    for row in range(1, len(cursors)):
        for column in range(2):
            cursors[row, column] += cursors[row - 1, column]
    for i in range(index(size)):
        later = index(order[min(i + index(4 * _PREFETCH_DISTANCE), index(size - 1))])
        node = order[i]
        prefetch(indptr, later)
        prefetch(ranks, later)
        degree = indptr[node + ONE] - indptr[node]
        degree_class = bit_length(degree)
        rank = cursors[degree_class, 0]
        entries_so_far = cursors[degree_class, 1] + degree
        cursors[degree_class, 0] = rank + ONE
        cursors[degree_class, 1] = entries_so_far
        ranks[node] = rank
        nodes[rank] = node
        entries_before[rank + ONE] = entries_so_far
