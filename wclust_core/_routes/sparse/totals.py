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

# Nodes reordered at a time: enough to outweigh the calls, and few enough to share among threads.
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
    for totals in task_totals:
        _add_totals(merged.reshape(-1, 2), totals.reshape(-1, 2))
    sums = np.empty(merged.shape[:2])

    def finish_step(start: int) -> None:
        nodes = slice(start, start + _NODES_PER_STEP)
        pairs = merged.take(ranks[nodes], axis=0)
        np.add(pairs[..., 0], pairs[..., 1], out=sums[nodes])

    thread_for_each(finish_step, range(0, len(ranks), _NODES_PER_STEP), threads)
    return sums


@kernel
def _add_totals(pairs: Floats, others: Floats) -> None:
    """Add `others` to `pairs`, keeping the errors of both. Each row is a sum and its error."""
    for row in range(index(len(pairs))):
        error = pairs[row, 1] + others[row, 1]
        pairs[row, 0], pairs[row, 1] = add_exactly(pairs[row, 0], error, others[row, 0])
