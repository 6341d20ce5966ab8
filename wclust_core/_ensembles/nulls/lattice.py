"""A ring lattice with a graph's degrees, for the small-world index omega.

The nodes are placed on a ring, and a swap is accepted if it does not raise the cost: the sum over
edges of absolute weight times distance on the ring. `moves` explains the swaps.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.graph import Graph, make_graph
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel
from ..._runtime.threads import raise_if_cancelled
from .bits import pick_high, pick_low, random_bits, step_seed
from .degrees import TRIALS_PER_STEP, Swaps
from .edge_lookup import EdgeLookup, find_edge, make_lookup
from .moves import BLOCK_TRIALS, apply_swap, check_swap

# Far more than a null graph needs, since few swaps are accepted once most edges are short.
_TRIALS_PER_EDGE = 300


def make_lattice(swaps: Swaps, rng: np.random.Generator) -> Graph:
    """Return a lattice. Its nodes are renumbered at random, so their input order has no effect."""
    size, directed = swaps.info.nodes, swaps.info.directed
    ends = rng.permutation(size).astype(np.uint32)[swaps.ends]
    movable = np.arange(len(ends), dtype=np.uint32)
    if directed:
        movable = movable[1::2]  # An arc keeps its tail.
    ring_slots = movable[np.argsort(ends[movable], kind="stable")]
    node_starts = np.searchsorted(ends[ring_slots], np.arange(size))
    slot_ranks = np.zeros(len(ends), np.uint32)
    slot_ranks[ring_slots] = np.arange(len(ring_slots))
    abs_weights = np.append(0.0, np.abs(swaps.weights) / swaps.info.scale)
    lookup = make_lookup(ends, size, directed)
    state = lookup, ends, swaps.positives, abs_weights, ring_slots, slot_ranks, node_starts

    trials = _TRIALS_PER_EDGE * len(swaps.weights)
    base_seed = int(rng.integers(2**63))
    for done in range(0, trials, TRIALS_PER_STEP):
        raise_if_cancelled()
        _shorten_edges(*state, min(TRIALS_PER_STEP, trials - done), base_seed, done)
    return make_graph(swaps.to_edges(ends), swaps.info)


@kernel
def _shorten_edges(
    lookup: EdgeLookup,
    ends: Array,
    positives: int,
    abs_weights: Floats,
    ring_slots: Array,
    slot_ranks: Array,
    node_starts: Array,
    trials: int,
    base_seed: int,
    step: int,
) -> None:
    """Try swaps that give an edge ab a new end d near a. `abs_weights` is indexed by edge id.

    A uniform d would seldom be near, so it is picked within a log-uniform radius.

    Invariant: the cost never rises. `ring_slots` lists the movable slots in the order of their
    nodes, those of node v from `node_starts[v]` on, and `slot_ranks` is its inverse.
    """
    seed = step_seed(base_seed, 0, step)
    slots = len(ring_slots)
    size = len(node_starts)
    octaves = int(math.log2(size)) + 1
    has_one_sign = positives == 0 or 2 * positives == len(ends)
    ranks = np.empty(BLOCK_TRIALS, np.int64)
    offsets = np.empty(BLOCK_TRIALS, np.int64)
    for done in range(0, trials, BLOCK_TRIALS):
        # The picks do not depend on the graph, so a loop of their own can vectorise.
        for trial in range(BLOCK_TRIALS):
            bits = random_bits(seed, 2 * (done + trial))
            more_bits = random_bits(seed, 2 * (done + trial) + 1)
            radius = (slots >> np.int64(pick_low(bits, octaves))) + 1
            ranks[trial] = pick_high(bits, slots)
            offsets[trial] = np.int64(pick_high(more_bits, 2 * radius)) - radius
        for trial in range(index(min(BLOCK_TRIALS, trials - done))):
            p = index(ring_slots[index(ranks[trial])])
            a = ends[p ^ ONE]
            q = index(ring_slots[_wrap(node_starts[a] + offsets[trial], slots)])
            # Nearly all trials end here, since the near pairs are soon taken.
            if has_one_sign and (
                find_edge(lookup, a, ends[q]) or find_edge(lookup, ends[q ^ ONE], ends[p])
            ):
                continue
            _try_swap(lookup, ends, positives, abs_weights, ring_slots, slot_ranks, size, p, q)


@inlined
def _try_swap(
    lookup: EdgeLookup,
    ends: Array,
    positives: int,
    abs_weights: Floats,
    ring_slots: Array,
    slot_ranks: Array,
    size: int,
    p: Any,
    q: Any,
) -> None:
    """Exchange the nodes in slots p and q, if that is allowed and does not raise the cost."""
    ab, cd = (p >> ONE) + ONE, (q >> ONE) + ONE
    if (ab > index(positives)) != (cd > index(positives)):
        return
    allowed, ad, cb = check_swap(lookup, ends, positives, p, q)
    a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
    rise = (abs_weights[ab] - abs_weights[ad]) * (_distance(a, d, size) - _distance(a, b, size))
    fall = (abs_weights[cd] - abs_weights[cb]) * (_distance(c, d, size) - _distance(c, b, size))
    # Not `rise - fall <= 0`: as a fused multiply-add, that could turn a tie into a rise.
    if allowed and rise <= fall:
        if ad != ZERO:
            _swap_ranks(ring_slots, slot_ranks, _find_slot(ends, ad, d), _find_slot(ends, cb, b))
        _swap_ranks(ring_slots, slot_ranks, p, q)
        apply_swap(lookup, ends, p, q, ad, cb)


@inlined
def _wrap(rank: int, slots: int) -> Any:
    """Return `rank % slots`. Division is slow, and one turn of the ring nearly always does."""
    if rank < 0:
        rank += slots
    if rank >= slots:
        rank -= slots
    if not 0 <= rank < slots:
        rank %= slots
    return index(rank)


@inlined
def _distance(a: Any, b: Any, size: int) -> Any:
    """Count the steps between two nodes, the shorter way round the ring."""
    steps = abs(np.int64(a) - np.int64(b))
    return min(steps, size - steps)


@inlined
def _find_slot(ends: Array, edge_id: Any, node: Any) -> Any:
    """Return whichever of an edge's two slots holds a node."""
    first = (edge_id - ONE) << ONE
    return first + index(ends[first] != node)


@inlined
def _swap_ranks(ring_slots: Array, slot_ranks: Array, p: Any, q: Any) -> None:
    """Keep the ring order true when two slots exchange their nodes."""
    slot_ranks[p], slot_ranks[q] = slot_ranks[q], slot_ranks[p]
    ring_slots[slot_ranks[p]], ring_slots[slot_ranks[q]] = p, q
