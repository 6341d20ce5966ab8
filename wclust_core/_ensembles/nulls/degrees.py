"""Edge swaps, after Maslov and Sneppen; on a signed graph, after Rubinov and Sporns."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.edges import Edges
from ..._model.graph import Graph, make_graph
from ..._runtime.threads import checkpoint
from ..diagnostics import Diagnostics
from ..evaluator import Evaluator
from . import moves
from .model import Batch, NullModel, Observed
from .pairs import MATRIX_NODES, pairs_of
from .stack import Stacker

# For each edge: the trials made, and the accepted swaps that more trials aim for.
LEAST_TRIALS, MOST_TRIALS, WANTED_SWAPS = 10, 100, 3
_FEWEST_TRIALS, _LONGEST_PILOT = 2000, 1 << 17
# The trials between two looks for Ctrl-C.
STEP_TRIALS = 1 << 21
_DIRECTED_STEPS, _SWAPS_PER_CYCLE_TRIAL = 4, 4


class Swaps(NullModel):
    """The weights lie still, positive ones first, and each draw gives them new ends."""

    def __init__(self, observed: Observed, base_seed: int) -> None:
        super().__init__(observed, base_seed)
        edges, self.info = self.graph.edges(), self.graph.info
        order = self.order(edges.floats)
        self.weights = edges.floats[order]
        self.positives = int(np.count_nonzero(self.weights >= 0))
        self.ends = np.empty(2 * len(order), np.uint32)
        self.ends[0::2], self.ends[1::2] = edges.sources[order], edges.targets[order]
        if self.info.directed:
            starts = np.searchsorted(edges.sources, np.arange(edges.size + 1))
            self.outgoing = np.argsort(order, kind="stable"), starts
        self.trials, self.rigid = self.pilot()

    def order(self, weights: Floats) -> Array:
        return np.argsort(weights < 0, kind="stable")

    def pilot(self) -> tuple[int, bool]:
        """Choose the number of trials, and tell whether even they will move little.

        It takes a run of its own: a draw that stopped by its own successes would be biased.
        """
        edges = len(self.weights)
        if not edges or (self.info.density == 1 and self.positives in (0, edges)):
            return 0, True
        rate = self.swapped(0, range(1), min(max(2 * edges, _FEWEST_TRIALS), _LONGEST_PILOT))[1]
        each = min(max(LEAST_TRIALS, WANTED_SWAPS / rate), MOST_TRIALS) if rate else MOST_TRIALS
        trials = max(math.ceil(each * edges), _FEWEST_TRIALS)
        return trials, rate * trials < edges

    def swapped(self, base_seed: int, numbers: range, trials: int) -> tuple[Array, float]:
        """Return a row of ends for each draw, and the share of trials that were accepted."""
        stack, size = np.tile(self.ends, (len(numbers), 1)), self.info.nodes
        plain = not self.info.directed and self.positives == len(self.weights)
        if not trials:
            return stack, 0.0
        if plain and size <= MATRIX_NODES:
            accepted = moves.swap_small(stack, size, trials, base_seed, numbers.start)
        else:
            rows = zip(stack, numbers, strict=True)
            accepted = sum(self._walk(ends, trials, base_seed, number) for ends, number in rows)
        return stack, accepted / (trials * len(numbers))

    def _walk(self, ends: Array, trials: int, base_seed: int, number: int) -> int:
        directed, accepted = self.info.directed, 0
        state = pairs_of(ends, self.info.nodes, directed), ends, self.positives
        steps = max(math.ceil(trials / STEP_TRIALS), _DIRECTED_STEPS * directed)
        for step in range(steps):
            checkpoint()
            count = (trials + step) // steps
            accepted += moves.swap(*state, count, base_seed, number, step)
            if directed:
                count //= _SWAPS_PER_CYCLE_TRIAL
                accepted += moves.reverse_cycles(
                    *state, *self.outgoing, count, base_seed, number, steps + step
                )
        return accepted

    def placed(self, numbers: range) -> tuple[Array, float]:
        return self.swapped(self.base_seed, numbers, self.trials)

    def edges_at(self, ends: Array) -> Edges:
        ends = ends.view(np.int32)
        return Edges(self.info.nodes, ends[0::2], ends[1::2], self.weights, self.info.directed)

    def draw(self, number: int) -> Graph:
        (ends,), _ = self.placed(range(number, number + 1))
        return make_graph(self.edges_at(ends), self.info)

    def obstacle(self, found: Diagnostics, sees_weights: bool) -> str | None:
        if not self.rigid:
            return None
        return (
            f"at a density of {self.info.density:.3g}, these degrees allow few swaps or none. "
            '`null="strengths"` and `null="weights"` move the weights; or cut the weak edges first'
        )

    def prepare(self, evaluator: Evaluator) -> int:
        self.stacker = Stacker.suiting(self.info, self.weights, evaluator.wanted)
        return self.stacker.height if self.stacker else 1

    def observed_values(self, evaluator: Evaluator) -> Floats:
        return np.asarray(self._values(evaluator, self.ends[np.newaxis])[0])

    def batch(self, evaluator: Evaluator, numbers: range) -> Batch:
        stack, accepted = self.placed(numbers)
        return Batch(self._values(evaluator, stack), [*map(self.edges_at, stack)], accepted)

    def _values(self, evaluator: Evaluator, stack: Array) -> Floats:
        if self.stacker:
            return self.stacker.values(evaluator, stack)
        graphs = (make_graph(self.edges_at(ends), self.info) for ends in stack)
        evaluator = Evaluator(
            evaluator.wanted, replace(evaluator.settings, compiled=True)
        )  # Swaps paid for it.
        return np.stack([*map(evaluator.values, graphs)])
