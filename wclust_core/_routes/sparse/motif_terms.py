"""The inner loops for triangle terms of every form, kept apart by motif.

These terms are expensive, so a kernel first lists the triangles on an edge uv, and only then
computes their terms. In this file u is the node whose heads w are marked, and v is the other
end of the edge, whether its rank is higher or lower.

A head's mark is its *slot*, a row of the small array `slot_sums` where its terms collect:

    u's heads             7  4  9
    slots[head]           1  2  3      0 for a node that is not marked
    slot_sums row      0  1  2  3      row 0 is u's own

`slots` and `slot_sums` are all zero between one u and the next.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..._model.arrays import Array, Floats
from ..._model.definitions import Form
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel
from .totals import add_to_total

# The values of an edge's two arcs. For the edge uv: u -> v, then v -> u.
ArcPair = tuple[float, float]
# A sum for each of `MOTIFS`: cycle, middleman, fan-in, fan-out.
MotifSums = tuple[float, float, float, float]
# A sum for each kind of path between u and v: u -> w <- v, u -> w -> v, u <- w <- v, u <- w -> v.
PathSums = tuple[float, float, float, float]
# The reciprocal of an arc's weight, and its sign, which is 0 if there is no such arc.
SignedArc = tuple[float, float]
_ZEROS = (0.0, 0.0, 0.0, 0.0)


@inlined
def assign_slots(heads: Array, slots: Array, first: Any, end: Any) -> None:
    """Mark the heads of u's edges."""
    for edge in range(first, end):
        slots[heads[edge]] = edge - first + ONE


@inlined
def list_marked(heads: Array, slots: Array, hits: Array, first: Any, end: Any) -> Any:
    """List in `hits` those of v's edges whose heads are marked, and return how many there are."""
    count = ZERO
    for edge in range(first, end):
        hits[count] = edge  # Overwritten unless `count` moves on: no branch to mispredict.
        count += index(slots[heads[edge]] != 0)
    return count


def compile_for_each_form(make_kernel: Callable[[Any], Any]) -> dict[Form, Any]:
    """Make a kernel for each form of term, so that a method compiles only its own.

    `make_kernel(sum_terms)` returns a plain function. `sum_terms` adds the terms of the triangles
    in `hits` to each w's slot, and returns those of u and of v. Its `edge` joins u and v, and
    `first` is u's first forward edge. Products read no `signs`.
    """
    terms = {Form.PRODUCT: _sum_products, Form.MEAN: _sum_means, Form.HARMONIC: _sum_harmonics}
    kernels = {}
    for form, sum_terms in terms.items():
        function = make_kernel(sum_terms)
        # Machine code is linked by name, so cached kernels of one name could be confused.
        function.__qualname__ += f"_{form.name.lower()}"
        kernels[form] = kernel(function)
    return kernels


@inlined
def add_to_slot(slot_sums: Floats, slot: Any, amounts: MotifSums) -> None:
    slot_sums[slot, 0] += amounts[0]
    slot_sums[slot, 1] += amounts[1]
    slot_sums[slot, 2] += amounts[2]
    slot_sums[slot, 3] += amounts[3]


@inlined
def flush_slots(
    heads: Array, slots: Array, slot_sums: Floats, totals: Floats, u: Any, first: Any, end: Any
) -> None:
    """Move the slots' sums to the totals, and unmark u's heads."""
    for slot in range(end - first + ONE):
        node = index(heads[first + slot - ONE]) if slot else index(u)
        slots[node] = 0
        for motif in range(4):
            add_to_total(totals, node, index(motif), slot_sums[slot, motif])
            slot_sums[slot, motif] = 0.0


@inlined
def _sum_products(
    heads: Array, values: Floats, signs: Array, slots: Array, slot_sums: Floats,
    hits: Array, count: Any, first: Any, edge: Any, u_is_head: bool,
) -> tuple[MotifSums, MotifSums]:  # fmt: skip
    """Sum abc. All these triangles share uv, so for u and v it multiplies their paths once."""
    uv = _reverse_if(_read_arcs(values, edge), u_is_head)
    all_paths = _ZEROS
    for hit in range(count):
        slot = index(slots[heads[hits[hit]]])
        paths = _join_arcs(_read_arcs(values, first + slot - ONE), _read_arcs(values, hits[hit]))
        all_paths = _add(all_paths, paths)
        add_to_slot(slot_sums, slot, _close_at_w(uv, paths))
    return _close_at_u(uv, all_paths), _close_at_v(uv, all_paths)


@inlined
def _sum_means(
    heads: Array, values: Floats, signs: Array, slots: Array, slot_sums: Floats,
    hits: Array, count: Any, first: Any, edge: Any, u_is_head: bool,
) -> tuple[MotifSums, MotifSums]:  # fmt: skip
    """Sum a + b, as two products of one arc's value and the other arcs' signs.

    The caller of the kernel halves the totals.
    """
    uv = _reverse_if(_read_arcs(values, edge), u_is_head)
    uv_signs = _reverse_if(_read_arcs(signs, edge), u_is_head)
    unweighted = weighted_by_uw = weighted_by_vw = _ZEROS
    for hit in range(count):
        slot = index(slots[heads[hits[hit]]])
        uw_signs = _read_arcs(signs, first + slot - ONE)
        vw_signs = _read_arcs(signs, hits[hit])
        uw_paths = _join_arcs(_read_arcs(values, first + slot - ONE), vw_signs)
        vw_paths = _join_arcs(uw_signs, _read_arcs(values, hits[hit]))
        unweighted = _add(unweighted, _join_arcs(uw_signs, vw_signs))
        weighted_by_uw = _add(weighted_by_uw, uw_paths)
        weighted_by_vw = _add(weighted_by_vw, vw_paths)
        add_to_slot(slot_sums, slot, _close_at_w(uv_signs, _add(uw_paths, vw_paths)))
    return (
        _add(_close_at_u(uv, unweighted), _close_at_u(uv_signs, weighted_by_uw)),
        _add(_close_at_v(uv, unweighted), _close_at_v(uv_signs, weighted_by_vw)),
    )


@inlined
def _sum_harmonics(
    heads: Array, values: Floats, signs: Array, slots: Array, slot_sums: Floats,
    hits: Array, count: Any, first: Any, edge: Any, u_is_head: bool,
) -> tuple[MotifSums, MotifSums]:  # fmt: skip
    """Sum h(h(a, b), c). Nothing factors out, so each corner of each triangle is computed."""
    uv_values = _reverse_if(_read_arcs(values, edge), u_is_head)
    uv, vu = _attach_signs(uv_values, _reverse_if(_read_arcs(signs, edge), u_is_head))
    at_u = at_v = _ZEROS
    for hit in range(count):
        slot = index(slots[heads[hits[hit]]])
        uw_edge, vw_edge = first + slot - ONE, hits[hit]
        uw, wu = _attach_signs(_read_arcs(values, uw_edge), _read_arcs(signs, uw_edge))
        vw, wv = _attach_signs(_read_arcs(values, vw_edge), _read_arcs(signs, vw_edge))
        at_u = _add(at_u, _sum_harmonic_corner(uv, vu, uw, wu, vw, wv))
        at_v = _add(at_v, _sum_harmonic_corner(vu, uv, vw, wv, uw, wu))
        add_to_slot(slot_sums, slot, _sum_harmonic_corner(wu, uw, wv, vw, uv, vu))
    return at_u, at_v


@inlined
def _read_arcs(values: Array, edge: Any) -> ArcPair:
    back = index(values.shape[1] - 1)  # An undirected edge has one column for both arcs.
    return float(values[edge, 0]), float(values[edge, back])


@inlined
def _reverse_if(arcs: ArcPair, reverse: bool) -> ArcPair:
    return (arcs[1], arcs[0]) if reverse else arcs


@inlined
def _join_arcs(uw: ArcPair, vw: ArcPair) -> PathSums:
    return uw[0] * vw[0], uw[0] * vw[1], uw[1] * vw[0], uw[1] * vw[1]


@inlined
def _close_at_u(arcs: ArcPair, paths: PathSums) -> MotifSums:
    """Close paths with the arcs between u and v, and sort the triangles by their motif at u."""
    uv, vu = arcs
    both_to_w, u_to_v, v_to_u, both_from_w = paths
    return (
        uv * v_to_u + vu * u_to_v,
        vu * both_to_w + uv * both_from_w,
        vu * (v_to_u + both_from_w),
        uv * (both_to_w + u_to_v),
    )


@inlined
def _close_at_v(arcs: ArcPair, paths: PathSums) -> MotifSums:
    uv, vu = arcs
    both_to_w, u_to_v, v_to_u, both_from_w = paths
    return _close_at_u((vu, uv), (both_to_w, v_to_u, u_to_v, both_from_w))


@inlined
def _close_at_w(arcs: ArcPair, paths: PathSums) -> MotifSums:
    uv, vu = arcs
    both_to_w, u_to_v, v_to_u, both_from_w = paths
    either = uv + vu
    return (
        uv * v_to_u + vu * u_to_v,
        uv * u_to_v + vu * v_to_u,
        either * both_to_w,
        either * both_from_w,
    )


@inlined
def _attach_signs(values: ArcPair, signs: ArcPair) -> tuple[SignedArc, SignedArc]:
    return (values[0], signs[0]), (values[1], signs[1])


@inlined
def _harmonic_term(a: SignedArc, b: SignedArc, c: SignedArc) -> float:
    """Return h(h(a, b), c), which is 4 / (1/a + 1/b + 2/c), times the three signs."""
    return float(a[1] * b[1] * c[1] * 4.0 / (a[0] + b[0] + 2.0 * c[0]))


@inlined
def _sum_harmonic_corner(
    ij: SignedArc, ji: SignedArc, ik: SignedArc, ki: SignedArc, jk: SignedArc, kj: SignedArc
) -> MotifSums:
    """Return the terms at corner i. Each motif can close with j -> k or with k -> j."""
    return (
        _harmonic_term(ij, ki, jk) + _harmonic_term(ji, ik, kj),
        _harmonic_term(ji, ik, jk) + _harmonic_term(ij, ki, kj),
        _harmonic_term(ji, ki, jk) + _harmonic_term(ji, ki, kj),
        _harmonic_term(ij, ik, jk) + _harmonic_term(ij, ik, kj),
    )


@inlined
def _add(a: MotifSums | PathSums, b: MotifSums | PathSums) -> tuple[float, float, float, float]:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]
