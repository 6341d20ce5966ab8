"""Pointing each edge at its end of higher degree, so that no node has many onward edges."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Array
from .._jit import ONE, ZERO, index, kernel
from .._threads import thread_each
from .adjacency import Adjacency, row_blocks


class OrderedEdges(NamedTuple):
    """Edges in the order of their tails' ids. Heads are ranks, which packs hubs in cache."""

    indptr: Array  # By node id.
    ranks: Array  # By node id.
    spans: Array  # By rank: where a node's onward edges start and stop.
    heads: Array


class Ordering:
    """The ordered edges of an adjacency, and a way to gather values along them."""

    def __init__(self, adjacency: Adjacency, threads: int) -> None:
        indptr, neighbours = adjacency.indptr, adjacency.neighbours
        size = len(indptr) - 1
        degrees = np.diff(indptr)
        # NumPy sorts 16-bit keys in linear time, and few nodes can have a higher degree.
        by_rank = np.argsort(np.minimum(degrees, 0xFFFF).astype(np.uint16), kind="stable")
        ranks = np.empty(size, np.uint32)
        ranks[by_rank] = np.arange(size, dtype=np.uint32)

        self._indptr, self._threads = indptr, threads
        self._blocks = row_blocks(indptr)
        self._onward = np.empty(len(neighbours), np.bool_)
        counts = np.zeros(size + 1, np.uint64)
        thread_each(
            lambda rows: _flag_onward(indptr, neighbours, ranks, self._onward, counts[1:], *rows),
            self._blocks,
            threads,
        )
        self.widest = int(counts.max())
        # Each edge into a node leads to a scan of the node's onward edges.
        self.work = float(np.sum((degrees - counts[1:]) * counts[1:], dtype=np.float64))
        self._starts = np.cumsum(counts, out=counts)
        spans = np.empty((size, 2), np.uint64)
        spans[:, 0], spans[:, 1] = self._starts[by_rank], self._starts[by_rank + 1]
        heads = self.gather([lambda where: ranks.take(neighbours.take(where))], np.uint32)
        self.edges = OrderedEdges(self._starts, ranks, spans, heads[:, 0])

    def gather(self, columns: list[Callable[[Array], Array]], dtype: Any) -> Array:
        """Return a row for each ordered edge, from functions of positions in the adjacency."""
        gathered = np.empty((self._starts[-1], len(columns)), dtype)

        def fill(rows: tuple[int, int]) -> None:
            first, last = (int(self._indptr[row]) for row in rows)
            where = np.flatnonzero(self._onward[first:last])
            where += first
            part = gathered[self._starts[rows[0]] : self._starts[rows[1]]]
            for number, column in enumerate(columns):
                part[:, number] = column(where)

        thread_each(fill, self._blocks, self._threads)
        return gathered


@kernel
def _flag_onward(
    indptr: Array, neighbours: Array, ranks: Array, onward: Array, counts: Array,
    start: int, stop: int,
) -> None:  # fmt: skip
    for node in range(index(start), index(stop)):
        rank, count = ranks[node], ZERO
        for entry in range(indptr[node], indptr[node + ONE]):
            higher = ranks[neighbours[entry]] > rank
            onward[entry] = higher
            count += index(higher)
        counts[node] = count
