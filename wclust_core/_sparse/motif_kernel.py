"""The triangle kernel that tells motifs apart, and serves every form of term.

It meets triangles u < v < w as the product kernel does. Its terms are dearer, so it first
lists the real triangles on an edge uv, and then closes them by the rule for the form.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arrays import Array, Floats
from .._definitions import Form
from .._jit import ONE, ZERO, index, inlined, kernel, prefetch
from .totals import deposit

_PRODUCT, _MEAN = int(Form.PRODUCT), int(Form.MEAN)

# A value for the arc from one node to another, and for the arc back.
Link = tuple[float, float]
# Credits in the order of MOTIFS; or paths u - w - v, by the arcs (uw, vw) = 00, 01, 10, 11.
Four = tuple[float, float, float, float]
_NOTHING = (0.0, 0.0, 0.0, 0.0)


@kernel
def motif_triangles(
    indptr: Array, ranks: Array, spans: Array, heads: Array, values: Floats, signs: Array,
    form: int, widest: int, slots: Array, totals: Floats, start: int, stop: int,
) -> None:  # fmt: skip
    """Add each triangle's terms to its three nodes.

    A node's mark is its slot: the position of u's edge to it, counted from 1. Slot 0 holds
    u's own credit. `signs` is not read for products.
    """
    found = np.empty(widest + 1, np.uint64)
    credits = np.zeros((widest + 1, 4))
    for u in range(index(start), index(stop)):
        first, last = indptr[u], indptr[u + ONE]
        base = first - ONE
        for uv in range(first, last):
            slots[heads[uv]] = uv - base
            prefetch(heads, spans[heads[uv], 0])
        for uv in range(first, last):
            count = ZERO
            for vw in range(spans[heads[uv], 0], spans[heads[uv], 1]):
                found[count] = vw  # Kept only if it counts: no branch to mispredict.
                count += index(slots[heads[vw]] != 0)
            if not count:
                continue
            on_edge = (heads, values, signs, slots, credits, found, count, base, uv)
            if form == _PRODUCT:
                at_u, at_v = _close_products(*on_edge)
            elif form == _MEAN:
                at_u, at_v = _close_means(*on_edge)
            else:
                at_u, at_v = _close_harmonics(*on_edge)
            _credit(credits, ZERO, at_u)
            _credit(credits, uv - base, at_v)
        for slot in range(last - base):
            node = heads[base + slot] if slot else ranks[u]
            slots[node] = 0
            for motif in range(4):
                deposit(totals, node, motif, credits[slot, motif])
                credits[slot, motif] = 0.0


# Each of the three rules credits every w, and returns the credits of u and of v.


@inlined
def _close_products(
    heads: Array, values: Floats, signs: Array, slots: Array, credits: Floats,
    found: Array, count: Any, base: Any, edge: Any,
) -> tuple[Four, Four]:  # fmt: skip
    uv, all_paths = _link(values, edge), _NOTHING
    for hit in range(count):
        slot = index(slots[heads[found[hit]]])
        paths = _paths(_link(values, base + slot), _link(values, found[hit]))
        all_paths = _added(all_paths, paths)
        _credit(credits, slot, _at_w(uv, paths))
    return _at_u(uv, all_paths), _at_v(uv, all_paths)


@inlined
def _close_means(
    heads: Array, values: Floats, signs: Array, slots: Array, credits: Floats,
    found: Array, count: Any, base: Any, edge: Any,
) -> tuple[Four, Four]:  # fmt: skip
    """Credit a + b, as two products of one arc's value and the other arcs' signs."""
    uv, uv_sign = _link(values, edge), _link(signs, edge)
    plain = by_uw = by_vw = _NOTHING
    for hit in range(count):
        slot = index(slots[heads[found[hit]]])
        uw_sign, vw_sign = _link(signs, base + slot), _link(signs, found[hit])
        uw_paths = _paths(_link(values, base + slot), vw_sign)
        vw_paths = _paths(uw_sign, _link(values, found[hit]))
        plain = _added(plain, _paths(uw_sign, vw_sign))
        by_uw, by_vw = _added(by_uw, uw_paths), _added(by_vw, vw_paths)
        _credit(credits, slot, _at_w(uv_sign, _added(uw_paths, vw_paths)))
    return (
        _added(_at_u(uv, plain), _at_u(uv_sign, by_uw)),
        _added(_at_v(uv, plain), _at_v(uv_sign, by_vw)),
    )


@inlined
def _close_harmonics(
    heads: Array, values: Floats, signs: Array, slots: Array, credits: Floats,
    found: Array, count: Any, base: Any, edge: Any,
) -> tuple[Four, Four]:  # fmt: skip
    uv, vu = _signed_arcs(values, signs, edge)
    at_u = at_v = _NOTHING
    for hit in range(count):
        slot = index(slots[heads[found[hit]]])
        uw, wu = _signed_arcs(values, signs, base + slot)
        vw, wv = _signed_arcs(values, signs, found[hit])
        at_u = _added(at_u, _harmonic_corner(uv, vu, uw, wu, vw, wv))
        at_v = _added(at_v, _harmonic_corner(vu, uv, vw, wv, uw, wu))
        _credit(credits, slot, _harmonic_corner(wu, uw, wv, vw, uv, vu))
    return at_u, at_v


@inlined
def _link(values: Array, edge: Any) -> Link:
    back = index(values.shape[1] - 1)  # An undirected edge has one column for both arcs.
    return float(values[edge, 0]), float(values[edge, back])


@inlined
def _paths(uw: Link, vw: Link) -> Four:
    return uw[0] * vw[0], uw[0] * vw[1], uw[1] * vw[0], uw[1] * vw[1]


@inlined
def _at_u(uv: Link, p: Four) -> Four:
    there, back = uv
    return (
        there * p[2] + back * p[1],
        back * p[0] + there * p[3],
        back * (p[2] + p[3]),
        there * (p[0] + p[1]),
    )


@inlined
def _at_v(uv: Link, p: Four) -> Four:
    return _at_u((uv[1], uv[0]), (p[0], p[2], p[1], p[3]))


@inlined
def _at_w(uv: Link, p: Four) -> Four:
    there, back = uv
    either = there + back
    return there * p[2] + back * p[1], there * p[1] + back * p[2], either * p[0], either * p[3]


@inlined
def _signed_arcs(values: Floats, signs: Array, edge: Any) -> tuple[Any, Any]:
    """Return (reciprocal, sign) for the arc there, and for the arc back."""
    value, sign = _link(values, edge), _link(signs, edge)
    return (value[0], sign[0]), (value[1], sign[1])


@inlined
def _harmonic(a: Any, b: Any, c: Any) -> float:
    return float(a[1] * b[1] * c[1] * 4.0 / (a[0] + b[0] + 2.0 * c[0]))


@inlined
def _harmonic_corner(ij: Any, ji: Any, ik: Any, ki: Any, jk: Any, kj: Any) -> Four:
    return (
        _harmonic(ij, ki, jk) + _harmonic(ji, ik, kj),
        _harmonic(ji, ik, jk) + _harmonic(ij, ki, kj),
        _harmonic(ji, ki, jk) + _harmonic(ji, ki, kj),
        _harmonic(ij, ik, jk) + _harmonic(ij, ik, kj),
    )


@inlined
def _added(a: Four, b: Four) -> Four:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


@inlined
def _credit(credits: Floats, slot: Any, amounts: Four) -> None:
    credits[slot, 0] += amounts[0]
    credits[slot, 1] += amounts[1]
    credits[slot, 2] += amounts[2]
    credits[slot, 3] += amounts[3]
