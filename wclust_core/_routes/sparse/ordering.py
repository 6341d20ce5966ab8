"""Point each edge at its end of higher rank, so that no node has many forward edges."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._model import arrays, buffers
from ..._model.arrays import Array, Floats, row_blocks, row_ranges
from ..._model.factors import Factor
from ..._model.graph import Adjacency
from ..._runtime.jit import ONE, ZERO, index, kernel, prefetch
from ..._runtime.threads import thread_for_each, thread_map
from .ranking import prefetch_row, rank_nodes

# How many edges ahead a weight is prefetched. The loop does little else, so this is far.
_PREFETCH_DISTANCE = 48
# What a visit from the middle costs, and what indexing an edge costs, in visits from the lowest.
_MIDDLE_COST_PER_VISIT = 1.3
_MIDDLE_COST_PER_EDGE = 20
# The index by head stores a position in a node's forward edges in 16 bits.
_MIDDLE_MAX_DEGREE = 1 << 16
# The uint32 values that one turn of a vectorised loop takes.
_LANES = 32


class _Block(NamedTuple):
    """The forward edges of a range of ranks. `Ordering` explains the fields."""

    heads: Array
    entries: Array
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
    entries
        Where each forward edge lies in the adjacency.
    max_degree
        The most forward edges at one node.
    visits_from_lowest, visits_from_middle
        How many edges the kernels in `from_lowest` and `from_middle` would scan.
    is_sorted
        Whether each node's highest head comes first, as `from_middle` needs. The lists are
        sorted only if those kernels would be the quicker.
    """

    def __init__(self, adjacency: Adjacency, threads: int) -> None:
        self._threads = threads
        self._list_edges(adjacency)
        self._blocks = row_ranges(self.indptr, len(adjacency.neighbours) // arrays.BLOCK_ENTRIES)
        self.is_sorted = suits_middle(self)
        if self.is_sorted:
            thread_for_each(self._sort_block, self._blocks, threads)

    def _list_edges(self, adjacency: Adjacency) -> None:
        self.ranks, nodes, entries_before = rank_nodes(adjacency)
        # To save memory, `indptr` overwrites `entries_before`, so all that is needed is read first.
        tasks = [
            (start, stop, int(entries_before[stop] - entries_before[start]))
            for start, stop in row_blocks(entries_before)
        ]
        self.indptr = entries_before
        # One large array gets huge pages, and so few page faults, sooner than two smaller ones.
        self.heads, self.entries = np.empty((2, len(adjacency.neighbours) // 2), np.uint32)
        if len(adjacency.neighbours) >= 2**32:  # Only then is an entry's position too large.
            self.entries = np.empty(len(self.heads), np.uint64)

        def list_block(task: tuple[int, int, int]) -> _Block:
            start, stop, entry_count = task
            heads = buffers.empty((entry_count,), np.uint32)
            entries = buffers.empty((entry_count,), self.entries.dtype)
            count, max_degree, visits_from_lowest, visits_from_middle = _list_forward_edges(
                adjacency.indptr, adjacency.neighbours, self.ranks, nodes,
                self.indptr, heads, entries, start, stop,
            )  # fmt: skip
            return _Block(
                heads[:count], entries[:count], max_degree, visits_from_lowest, visits_from_middle
            )

        self.max_degree = 0
        self.visits_from_lowest = self.visits_from_middle = 0.0
        first = 0
        blocks = thread_map(list_block, tasks, self._threads)
        for (start, stop, _), block in zip(tasks, blocks, strict=True):
            end = first + len(block.heads)
            self.heads[first:end] = block.heads
            self.entries[first:end] = block.entries
            self.indptr[start + 1 : stop + 1] += np.uint64(first)
            self.max_degree = max(self.max_degree, block.max_degree)
            self.visits_from_lowest += block.visits_from_lowest
            self.visits_from_middle += block.visits_from_middle
            first = end

    def _sort_block(self, rows: tuple[int, int]) -> None:
        old_heads = np.empty(self.max_degree + _LANES, np.uint32)
        old_entries = np.empty(self.max_degree, self.entries.dtype)
        _sort_lists(self.indptr, self.heads, self.entries, old_heads, old_entries, *rows)

    def gather(
        self, sides: list[Array], factor: Factor, scale: float, dtype: Any, add_sides: bool
    ) -> Array:
        """Return a row for each forward edge, with a factor of its weight in each of `sides`.

        `sides` are the adjacency's outgoing and incoming weights. Each gets a column, or with
        `add_sides` there is one column for their sum.
        """
        gathered = np.empty((len(self.heads), 1 if add_sides else len(sides)), dtype)

        def fill_block(rows: tuple[int, int]) -> None:
            edges = slice(self.indptr[rows[0]], self.indptr[rows[1]])
            entries = self.entries[edges]
            taken = buffers.empty(entries.shape)
            for column, weights in enumerate(sides):
                _take(weights, entries, taken)
                if add_sides and column > 0:
                    gathered[edges, 0] += factor(taken, scale)
                else:
                    gathered[edges, column] = factor(taken, scale)

        thread_for_each(fill_block, self._blocks, self._threads)
        return gathered


def suits_middle(ordering: Ordering) -> bool:
    """Tell whether sorting the lists and indexing them by head saves more time than it takes."""
    cost = _MIDDLE_COST_PER_VISIT * ordering.visits_from_middle
    cost += _MIDDLE_COST_PER_EDGE * len(ordering.heads)
    return cost < ordering.visits_from_lowest and ordering.max_degree <= _MIDDLE_MAX_DEGREE


@kernel
def _list_forward_edges(
    indptr: Array, neighbours: Array, ranks: Array, nodes: Array,
    forward_indptr: Array, heads: Array, entries: Array, start: int, stop: int,
) -> tuple[int, int, float, float]:  # fmt: skip
    """List these ranks' forward edges. Return their number, and the last fields of a `_Block`.

    `heads` and `entries` have room for all of their neighbours. Their part of `forward_indptr`
    counts from the block's own first edge.
    """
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
    return count, max_degree, visits_from_lowest, visits_from_middle


@kernel
def _sort_lists(
    indptr: Array, heads: Array, entries: Array, old_heads: Array, old_entries: Array,
    start: int, stop: int,
) -> None:  # fmt: skip
    """Sort each of these nodes' forward edges in place, with the highest head first.

    A list's heads differ, so an edge's position is the number of higher heads. Counting them is
    quadratic, but lists are short. Padded with zeros to whole vectors, they need no branch.
    """
    for node in range(index(start), index(stop)):
        first = indptr[node]
        degree = indptr[node + ONE] - first
        for i in range(degree):
            old_heads[i] = heads[first + i]
            old_entries[i] = entries[first + i]
        for lane in range(index(_LANES)):
            old_heads[degree + lane] = 0
        padded_degree = (degree + index(_LANES - 1)) // index(_LANES) * index(_LANES)
        for i in range(degree):
            head = old_heads[i]
            higher = np.uint32(0)
            for other in range(padded_degree):
                higher = np.uint32(higher + (old_heads[other] > head))
            heads[first + higher] = head
            entries[first + higher] = old_entries[i]


@kernel
def _take(values: Floats, positions: Array, taken: Floats) -> None:
    """Write `values[positions]`, prefetching, since the positions jump about in memory."""
    last = index(len(positions)) - ONE
    for i in range(index(len(positions))):
        prefetch(values, index(positions[min(i + index(_PREFETCH_DISTANCE), last)]))
        taken[i] = values[positions[i]]
