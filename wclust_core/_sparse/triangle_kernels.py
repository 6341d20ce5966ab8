"""The kernels that meet each triangle once and credit its three nodes.

A triangle with ranks u < v < w is met from u. `slots` marks u's onward neighbours with their
position among its edges, counted from 1, and each marked node among v's onward neighbours is
a w. Credit gathers by slot, and reaches the compensated totals once for each edge.
`slots` is all zero before and after a call.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arrays import Array, Floats
from .._definitions import Form
from .jit import ONE, ZERO, add_exactly, index, inlined, kernel

_MEAN, _HARMONIC = int(Form.MEAN), int(Form.HARMONIC)

# An arc is (factor, sign). A link is the arcs (there, back) between two nodes.
Arc = tuple[float, float]
Link = tuple[Arc, Arc]


@inlined
def _closing_edges(spans: Array, heads: Array, slots: Array, v: Any, found: Array) -> Any:
    """List v's edges to marked nodes, without a branch that the CPU could mispredict."""
    count = ZERO
    for edge in range(spans[v, 0], spans[v, 1]):
        found[count] = edge
        count += index(slots[heads[edge]] != 0)
    return count


@inlined
def _deposit(totals: Floats, node: Any, column: Any, amount: float) -> None:
    if amount != 0.0:
        totals[node, column, 0], totals[node, column, 1] = add_exactly(
            totals[node, column, 0], totals[node, column, 1], amount
        )


@kernel
def product_triangles(
    indptr: Array, ranks: Array, spans: Array, heads: Array, values: Floats,
    slots: Array, totals: Floats, widest: int, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the product of a triangle's three edge values to each of its nodes."""
    found = np.empty(widest + 1, np.uint64)
    paths = np.empty(widest + 1)
    for u in range(index(start), index(stop)):
        first, last = indptr[u], indptr[u + ONE]
        base = first - ONE
        for uv in range(first, last):
            slots[heads[uv]] = uv - base
            paths[uv - base] = 0.0
        for uv in range(first, last):
            through_w = 0.0
            for hit in range(_closing_edges(spans, heads, slots, heads[uv], found)):
                vw = found[hit]
                slot = index(slots[heads[vw]])
                through_w += values[base + slot] * values[vw]
                paths[slot] += values[uv] * values[vw]
            paths[uv - base] += through_w
        twice_own = 0.0
        for uv in range(first, last):
            slots[heads[uv]] = 0
            credit = paths[uv - base] * values[uv]
            twice_own += credit
            _deposit(totals, heads[uv], 0, credit)
        _deposit(totals, ranks[u], 0, twice_own / 2)


@inlined
def _term(form: int, a: Arc, b: Arc, c: Arc) -> float:
    if form == _MEAN:
        return a[1] * b[1] * c[1] * (a[0] + b[0]) * 0.5
    if form == _HARMONIC:
        return a[1] * b[1] * c[1] * 4.0 / (a[0] + b[0] + 2.0 * c[0])
    return a[0] * b[0] * c[0]


@inlined
def _credit_corner(form: int, ij: Link, ik: Link, jk: Link, credits: Floats, slot: Any) -> None:
    """Credit node i in the order of MOTIFS, for both directions of the closing arc."""
    credits[slot, 0] += _term(form, ij[0], ik[1], jk[0]) + _term(form, ik[0], ij[1], jk[1])
    credits[slot, 1] += _term(form, ij[1], ik[0], jk[0]) + _term(form, ik[1], ij[0], jk[1])
    credits[slot, 2] += _term(form, ij[1], ik[1], jk[0]) + _term(form, ij[1], ik[1], jk[1])
    credits[slot, 3] += _term(form, ij[0], ik[0], jk[0]) + _term(form, ij[0], ik[0], jk[1])


@inlined
def _link(values: Floats, signs: Array, edge: Any, signed: bool) -> Link:
    back = index(values.shape[1] - 1)  # An undirected edge has one column for both arcs.
    if signed:
        return (
            (values[edge, 0], float(signs[edge, 0])),
            (values[edge, back], float(signs[edge, back])),
        )
    return (values[edge, 0], 1.0), (values[edge, back], 1.0)


@kernel
def motif_triangles(
    indptr: Array, ranks: Array, spans: Array, heads: Array, values: Floats, signs: Array,
    form: int, slots: Array, totals: Floats, widest: int, start: int, stop: int,
) -> None:  # fmt: skip
    """Add the terms of any form to each node of a triangle, motif by motif.

    Products carry their signs in `values`; the other forms need `signs`.
    """
    found = np.empty(widest + 1, np.uint64)
    credits = np.zeros((widest + 1, 4))  # Slot 0 is u's own.
    signed = form in (_MEAN, _HARMONIC)
    for u in range(index(start), index(stop)):
        first, last = indptr[u], indptr[u + ONE]
        base = first - ONE
        for edge in range(first, last):
            slots[heads[edge]] = edge - base
        for edge in range(first, last):
            uv = _link(values, signs, edge, signed)
            for hit in range(_closing_edges(spans, heads, slots, heads[edge], found)):
                slot = index(slots[heads[found[hit]]])
                uw = _link(values, signs, base + slot, signed)
                vw = _link(values, signs, found[hit], signed)
                _credit_corner(form, uv, uw, vw, credits, ZERO)
                _credit_corner(form, (uv[1], uv[0]), vw, uw, credits, edge - base)
                _credit_corner(form, (uw[1], uw[0]), (vw[1], vw[0]), uv, credits, slot)
            for motif in range(4):
                _deposit(totals, ranks[u], motif, credits[0, motif])
                credits[0, motif] = 0.0
        for edge in range(first, last):
            slots[heads[edge]] = 0
            for motif in range(4):
                _deposit(totals, heads[edge], motif, credits[edge - base, motif])
                credits[edge - base, motif] = 0.0


@kernel
def add_totals(totals: Floats, more: Floats) -> None:
    """Add one lane's compensated totals to another's."""
    for node in range(totals.shape[0]):
        for column in range(totals.shape[1]):
            _deposit(totals, node, column, more[node, column, 0])
            totals[node, column, 1] += more[node, column, 1]
