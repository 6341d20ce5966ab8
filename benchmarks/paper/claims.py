"""What the experiments share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from wclust_core._model.definitions import get_coefficient

# The one seed of every experiment.
SEED = 0
WEIGHTED = ("continuous", "zhang", "onnela")
MAIN_METHODS = (*WEIGHTED, "barrat")


class Claim(NamedTuple):
    paper: str
    measured: str
    holds: bool


def column(method: str, mode: str = "total", measure: str = "clustering") -> str:
    return get_coefficient(measure, method, mode).name


def format_values(pairs: Iterable[tuple[str, float]], spec: str = ".0%") -> str:
    return ", ".join(f"{name} {value:{spec}}" for name, value in pairs)
