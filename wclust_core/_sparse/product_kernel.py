"""The triangle kernel for terms that are a product of one value for each edge.

A triangle with ranks u < v < w is met once, from u: its onward neighbours are marked, and
each marked node among a v's onward neighbours is a w. Credit gathers while u is worked, and
reaches the totals once for each edge. Marks are all zero before and after a call.
"""

from __future__ import annotations

from typing import Any

from .._arrays import Array, Floats
from .._jit import ONE, index, inlined, kernel, prefetch
from .totals import deposit

# Triangles are rare when fewer than one edge in this many closes one.
_RARE = 8


@inlined
def _reaches_mark(spans: Array, heads: Array, marks: Floats, v: Any) -> bool:
    edge, last = spans[v, 0], spans[v, 1]
    while edge < last and marks[heads[edge]] == 0.0:
        edge += ONE
    return bool(edge < last)


@inlined
def _extend_paths(
    spans: Array, heads: Array, values: Floats, marks: Floats, paths: Floats, v: Any, uv: float
) -> float:
    """Add the path through v to each of its onward neighbours, and sum the paths through them.

    Edges go in twos: the compiler cannot know that their heads differ, so it would not load
    one's sum until it had stored the other's.
    """
    edge, last, even, odd = spans[v, 0], spans[v, 1], 0.0, 0.0
    while edge + ONE < last:
        w, x = heads[edge], heads[edge + ONE]
        vw, vx = values[edge], values[edge + ONE]
        even += marks[w] * vw
        odd += marks[x] * vx
        paths[w], paths[x] = paths[w] + uv * vw, paths[x] + uv * vx
        edge += index(2)
    if edge < last:
        w, vw = heads[edge], values[edge]
        even += marks[w] * vw
        paths[w] += uv * vw
    return even + odd


@kernel
def product_triangles(
    indptr: Array, ranks: Array, spans: Array, heads: Array, values: Floats,
    marks: Floats, paths: Floats, totals: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes.

    The mark is the value of u's edge, so an unmarked node adds zero and needs no branch.
    `paths` sums the two-step paths from u to each marked node, and is garbage elsewhere.
    Where few edges close a triangle, looking for a mark first spares the loads of v's
    values. That changes no sum, so the kernel switches as it goes.
    """
    tried = closed = 0
    for u in range(index(start), index(stop)):
        first, last = indptr[u], indptr[u + ONE]
        look_first = closed * _RARE < tried
        for uv in range(first, last):
            v = heads[uv]
            marks[v], paths[v] = values[uv], 0.0
            prefetch(heads, spans[v, 0])
            if not look_first:
                prefetch(values, spans[v, 0])
        for uv in range(first, last):
            v = heads[uv]
            tried += 1
            if look_first and not _reaches_mark(spans, heads, marks, v):
                continue
            through_w = _extend_paths(spans, heads, values, marks, paths, v, values[uv])
            paths[v] += through_w
            closed += through_w != 0.0
        twice_own = 0.0
        for uv in range(first, last):
            v = heads[uv]
            marks[v] = 0.0
            credit = paths[v] * values[uv]
            twice_own += credit
            deposit(totals, v, 0, credit)
        deposit(totals, ranks[u], 0, twice_own / 2)
