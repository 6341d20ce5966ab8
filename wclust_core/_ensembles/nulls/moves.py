"""The moves that keep every degree. Edges before `positives` are positive, the rest negative.

A swap exchanges the nodes in two slots of `ends`: ab and cd become ad and cb, and each weight
stays with its edge's number. A refused trial counts like any other. Each move is as likely as
the one that undoes it, so all graphs within reach are equally likely in the long run.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.arrays import Array
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel, prefetch
from .bits import bits_at, high_below, low_below, seed_for
from .pairs import Pairs, expect, hold, holder, release

# How many trials ahead a large graph's memory is asked for.
_AHEAD = 8
_PICKED = 256


@kernel
def swap_small(stack: Array, size: int, trials: int, base_seed: int, first: int) -> int:
    """Do as `swap` does, to each row of ends of a small, undirected, unsigned graph.

    Slots are picked ahead, in a loop of their own, so that a mispredicted trial costs less.
    """
    accepted, n, slots = 0, index(size), stack.shape[1]
    joined, picks = np.empty(size * size, np.uint8), np.empty((_PICKED, 2), np.uint32)
    for row in range(len(stack)):
        ends, seed = stack[row], seed_for(base_seed, first + row, 0)
        joined[:] = 0
        joined[:: size + 1] = 1  # Which refuses loops.
        for slot in range(slots):
            joined[ends[slot] * n + ends[slot ^ 1]] = 1
        for done in range(0, trials, _PICKED):
            for at in range(_PICKED):
                bits = bits_at(seed, done + at)
                picks[at, 0], picks[at, 1] = high_below(bits, slots), low_below(bits, slots)
            for at in range(min(_PICKED, trials - done)):
                p, q = picks[at, 0], picks[at, 1]
                a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
                if joined[a * n + d] | joined[c * n + b] == 0:
                    joined[a * n + d] = joined[d * n + a] = 1
                    joined[c * n + b] = joined[b * n + c] = 1
                    joined[a * n + b] = joined[b * n + a] = 0
                    joined[c * n + d] = joined[d * n + c] = 0
                    ends[p], ends[q] = d, b
                    accepted += 1
    return accepted


@kernel
def swap(
    pairs: Pairs, ends: Array, positives: int, trials: int, base_seed: int, number: int, step: int
) -> int:
    """Try swaps between edges of one sign, and count those accepted."""
    seed, accepted, directed = seed_for(base_seed, number, step), 0, pairs[3]
    for trial in range(trials):
        if len(pairs[0]):
            p, q = _slots(bits_at(seed, trial + 2 * _AHEAD), len(ends), positives, directed)
            prefetch(ends, p)
            prefetch(ends, q)
            p, q = _slots(bits_at(seed, trial + _AHEAD), len(ends), positives, directed)
            for tail in (ends[p ^ ONE], ends[q ^ ONE]):
                expect(pairs, tail, ends[p])
                expect(pairs, tail, ends[q])
        p, q = _slots(bits_at(seed, trial), len(ends), positives, directed)
        allowed, at_ad, at_cb = proposal(pairs, ends, positives, p, q)
        if allowed:
            exchange(pairs, ends, p, q, at_ad, at_cb)
            accepted += 1
    return accepted


@inlined
def _slots(bits: Any, slots: int, positives: int, directed: bool) -> tuple[Any, Any]:
    """Pick two slots of one sign; of a digraph, two heads."""
    p, border = high_below(bits, slots), index(2 * positives)
    q = low_below(bits, border) if p < border else border + low_below(bits, index(slots) - border)
    return p | index(directed), q | index(directed)


@inlined
def _opposes(held_by: Any, own: Any, positives: int) -> Any:
    return held_by != ZERO and (held_by > index(positives)) != (own > index(positives))


@inlined
def proposal(pairs: Pairs, ends: Array, positives: int, p: Any, q: Any) -> tuple[Any, Any, Any]:
    """Tell whether ad and cb are both free or both of the other sign, and give their holders."""
    a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
    if a == d or c == b:
        return False, ZERO, ZERO
    at_ad, at_cb, own = holder(pairs, a, d), holder(pairs, c, b), (p >> ONE) + ONE
    opposed = _opposes(at_ad, own, positives) and _opposes(at_cb, own, positives)
    return at_ad | at_cb == ZERO or opposed, at_ad, at_cb


@inlined
def exchange(pairs: Pairs, ends: Array, p: Any, q: Any, at_ad: Any, at_cb: Any) -> None:
    """Exchange the contents of ab and cd with those of ad and cb."""
    a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
    _put(pairs, ends, a, b, at_ad)
    _put(pairs, ends, c, d, at_cb)
    hold(pairs, a, d, (p >> ONE) + ONE)
    hold(pairs, c, b, (q >> ONE) + ONE)
    ends[p], ends[q] = d, b


@inlined
def _put(pairs: Pairs, ends: Array, tail: Any, head: Any, held_by: Any) -> None:
    """Give a pair to an edge that has this tail already, or to none."""
    if held_by == ZERO:
        release(pairs, tail, head)
    else:
        slot = (held_by - ONE) << ONE
        ends[slot + index(ends[slot] == tail)] = head
        hold(pairs, tail, head, held_by)


@kernel
def reverse_cycles(
    pairs: Pairs, ends: Array, positives: int, by_tail: Array, starts: Array, trials: int,
    base_seed: int, number: int, step: int,
) -> int:  # fmt: skip
    """Try to reverse 3-cycles of one sign, which swaps alone cannot always do.

    An arc keeps its tail, so `by_tail[starts[b] : starts[b + 1]]` are always the arcs from b.
    """
    seed, accepted = seed_for(base_seed, number, step), 0
    for trial in range(trials):
        bits = bits_at(seed, trial)
        slot = high_below(bits, len(ends))
        if slot & ONE:  # Or a lone cycle would turn at every trial, and end as their number says.
            continue
        a, b = ends[slot], ends[slot + ONE]
        onward = starts[b + 1] - starts[b]
        if onward == 0:
            continue
        ab = (slot >> ONE) + ONE
        bc = index(by_tail[index(starts[b]) + low_below(bits, onward)]) + ONE
        c = ends[(bc << ONE) - ONE]
        ca = holder(pairs, c, a)
        if ca == ZERO or _opposes(bc, ab, positives) or _opposes(ca, ab, positives):
            continue
        ac, ba, cb = holder(pairs, a, c), holder(pairs, b, a), holder(pairs, c, b)
        opposed = _opposes(ac, ab, positives) and _opposes(ba, ab, positives)
        if ac | ba | cb == ZERO or (opposed and _opposes(cb, ab, positives)):
            for tail, ahead, behind, forward, backward in (
                (a, b, c, ab, ac), (b, c, a, bc, ba), (c, a, b, ca, cb),
            ):  # fmt: skip
                _put(pairs, ends, tail, ahead, backward)
                _put(pairs, ends, tail, behind, forward)
            accepted += 1
    return accepted
