"""What a null model is given, and what it must do."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Floats
from ..._model.edges import Edges
from ..._model.graph import Graph
from ..._model.options import Settings
from ..diagnostics import Diagnostics
from ..evaluator import Evaluator


class Observed(NamedTuple):
    """The data, and how they were treated."""

    graph: Graph
    settings: Settings
    signed: Graph | None = None  # Uncut and with its signs, for a null that `needs_signs`.
    cut: bool = False


class Batch(NamedTuple):
    values: Floats  # By draw, coefficient and node.
    edges: list[Edges]
    swaps_accepted: float = math.nan


class NullModel(ABC):
    """Numbered draws. Each depends on the data, the root and its number, and nothing else."""

    def __init__(self, observed: Observed, base_seed: int) -> None:
        self.graph, self.base_seed = observed.graph, base_seed

    @abstractmethod
    def draw(self, number: int) -> Graph: ...

    def obstacle(self, found: Diagnostics, sees_weights: bool) -> str | None:
        """Say why the draws cannot differ from the data, if so, and name a null that can."""
        return None

    def doubt_fit(self, found: Diagnostics) -> None:  # noqa: B027
        """Warn if the draws miss what they should keep."""

    def prepare(self, evaluator: Evaluator) -> int:
        """Do once what all draws share, and return how many to make at a time."""
        return 1

    def observed_values(self, evaluator: Evaluator) -> Floats:
        return evaluator.values(self.graph)

    def batch(self, evaluator: Evaluator, numbers: range) -> Batch:
        graphs = [self.draw(number) for number in numbers]
        return Batch(np.stack([*map(evaluator.values, graphs)]), [each.edges() for each in graphs])
