"""Measuring many graphs on any executor, and the seeds that make this reproducible.

The user's `seed` becomes one integer, the base seed. Each task derives its own generator from that
and its number, so that no result depends on where or in what order the tasks run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._model.arrays import Floats
from .._model.definitions import Coefficient
from .._model.errors import InputError
from .._model.factors import sign
from .._model.graph import Graph
from .._model.options import Settings, check_integer
from .._model.warnings import CapturedWarning, WarningLog, capture_warnings
from .._routes.choice import choose_route
from .._routes.measures import local_values
from .._routes.protocol import Route
from .._runtime.executors import map_tasks, task_settings

Result = TypeVar("Result")
Seed: TypeAlias = "int | np.random.Generator | None"

# At ten microseconds each, this many null graphs take over a day. More is surely a slip.
_MAX_SAMPLES = 10**10


def check_samples(samples: Any) -> int:
    count = check_integer("samples", samples)
    if count > _MAX_SAMPLES:
        raise InputError(
            f"`samples` is above {_MAX_SAMPLES:,}, so the call would not end. Use `samples=1000`, "
            "which gives p-values down to 0.002."
        )
    return count


def make_rng(seed: Seed) -> np.random.Generator:
    if seed is not None and not isinstance(seed, np.random.Generator):
        check_integer("seed", seed, least=0)
    return np.random.default_rng(seed)


def make_base_seed(seed: Seed) -> int:
    return int(make_rng(seed).integers(2**63))


def make_stream_rng(base_seed: int, *numbers: int) -> np.random.Generator:
    """Return the generator for a numbered task, such as a draw."""
    return np.random.default_rng([base_seed, *numbers])


def derive_seed(base_seed: int, *numbers: int) -> int:
    """Return a new base seed for a numbered part of the work, such as a subject."""
    sequence = np.random.SeedSequence(base_seed, spawn_key=numbers)
    return make_base_seed(np.random.default_rng(sequence))


@dataclass(frozen=True)
class Evaluator:
    """Computes the same coefficients on many graphs, and reports each kind of warning once."""

    wanted: Sequence[Coefficient]
    settings: Settings
    # Wraps the results and their total number, to show a progress bar.
    progress: Callable[[Iterator[Any], int], Iterator[Any]] | None = None
    _warnings: WarningLog = field(default_factory=WarningLog, init=False, compare=False)

    def values(self, graph: Graph | Route) -> Floats:
        """Return a row for each coefficient and a column for each node."""
        if isinstance(graph, Graph):
            graph = choose_route(graph, self.wanted, self.settings)
        return np.stack(local_values(graph, self.wanted, self.settings.undefined))

    @property
    def names(self) -> list[str]:
        return [coefficient.name for coefficient in self.wanted]

    @property
    def uses_weights(self) -> bool:
        """Whether any coefficient depends on more than the signs of the weights."""
        return any(coefficient.method.triangle is not sign for coefficient in self.wanted)

    def for_tasks(self, count: int) -> Evaluator:
        """Return the evaluator for one of `count` tasks, with its share of the threads."""
        return Evaluator(self.wanted, task_settings(self.settings, count))

    def map(
        self, task: Callable[[Evaluator, Any], Result], items: Sequence[Any]
    ) -> Iterator[Result]:
        """Yield `task(evaluator, item)` for each item in order, computed on the executor."""
        results = map_tasks(_run_task, (task, self.for_tasks(len(items))), items, self.settings)
        for result, captured in self.progress(results, len(items)) if self.progress else results:
            self._report(captured)
            yield result

    def run(self, task: Callable[[Evaluator], Result]) -> Result:
        """Run one task in this process, with all the threads."""
        with capture_warnings() as captured:
            result = task(self.for_tasks(1))
        self._report(captured)
        return result

    def _report(self, captured: list[CapturedWarning]) -> None:
        self._warnings.add(captured)
        self._warnings.emit()


def _run_task(
    shared: tuple[Callable[[Evaluator, Any], Any], Evaluator], item: Any
) -> tuple[Any, list[CapturedWarning]]:
    """Run on a worker, and send the warnings back with the result."""
    task, evaluator = shared
    with capture_warnings() as captured:
        return task(evaluator, item), captured
