"""Each node's running totals, as compensated sums, so that a hub's million terms do not drift.

`totals[rank, column]` is a pair: the rounded sum, and the error that rounding has left out.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats
from ..._runtime.jit import add_exactly, index, inlined, kernel
from ..._runtime.threads import thread_for_each

# Nodes in one kernel call: enough to outweigh the call, and few enough to share among threads.
_NODES_PER_STEP = 1 << 15


@inlined
def add_to_total(totals: Floats, node: Any, column: Any, amount: float) -> None:
    if amount != 0.0:  # Where triangles are rare, this spares most trips to memory.
        totals[node, column, 0], totals[node, column, 1] = add_exactly(
            totals[node, column, 0], totals[node, column, 1], amount
        )


def merge_totals(task_totals: Iterator[Floats], ranks: Array, threads: int) -> Floats:
    """Add up the totals of several tasks, and return plain sums in the order of the node ids."""
    merged = next(task_totals)
    # The last task's totals are added during the reordering, which saves a pass.
    pending = merged[:0]
    for totals in task_totals:
        if len(pending):
            _add_totals(merged, pending)
        pending = totals
    sums = np.empty(merged.shape[:2])

    def finish_step(start: int) -> None:
        _finish_sums(merged, pending, ranks, sums, start, min(start + _NODES_PER_STEP, len(ranks)))

    thread_for_each(finish_step, range(0, len(ranks), _NODES_PER_STEP), threads)
    return sums


@kernel
def _add_totals(totals: Floats, others: Floats) -> None:
    """Add `others` to `totals`, keeping the errors of both."""
    for node in range(len(others)):
        for column in range(totals.shape[1]):
            add_to_total(totals, node, column, others[node, column, 0])
            totals[node, column, 1] += others[node, column, 1]


@kernel
def _finish_sums(
    totals: Floats, others: Floats, ranks: Array, sums: Floats, start: int, stop: int
) -> None:
    """Write `totals + others` for these node ids, rounded to one float. `others` may be empty."""
    for node in range(index(start), index(stop)):
        rank = ranks[node]
        for column in range(sums.shape[1]):
            total, error = totals[rank, column, 0], totals[rank, column, 1]
            if len(others):
                error += others[rank, column, 1]
                total, error = add_exactly(total, error, others[rank, column, 0])
            sums[node, column] = total + error
