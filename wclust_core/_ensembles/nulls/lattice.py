"""A lattice with a graph's degrees: swaps that never raise the sum of weight times distance."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.graph import Graph, make_graph
from ..._runtime.jit import ONE, ZERO, index, inlined, kernel
from ..._runtime.threads import checkpoint
from .bits import bits_at, high_below, low_below, seed_for
from .degrees import STEP_TRIALS, Swaps
from .moves import exchange, proposal
from .pairs import Pairs, pairs_of

LATTICE_TRIALS = 300  # For each edge.


def lattice_of(swaps: Swaps, rng: np.random.Generator) -> Graph:
    """Renumber the nodes at random around a ring, so that their given order has no say."""
    size, directed = swaps.info.nodes, swaps.info.directed
    ends = rng.permutation(size).astype(np.uint32)[swaps.ends]
    slots = np.arange(len(ends))[directed :: 1 + directed]
    around = slots[np.argsort(ends[slots], kind="stable")]
    starts = np.searchsorted(ends[around], np.arange(size))
    rank = np.zeros(len(ends), np.intp)
    rank[around] = np.arange(len(around))
    sizes = np.append(0.0, np.abs(swaps.weights) / swaps.info.scale)
    state = pairs_of(ends, size, directed), ends, swaps.positives, sizes, around, rank, starts
    trials, base_seed = LATTICE_TRIALS * len(swaps.weights), int(rng.integers(2**63))
    for done in range(0, trials, STEP_TRIALS):
        checkpoint()
        _shorten(*state, min(STEP_TRIALS, trials - done), base_seed, done)
    return make_graph(swaps.edges_at(ends), swaps.info)


@kernel
def _shorten(
    pairs: Pairs, ends: Array, positives: int, sizes: Floats, around: Array, rank: Array,
    starts: Array, trials: int, base_seed: int, step: int,
) -> None:  # fmt: skip
    """Offer edges new ends, mostly near their other ends: a uniform pick would seldom be.

    `around` lists the slots by their nodes' places on the ring, `rank` is its inverse, and
    `starts` says where each node's begin. `sizes` are the absolute weights, by holder.
    """
    seed, count, size = seed_for(base_seed, 0, step), len(around), len(starts)
    octaves = int(math.log2(size)) + 1
    for trial in range(trials):
        bits, more = bits_at(seed, 2 * trial), bits_at(seed, 2 * trial + 1)
        p = index(around[high_below(bits, count)])
        reach = (count >> int(low_below(bits, octaves))) + 1
        offset = int(high_below(more, 2 * reach)) - reach
        q = index(around[(starts[ends[p ^ ONE]] + offset) % count])
        e, f = (p >> ONE) + ONE, (q >> ONE) + ONE
        if (e > index(positives)) != (f > index(positives)):
            continue
        allowed, at_ad, at_cb = proposal(pairs, ends, positives, p, q)
        a, b, c, d = ends[p ^ ONE], ends[p], ends[q ^ ONE], ends[q]
        rise = (sizes[e] - sizes[at_ad]) * (_apart(a, d, size) - _apart(a, b, size))
        fall = (sizes[f] - sizes[at_cb]) * (_apart(c, d, size) - _apart(c, b, size))
        if allowed and rise <= fall:  # Their difference could be fused, and round a tie away.
            if at_ad != ZERO:
                _trade(around, rank, _slot(ends, at_ad, d), _slot(ends, at_cb, b))
            _trade(around, rank, p, q)
            exchange(pairs, ends, p, q, at_ad, at_cb)


@inlined
def _apart(a: Any, b: Any, size: int) -> Any:
    steps = abs(np.int64(a) - np.int64(b))
    return min(steps, size - steps)


@inlined
def _slot(ends: Array, held_by: Any, node: Any) -> Any:
    first = (held_by - ONE) << ONE
    return first + index(ends[first] != node)


@inlined
def _trade(around: Array, rank: Array, p: Any, q: Any) -> None:
    """Note that two slots exchange their nodes."""
    rank[p], rank[q] = rank[q], rank[p]
    around[rank[p]], around[rank[q]] = p, q
