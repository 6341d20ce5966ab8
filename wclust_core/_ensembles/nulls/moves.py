"""Kernels that rewire a graph and keep every degree. `edge_lookup` explains `ends` and edge ids.

A swap exchanges the nodes in two slots, p and q:

    a --- b (slot p)            a --- d
                       becomes
    c --- d (slot q)            c --- b

Each weight stays with its edge id. Ids up to `positives` are the positive edges, and the rest are
negative. If ad and cb are both edges of the other sign, they move to ab and cd.

A rejected trial counts like any other, and each move is as likely as the one that undoes it. So in
the long run all reachable graphs are equally likely.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.arrays import Array
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from .bits import pick_high, pick_low, random_bits, step_seed
from .edge_lookup import EdgeLookup, find_edge, prefetch_pair, remove_edge, store_edge

# A large graph's memory is prefetched this many trials early, to hide the wait for it.
_LOOKAHEAD = 8
# The slots of this many trials are picked at once. They take a few kB, and stay in cache.
BLOCK_TRIALS = 256


@kernel
def swap_small(batch: Array, size: int, trials: int, base_seed: int, first_draw: int) -> int:
    """Make the same swaps as `swap`, faster, on a small, undirected and unsigned graph.

    Each row of `batch` is the `ends` of one draw. Slots are picked in a loop of their own, so
    that a mispredicted branch discards less work.

    Invariant: `joined` is the adjacency matrix of `ends`, with ones on its diagonal.
    """
    accepted = 0
    n = index(size)
    slots = batch.shape[1]
    joined = np.empty(size * size, np.uint8)
    picks = np.empty((BLOCK_TRIALS, 2), np.uint32)
    for row in range(len(batch)):
        ends = batch[row]
        seed = step_seed(base_seed, first_draw + row, 0)
        joined[:] = 0
        joined[:: size + 1] = 1  # A swap that would make a loop then finds the pair taken.
        for slot in range(slots):
            joined[ends[slot] * n + ends[slot ^ 1]] = 1
        for done in range(0, trials, BLOCK_TRIALS):
            for trial in range(BLOCK_TRIALS):
                bits = random_bits(seed, done + trial)
                picks[trial, 0], picks[trial, 1] = pick_high(bits, slots), pick_low(bits, slots)
            for trial in range(min(BLOCK_TRIALS, trials - done)):
                p, q = picks[trial, 0], picks[trial, 1]
                a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
                if (joined[a * n + d] | joined[c * n + b]) == 0:
                    joined[a * n + d] = joined[d * n + a] = 1
                    joined[c * n + b] = joined[b * n + c] = 1
                    joined[a * n + b] = joined[b * n + a] = 0
                    joined[c * n + d] = joined[d * n + c] = 0
                    ends[p], ends[q] = d, b
                    accepted += 1
    return accepted


@kernel
def swap(
    lookup: EdgeLookup,
    ends: Array,
    positives: int,
    trials: int,
    base_seed: int,
    draw: int,
    step: int,
) -> int:
    """Try swaps between edges of one sign, and return how many were accepted.

    Invariant: `ends` is a simple graph that agrees with `lookup`, and each node keeps its
    positive and negative degree, in and out. An arc keeps its tail.
    """
    seed = step_seed(base_seed, draw, step)
    keys, _, _, directed = lookup
    slots = len(ends)
    accepted = 0
    for trial in range(trials):
        if len(keys):
            # Prefetch in two stages, since the slots say which cells of the hash table to load.
            p, q = _pick_slots(
                random_bits(seed, trial + 2 * _LOOKAHEAD), slots, positives, directed
            )
            prefetch(ends, p)
            prefetch(ends, q)
            p, q = _pick_slots(random_bits(seed, trial + _LOOKAHEAD), slots, positives, directed)
            for tail in (ends[p ^ ONE], ends[q ^ ONE]):
                prefetch_pair(lookup, tail, ends[p])
                prefetch_pair(lookup, tail, ends[q])
        p, q = _pick_slots(random_bits(seed, trial), slots, positives, directed)
        allowed, ad, cb = check_swap(lookup, ends, positives, p, q)
        if allowed:
            apply_swap(lookup, ends, p, q, ad, cb)
            accepted += 1
    return accepted


@inlined
def _pick_slots(bits: Any, slots: int, positives: int, directed: bool) -> tuple[Any, Any]:
    """Pick two slots whose edges have the same sign. On a digraph, both are heads."""
    first_negative = index(2 * positives)
    p = pick_high(bits, slots)
    if p < first_negative:
        q = pick_low(bits, first_negative)
    else:
        q = first_negative + pick_low(bits, index(slots) - first_negative)
    head_bit = index(directed)  # Heads are in the odd slots.
    return p | head_bit, q | head_bit


@inlined
def _has_other_sign(edge_id: Any, reference_id: Any, positives: int) -> Any:
    """Tell whether an edge exists, and differs in sign from the reference edge."""
    return edge_id != ZERO and (edge_id > index(positives)) != (reference_id > index(positives))


@inlined
def check_swap(
    lookup: EdgeLookup, ends: Array, positives: int, p: Any, q: Any
) -> tuple[Any, Any, Any]:
    """Return whether a swap is allowed, and the ids of the edges on ad and cb.

    It is allowed if those pairs are both free, or both hold an edge of the other sign.
    """
    a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
    if a == d or c == b:
        return False, ZERO, ZERO
    ad, cb = find_edge(lookup, a, d), find_edge(lookup, c, b)
    ab = (p >> ONE) + ONE
    other_sign = _has_other_sign(ad, ab, positives) and _has_other_sign(cb, ab, positives)
    return (ad | cb) == ZERO or other_sign, ad, cb


@inlined
def apply_swap(lookup: EdgeLookup, ends: Array, p: Any, q: Any, ad: Any, cb: Any) -> None:
    """Move the edges on ab and cd to ad and cb, and any edges that were there the other way."""
    a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
    _move_edge(lookup, ends, a, b, ad)
    _move_edge(lookup, ends, c, d, cb)
    store_edge(lookup, a, d, (p >> ONE) + ONE)
    store_edge(lookup, c, b, (q >> ONE) + ONE)
    ends[p], ends[q] = d, b


@inlined
def _move_edge(lookup: EdgeLookup, ends: Array, tail: Any, head: Any, edge_id: Any) -> None:
    """Give a new head to an edge that already ends at `tail`. With the id 0, free the pair."""
    if edge_id == ZERO:
        remove_edge(lookup, tail, head)
    else:
        # An undirected edge may hold `tail` in either slot. Write to the other, without a branch.
        slot = (edge_id - ONE) << ONE
        ends[slot + index(ends[slot] == tail)] = head
        store_edge(lookup, tail, head, edge_id)


@kernel
def reverse_cycles(
    lookup: EdgeLookup,
    ends: Array,
    positives: int,
    arcs_by_tail: Array,
    tail_starts: Array,
    trials: int,
    base_seed: int,
    draw: int,
    step: int,
) -> int:
    """Try to reverse cycles a -> b -> c -> a of one sign, which swaps cannot always do.

    Return how many were reversed. The reverse arcs must be all absent, or all of the other sign.

    Invariant: that of `swap`. Since an arc keeps its tail, the arcs from b are always
    `arcs_by_tail[tail_starts[b] : tail_starts[b + 1]]`.
    """
    seed = step_seed(base_seed, draw, step)
    accepted = 0
    for trial in range(trials):
        bits = random_bits(seed, trial)
        slot = pick_high(bits, len(ends))
        # Skip half the trials. Otherwise a lone cycle would reverse at every trial, and its final
        # direction would depend only on whether their number is even.
        if slot & ONE:
            continue
        a, b = ends[slot], ends[slot + ONE]
        out_degree = tail_starts[b + 1] - tail_starts[b]
        if out_degree == 0:
            continue
        ab = (slot >> ONE) + ONE
        bc = index(arcs_by_tail[index(tail_starts[b]) + pick_low(bits, out_degree)]) + ONE
        c = ends[(bc << ONE) - ONE]
        ca = find_edge(lookup, c, a)
        if ca == ZERO or _has_other_sign(bc, ab, positives) or _has_other_sign(ca, ab, positives):
            continue
        ac, ba, cb = find_edge(lookup, a, c), find_edge(lookup, b, a), find_edge(lookup, c, b)
        if (ac | ba | cb) == ZERO or (
            _has_other_sign(ac, ab, positives)
            and _has_other_sign(ba, ab, positives)
            and _has_other_sign(cb, ab, positives)
        ):
            corners = (a, b, c, ab, ac), (b, c, a, bc, ba), (c, a, b, ca, cb)
            for tail, successor, predecessor, forward_arc, backward_arc in corners:
                _move_edge(lookup, ends, tail, successor, backward_arc)
                _move_edge(lookup, ends, tail, predecessor, forward_arc)
            accepted += 1
    return accepted
