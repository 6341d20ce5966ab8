"""Measuring many graphs, with draws that do not depend on where or when they are made."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._model.arrays import Floats
from .._model.definitions import Coefficient
from .._model.factors import sign
from .._model.graph import Graph
from .._model.options import Settings, check_integer
from .._model.warnings import CapturedWarning, capture_warnings, warn
from .._routes.choice import choose_route
from .._routes.measures import local_values
from .._routes.protocol import Route
from .._runtime.executors import map_tasks, task_settings

Result = TypeVar("Result")
Seed: TypeAlias = "int | np.random.Generator | None"


def make_rng(seed: Seed) -> np.random.Generator:
    if seed is not None and not isinstance(seed, np.random.Generator):
        check_integer("seed", seed, least=0)
    return np.random.default_rng(seed)


def make_base_seed(seed: Seed) -> int:
    return int(make_rng(seed).integers(2**63))


def make_stream_rng(base_seed: int, *numbers: int) -> np.random.Generator:
    return np.random.default_rng([base_seed, *numbers])


def derive_seed(base_seed: int, *numbers: int) -> int:
    """Return the root for a numbered part of the work, such as a subject."""
    return make_base_seed(
        np.random.default_rng(np.random.SeedSequence(base_seed, spawn_key=numbers))
    )


@dataclass(frozen=True)
class Evaluator:
    """What to measure, with what means, and who is shown the results and their number."""

    wanted: Sequence[Coefficient]
    settings: Settings
    watch: Callable[[Iterator[Any], int], Iterator[Any]] | None = None
    _voiced: set[str] = field(default_factory=set, init=False, compare=False)

    def values(self, graph: Graph | Route) -> Floats:
        """Return a row for each coefficient and a column for each node."""
        if isinstance(graph, Graph):
            graph = choose_route(graph, self.wanted, self.settings)
        return np.stack(local_values(graph, self.wanted, self.settings.undefined))

    @property
    def sees_weights(self) -> bool:
        return any(each.method.triangle is not sign for each in self.wanted)

    def within(self, tasks: int) -> Evaluator:
        return Evaluator(self.wanted, task_settings(self.settings, tasks))

    def map(
        self, task: Callable[[Evaluator, Any], Result], items: Sequence[Any]
    ) -> Iterator[Result]:
        """Yield `task(meter, item)` in order, from any executor, and voice each doubt once."""
        results = map_tasks(_run, (task, self.within(len(items))), items, self.settings)
        for result, doubts in self.watch(results, len(items)) if self.watch else results:
            self._voice(doubts)
            yield result

    def once(self, task: Callable[[Evaluator], Result]) -> Result:
        """Run one task here, with all the threads. Its doubts count with those of `map`."""
        with capture_warnings() as doubts:
            result = task(self.within(1))
        self._voice(doubts)
        return result

    def _voice(self, doubts: list[CapturedWarning]) -> None:
        for each in doubts:
            if each.kind not in self._voiced:
                self._voiced.add(each.kind)
                warn(*each)


def _run(shared: tuple[Callable[[Evaluator, Any], Any], Evaluator], item: Any) -> Any:
    with capture_warnings() as doubts:
        return shared[0](shared[1], item), doubts
