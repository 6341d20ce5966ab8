"""Random bits for kernels: SplitMix64, whose every output follows from a seed and a count."""

from __future__ import annotations

from typing import Any

from ..._runtime.jit import index, inlined, mix


@inlined
def bits_at(seed: Any, count: Any) -> Any:
    return mix(index(seed) + index(count) * index(0x9E3779B97F4A7C15))


@inlined
def seed_for(base_seed: int, number: int, step: int) -> Any:
    """Return the seed of one step of one draw."""
    return bits_at(bits_at(base_seed, number + 1), step + 1)


@inlined
def high_below(bits: Any, bound: Any) -> Any:
    """Pick a number below a bound of at most 2^32, by the high half of the bits."""
    return ((bits >> index(32)) * index(bound)) >> index(32)


@inlined
def low_below(bits: Any, bound: Any) -> Any:
    return high_below(bits << index(32), bound)
