"""A Bloom filter for pairs of nodes, with each pair's bits in one word."""

from __future__ import annotations

from typing import Any

import numpy as np

from wclust_core._engine import Array, jit

ONE, index, mix, prefetch = jit.ONE, jit.index, jit.mix, jit.prefetch

_AHEAD = 32

Pairs = tuple[Array, Array]


def sieved(pairs: Pairs, by: Pairs) -> Pairs:
    """Keep the pairs that may be among the others. Only those whose first end is lower count."""
    words = np.zeros(1 << (len(by[0]) // 8).bit_length(), np.uint64)
    kept = np.empty(len(pairs[0]), np.bool_)
    _sieve(*by, words, *pairs, kept)
    return pairs[0][kept], pairs[1][kept]


@jit.inlined
def _place(low: Any, high: Any, words: Array) -> tuple[Any, Any]:
    """Return a pair's word and its bits, which are none unless it counts."""
    key = mix(index(low) << index(32) | index(high))
    bit, six = index(low < high), index(63)
    bits = (
        bit << (key >> index(58))
        | bit << (key >> index(52) & six)
        | bit << (key >> index(46) & six)
    )
    return (key & index(len(words) - 1)) * bit, bits


@jit.kernel
def _sieve(lows: Array, highs: Array, words: Array, left: Array, right: Array, kept: Array) -> None:
    for at in range(len(lows)):
        soon = min(at + _AHEAD, len(lows) - 1)
        prefetch(words, _place(lows[soon], highs[soon], words)[0])
        word, bits = _place(lows[at], highs[at], words)
        words[word] |= bits
    for at in range(len(left)):
        soon = min(at + _AHEAD, len(left) - 1)
        prefetch(words, _place(left[soon], right[soon], words)[0])
        word, bits = _place(left[at], right[at], words)
        kept[at] = ((words[word] & bits) == bits) & (bits >= ONE)
