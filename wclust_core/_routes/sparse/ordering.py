"""Point each edge at its end of higher rank, so that no node has many forward edges."""

from __future__ import annotations

from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from ..._model.arrays import Array, Floats, row_blocks
from ..._model.factors import Factor
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, ZERO, index, kernel, prefetch
from ..._runtime.threads import thread_for_each, thread_map
from .ranking import prefetch_row, rank_nodes

# How many edges ahead a weight is prefetched. The loop does little else, so this is far.
_PREFETCH_DISTANCE = 48


class _Block(NamedTuple):
    """The forward edges of a range of ranks. `Ordering` explains the last three fields."""

    entries: Array  # Where each edge lies in the adjacency.
    heads: Array
    max_degree: int
    visits_from_lowest: float
    visits_from_middle: float


class Ordering:
    """The forward edges of a graph, as compressed rows in which every node is named by its rank.

    Attributes
    ----------
    ranks
        The rank of each node id.
    indptr, heads
        Rank r has forward edges to `heads[indptr[r] : indptr[r + 1]]`.
    max_degree
        The most forward edges at one node.
    visits_from_lowest, visits_from_middle
        How many edges the kernels in `from_lowest` and `from_middle` would scan.
    """

    def __init__(self, adjacency: Adjacency, threads: int) -> None:
        self._threads = threads
        self.ranks, nodes, entries_before = rank_nodes(adjacency)
        # To save memory, `indptr` overwrites `entries_before`, so all that is needed is read first.
        tasks = [
            (start, stop, int(entries_before[stop] - entries_before[start]))
            for start, stop in row_blocks(entries_before)
        ]
        self.indptr = entries_before
        # An entry's position fits 32 bits on all but the largest graphs.
        entry_type = np.empty(0, np.uint32 if len(adjacency.neighbours) < 2**32 else np.uint64)
        arrays = adjacency.indptr, adjacency.neighbours, self.ranks, nodes, entry_type, self.indptr

        def list_block(task: tuple[int, int, int]) -> _Block:
            return _Block(*_list_forward_edges(*arrays, *task))

        blocks = list(thread_map(list_block, tasks, threads))
        self.max_degree = max((block.max_degree for block in blocks), default=0)
        self.visits_from_lowest = sum(block.visits_from_lowest for block in blocks)
        self.visits_from_middle = sum(block.visits_from_middle for block in blocks)
        self._entries = [block.entries for block in blocks]
        self._offsets = [0, *accumulate(map(len, self._entries))]

        def copy_block(i: int) -> None:
            start, stop, _ = tasks[i]
            self.heads[self._offsets[i] : self._offsets[i + 1]] = blocks[i].heads
            self.indptr[start + 1 : stop + 1] += np.uint64(self._offsets[i])

        if len(blocks) == 1:
            self.heads = blocks[0].heads
        else:
            self.heads = np.empty(self._offsets[-1], np.uint32)
            thread_for_each(copy_block, range(len(blocks)), threads)

    def gather(
        self, sides: list[Array], factor: Factor, scale: float, dtype: Any, add_sides: bool
    ) -> Array:
        """Return a row for each forward edge, with a factor of its weight in each of `sides`.

        `sides` are the adjacency's outgoing and incoming weights. Each gets a column, or with
        `add_sides` there is one column for their sum.
        """
        gathered = np.empty((len(self.heads), 1 if add_sides else len(sides)), dtype)

        def fill_block(i: int) -> None:
            rows = gathered[self._offsets[i] : self._offsets[i + 1]]
            for column, weights in enumerate(sides):
                values = factor(_take(weights, self._entries[i]), scale)
                if add_sides and column > 0:
                    rows[:, 0] += values
                else:
                    rows[:, column] = values

        thread_for_each(fill_block, range(len(self._entries)), self._threads)
        return gathered


@kernel
def _list_forward_edges(
    indptr: Array, neighbours: Array, ranks: Array, nodes: Array, entry_type: Array,
    forward_indptr: Array, start: int, stop: int, entry_count: int,
) -> tuple[Array, Array, int, float, float]:  # fmt: skip
    """Return the fields of these ranks' `_Block`, and fill their part of `forward_indptr`.

    That part counts from the block's own first edge. `entry_type` is an empty array that
    gives the type of the entries.
    """
    entries = np.empty(entry_count + 1, entry_type.dtype)
    heads = np.empty(entry_count + 1, np.uint32)
    # First look up every neighbour's rank. Nothing here waits for one, so many load at once.
    position = ZERO
    for rank in range(index(start), index(stop)):
        prefetch_row(indptr, neighbours, nodes, rank)
        for entry in range(indptr[nodes[rank]], indptr[nodes[rank] + ONE]):
            heads[position] = ranks[neighbours[entry]]
            position += ONE

    # Then keep the higher ones, in place: `count` never passes `position`.
    position = count = max_degree = ZERO
    visits_from_lowest = visits_from_middle = 0.0
    for rank in range(index(start), index(stop)):
        first, end = indptr[nodes[rank]], indptr[nodes[rank] + ONE]
        count_before = count
        for entry in range(first, end):
            head = heads[position]
            # Overwritten unless `count` moves on: no branch to mispredict.
            entries[count] = entry
            heads[count] = head
            count += index(head > rank)
            position += ONE
        forward_indptr[rank + ONE] = count
        degree = count - count_before
        max_degree = max(max_degree, degree)
        # From the lowest node, each edge into this one leads to a scan of its forward edges.
        # From the middle, each pair of its forward edges is one visit.
        visits_from_lowest += float(np.int64((end - first - degree) * degree))
        visits_from_middle += float(np.int64(degree * degree - degree)) / 2
    return (
        entries[:count].copy(),
        heads[:count].copy(),
        max_degree,
        visits_from_lowest,
        visits_from_middle,
    )


@kernel
def _take(values: Floats, positions: Array) -> Floats:
    """Return `values[positions]`, prefetching, since the positions jump about in memory."""
    taken = np.empty(len(positions))
    last = index(len(positions)) - ONE
    for i in range(index(len(positions))):
        prefetch(values, index(positions[min(i + index(_PREFETCH_DISTANCE), last)]))
        taken[i] = values[positions[i]]
    return taken
