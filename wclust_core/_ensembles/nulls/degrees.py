"""The null "degrees": edge swaps (Maslov and Sneppen; with signs, Rubinov and Sporns)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._model.arrays import Array, Floats
from ..._model.edges import Edges
from ..._model.graph import Graph, make_graph
from ..._runtime.threads import raise_if_cancelled
from ..diagnostics import Diagnostics
from ..evaluator import Evaluator
from . import moves
from .batch_route import BatchEvaluator, can_batch
from .edge_lookup import MAX_MATRIX_NODES, make_lookup
from .model import Batch, NullModel, Observed

# Changing any of these constants changes the graphs that a seed gives.

# Trials per edge. Ten is the customary number. Where few are accepted, a draw makes more, to reach
# TARGET_SWAPS_PER_EDGE accepted swaps. The cap bounds the time spent on a nearly rigid graph.
MIN_TRIALS_PER_EDGE = 10
TARGET_SWAPS_PER_EDGE = 3
_MAX_TRIALS_PER_EDGE = 100
# Trials in all. A tiny graph needs more than ten per edge to mix, and they cost next to nothing.
_MIN_TOTAL_TRIALS = 2000
# This many trials give the acceptance rate to well within a percentage point.
_MAX_PILOT_TRIALS = 1 << 17
# A kernel cannot be interrupted, so it returns after this many trials to check for Ctrl-C.
TRIALS_PER_STEP = 1 << 21
# On a digraph, swaps alternate with cycle reversals at least this often, so that the two mix.
_MIN_DIRECTED_STEPS = 4
# Reversals get fewer trials, as they only serve the rare cycles that swaps cannot reverse.
_SWAPS_PER_CYCLE_TRIAL = 4


class Swaps(NullModel):
    """Keep each node's degree, and the set of weights.

    All draws share one array of weights, with the positive ones first. A draw is an array of
    `ends` (see `edge_lookup`), which says what pair of nodes each weight joins.
    """

    def __init__(self, observed: Observed, base_seed: int) -> None:
        super().__init__(observed, base_seed)
        self.info = self.graph.info
        edges = self.graph.edges()
        order = self._order_edges(edges.floats)
        self.weights = edges.floats[order]
        self.positives = int(np.count_nonzero(self.weights >= 0))
        self.ends = np.empty(2 * len(order), np.uint32)
        self.ends[0::2] = edges.sources[order]
        self.ends[1::2] = edges.targets[order]
        if self.info.directed:
            self._arcs_by_tail = np.argsort(order, kind="stable")
            self._tail_starts = np.searchsorted(edges.sources, np.arange(edges.size + 1))
        self.trials, self.rigid = self.pilot()
        self._batch_evaluator: BatchEvaluator | None = None

    def _order_edges(self, weights: Floats) -> Array:
        return np.argsort(weights < 0, kind="stable")

    def pilot(self) -> tuple[int, bool]:
        """Return the trials for a draw, and whether they give less than one swap per edge.

        The acceptance rate comes from a separate run with a fixed seed. A draw that stopped after
        a set number of its own successes would favour graphs that allow many swaps.
        """
        edges = len(self.weights)
        has_one_sign = self.positives in (0, edges)
        if not edges or (self.info.density == 1 and has_one_sign):
            return 0, True
        pilot_trials = min(max(2 * edges, _MIN_TOTAL_TRIALS), _MAX_PILOT_TRIALS)
        _, rate = self._run_swaps(0, range(1), pilot_trials)
        per_edge: float = _MAX_TRIALS_PER_EDGE
        if rate:
            per_edge = min(
                max(MIN_TRIALS_PER_EDGE, TARGET_SWAPS_PER_EDGE / rate), _MAX_TRIALS_PER_EDGE
            )
        trials = max(math.ceil(per_edge * edges), _MIN_TOTAL_TRIALS)
        return trials, rate * trials < edges

    def draw_ends(self, numbers: range) -> tuple[Array, float]:
        """Return a row of ends for each draw, and the share of trials that were accepted."""
        return self._run_swaps(self.base_seed, numbers, self.trials)

    def _run_swaps(self, base_seed: int, numbers: range, trials: int) -> tuple[Array, float]:
        batch = np.tile(self.ends, (len(numbers), 1))
        if not trials:
            return batch, 0.0
        size = self.info.nodes
        all_positive = self.positives == len(self.weights)
        if all_positive and not self.info.directed and size <= MAX_MATRIX_NODES:
            accepted = moves.swap_small(batch, size, trials, base_seed, numbers.start)
        else:
            accepted = 0
            for ends, number in zip(batch, numbers, strict=True):
                accepted += self._rewire(ends, trials, base_seed, number)
        return batch, accepted / (trials * len(numbers))

    def _rewire(self, ends: Array, trials: int, base_seed: int, number: int) -> int:
        """Rewire one draw in place, and return the number of accepted moves."""
        directed = self.info.directed
        state = make_lookup(ends, self.info.nodes, directed), ends, self.positives
        steps = math.ceil(trials / TRIALS_PER_STEP)
        if directed:
            steps = max(steps, _MIN_DIRECTED_STEPS)
        accepted = 0
        for step in range(steps):
            raise_if_cancelled()
            swap_trials = (trials + step) // steps  # These add up to `trials` exactly.
            accepted += moves.swap(*state, swap_trials, base_seed, number, step)
            if directed:
                arcs = self._arcs_by_tail, self._tail_starts
                cycle_trials = swap_trials // _SWAPS_PER_CYCLE_TRIAL
                accepted += moves.reverse_cycles(
                    *state, *arcs, cycle_trials, base_seed, number, steps + step
                )
        return accepted

    def to_edges(self, ends: Array) -> Edges:
        ends = ends.view(np.int32)
        return Edges(self.info.nodes, ends[0::2], ends[1::2], self.weights, self.info.directed)

    def draw(self, number: int) -> Graph:
        batch, _ = self.draw_ends(range(number, number + 1))
        return make_graph(self.to_edges(batch[0]), self.info)

    def explain_stuck(self, diagnostics: Diagnostics, uses_weights: bool) -> str | None:
        if not self.rigid:
            return None
        advise = self.caller.advise_null
        return (
            f"at a density of {self.info.density:.3g}, these degrees allow few swaps or none. "
            f"To move the weights instead, use {advise('strengths')} or {advise('weights')}. "
            "Or cut the weak edges first"
        )

    def prepare(self, evaluator: Evaluator) -> int:
        if not can_batch(self.info, evaluator.wanted):
            return 1
        self._batch_evaluator = BatchEvaluator(self.info, self.weights)
        return self._batch_evaluator.batch_size

    def measure_observed(self, evaluator: Evaluator) -> Floats:
        return np.asarray(self._measure(evaluator, self.ends[np.newaxis])[0])

    def measure_batch(self, evaluator: Evaluator, numbers: range) -> Batch:
        batch, accepted = self.draw_ends(numbers)
        return Batch(
            self._measure(evaluator, batch), [self.to_edges(row) for row in batch], accepted
        )

    def _measure(self, evaluator: Evaluator, batch: Array) -> Floats:
        if self._batch_evaluator is not None:
            return self._batch_evaluator.values(evaluator, batch)
        # The swaps have already loaded numba, so even a small graph may as well use the kernels.
        evaluator = Evaluator(evaluator.wanted, replace(evaluator.settings, compiled=True))
        graphs = (make_graph(self.to_edges(ends), self.info) for ends in batch)
        return np.stack([evaluator.values(graph) for graph in graphs])
