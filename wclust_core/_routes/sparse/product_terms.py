"""The inner loops for a triangle term that is the product of one value for each edge.

A kernel takes one node at a time, and keeps two scratch arrays with an entry for every node:

    marks[w]   the value of the node's forward edge to w, or 0 if there is none
    paths[w]   the sum of the two-step paths from the node to w; garbage where w is not marked

A node that is not marked adds a term of zero, so the scan needs no branch. `marks` is all zero
between one node and the next.
"""

from __future__ import annotations

from typing import Any

from ..._model.arrays import Array, Floats
from ..._runtime.jit import ONE, ZERO, index, inlined
from .totals import add_to_total


@inlined
def mark_heads(
    heads: Array, values: Floats, marks: Floats, paths: Floats, first: Any, end: Any
) -> None:
    for edge in range(first, end):
        marks[heads[edge]] = values[edge]
        paths[heads[edge]] = 0.0


@inlined
def extend_paths(
    heads: Array, values: Floats, marks: Floats, paths: Floats,
    edge: Any, end: Any, first_step: float,
) -> float:  # fmt: skip
    """Scan a neighbour's edges, and return the sum of the two-step paths to that neighbour.

    Each edge also adds to `paths` the path through the neighbour, whose own edge has the value
    `first_step`. Edges go in twos: the compiler cannot know that their heads differ, so it
    would not load one's sum until it had stored the other's.
    """
    even = odd = 0.0
    while edge + ONE < end:
        w, x = heads[edge], heads[edge + ONE]
        to_w, to_x = values[edge], values[edge + ONE]
        even += marks[w] * to_w
        odd += marks[x] * to_x
        paths[w], paths[x] = paths[w] + first_step * to_w, paths[x] + first_step * to_x
        edge += index(2)
    if edge < end:
        w, to_w = heads[edge], values[edge]
        even += marks[w] * to_w
        paths[w] += first_step * to_w
    return even + odd


@inlined
def close_paths(
    heads: Array, values: Floats, marks: Floats, paths: Floats, totals: Floats,
    first: Any, end: Any,
) -> float:  # fmt: skip
    """Add to each marked head the triangles on its edge, unmark it, and return their sum."""
    on_all_edges = 0.0
    for edge in range(first, end):
        head = heads[edge]
        marks[head] = 0.0
        on_edge = paths[head] * values[edge]
        on_all_edges += on_edge
        add_to_total(totals, index(head), ZERO, on_edge)
    return on_all_edges
