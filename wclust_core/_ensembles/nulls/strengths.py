"""Swaps, then annealing of the weights towards each node's strength, after Milisav et al."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.warnings import warn
from ..._runtime.jit import ONE, index, kernel
from ..._runtime.threads import checkpoint
from ..diagnostics import Diagnostics
from ..evaluator import make_stream_rng
from .bits import bits_at, high_below, seed_for
from .degrees import Swaps

_STAGES = 30
# A stage offers each edge this many exchanges, and a small graph's as many more as make `_MOVES`.
_FEWEST_SWEEPS, _MOST_SWEEPS, _MOVES = 8, 80, 20_000
_TOLERABLE_ERROR = 0.1
# The last temperature is the square of this share of a typical difference between weights.
_COLDEST = 1e-3
# A rise passes with chance exp(-rise / T) if it is below T times an exponential variate.
_EXPONENTIALS = -np.log((np.arange(1024) + 0.5) / 1024)


class Annealed(Swaps):
    def order(self, weights: Floats) -> Array:
        return np.argsort(-weights, kind="stable")

    def placed(self, numbers: range) -> tuple[Array, float]:
        stack, accepted = super().placed(numbers)
        for ends, number in zip(stack, numbers, strict=True):
            rng = make_stream_rng(self.base_seed, number)
            for start, stop in ((0, self.positives), (self.positives, len(self.weights))):
                weights, slots = np.abs(self.weights[start:stop]), slice(2 * start, 2 * stop)
                if len(weights) and weights[0] != weights[-1]:
                    self._anneal(ends[slots], self.ends[slots], weights / weights.max(), rng)
        return stack, accepted

    def _anneal(self, ends: Array, own: Array, weights: Floats, rng: np.random.Generator) -> None:
        """Permute the edges of one sign over their sorted weights, in place."""
        size = self.info.nodes
        # A digraph's heads count as nodes of their own, which adds the in- and out-errors.
        shift = np.tile(np.array([0, size * self.info.directed], np.uint32), len(weights))
        # A start from the data's own places would be the best state at once, where no swap fits.
        state = rng.permutation((ends + shift).view(np.uint64)).view(np.uint32)
        doubled = np.repeat(weights, 2)
        errors: Any = np.bincount(state, doubled, 2 * size)
        errors -= np.bincount(own + shift, doubled, 2 * size)
        sweeps = min(max(_MOVES // len(weights), _FEWEST_SWEEPS), _MOST_SWEEPS)
        base_seed, least = int(rng.integers(2**63)), math.inf
        for stage, temperature in enumerate(_temperatures(weights)):
            checkpoint()
            energy = _stage(
                state, weights, errors, temperature * _EXPONENTIALS, sweeps, base_seed, stage
            )
            if energy <= least:
                least = energy
                np.subtract(state, shift, out=ends)

    def doubt_fit(self, found: Diagnostics) -> None:
        if found.strength_error > _TOLERABLE_ERROR:
            warn(
                "strengths missed",
                f"The null 'strengths' misses the strengths by {found.strength_error:.0%}: the "
                "swapped edges cannot carry them, as when a few weights dwarf the rest. Compress "
                'the weights, say by a logarithm, or use `null="degrees"`, which promises less.',
            )

    def obstacle(self, found: Diagnostics, sees_weights: bool) -> str | None:
        if not self.rigid or (sees_weights and found.weights_moved):
            return None
        remedy = (
            '`null="weights"` lets the strengths change'
            if sees_weights and np.ptp(self.weights)
            else "Cut the weak edges first"
        )
        return f"the degrees allow few swaps or none, and the strengths pin the weights. {remedy}"


def _temperatures(weights: Floats) -> Floats:
    """Cool from where the widest exchange is easy to where few are, whatever the units."""
    above_least = weights[weights > weights.min()] - weights.min()
    typical = above_least[len(above_least) // 2]
    return (
        np.geomspace(np.ptp(weights), max(_COLDEST * typical, 1e-9 * np.ptp(weights)), _STAGES) ** 2
    )


@kernel
def _stage(
    ends: Array, weights: Floats, errors: Floats, allowances: Floats, sweeps: int, base_seed: int,
    stage: int,
) -> Any:  # fmt: skip
    """Offer each edge some exchanges of weight, and return the sum of squared errors.

    The partner's distance in rank is spread evenly over its logarithm: in the cold, only
    exchanges between like weights succeed.
    """
    count = index(len(weights))
    octaves = index(max(1.0, math.log2(count) - 1))
    for sweep in range(sweeps):
        seed = seed_for(base_seed, stage, sweep)
        for edge in range(count):
            e, bits = index(edge), bits_at(seed, edge)
            octave = ((bits & index(0xFFFF)) * octaves) >> index(16)
            f = e + ONE + (high_below(bits, count - ONE) >> octave)
            f -= count * index(f >= count)
            p, q = e << ONE, f << ONE
            a, b, c, d = ends[p], ends[p + ONE], ends[q], ends[q + ONE]
            gain = weights[f] - weights[e]
            unshared = 4 - 2 * ((a == c) + (a == d) + (b == c) + (b == d))
            rise = gain * (2 * (errors[a] + errors[b] - errors[c] - errors[d]) + gain * unshared)
            if rise < allowances[(bits >> index(16)) & index(len(allowances) - 1)]:
                errors[a] += gain
                errors[b] += gain
                errors[c] -= gain
                errors[d] -= gain
                ends[p], ends[p + ONE], ends[q], ends[q + ONE] = c, d, a, b
    energy = 0.0
    for error in errors:
        energy += error * error
    return energy
