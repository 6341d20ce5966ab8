"""Random numbers for kernels, from SplitMix64.

Each output depends only on a seed and a counter. So a kernel carries no generator state, and can
look at the random numbers of later trials to prefetch their memory.
"""

from __future__ import annotations

from typing import Any

from ..._runtime.jit import index, inlined, mix


@inlined
def random_bits(seed: Any, counter: Any) -> Any:
    """Return 64 random bits. The constant is SplitMix64's: 2^64 over the golden ratio."""
    return mix(index(seed) + index(counter) * index(0x9E3779B97F4A7C15))


@inlined
def step_seed(base_seed: int, draw: int, step: int) -> Any:
    """Return the seed of one step of one draw."""
    return random_bits(random_bits(index(base_seed), draw + 1), step + 1)


@inlined
def pick_high(bits: Any, bound: Any) -> Any:
    """Pick an integer in [0, bound) from the high 32 bits. The bound is at most 2^32."""
    return ((bits >> index(32)) * index(bound)) >> index(32)


@inlined
def pick_low(bits: Any, bound: Any) -> Any:
    """Pick an integer in [0, bound) from the low 32 bits, independently of `pick_high`."""
    return ((bits & index(0xFFFFFFFF)) * index(bound)) >> index(32)
