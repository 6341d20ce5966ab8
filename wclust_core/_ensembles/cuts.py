"""Cutting a graph's edges: to a density, or at a threshold."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from .._model.arrays import Floats
from .._model.edges import Edges
from .._model.errors import InputError, unknown_choice_error
from .._model.graph import Graph, GraphInfo, make_graph
from .._model.options import Settings, check_number
from .._model.warnings import capture_warnings, warn
from .._validation import validate
from .evaluator import make_stream_rng
from .structure import possible_edges

Ties = Literal["keep", "random"]
# The shares of edges that the default cuts aim to keep.
_SHARES = np.arange(10, 0, -1) / 10
# Rounded weights tie now and then. This share of extra edges passes without a warning.
_OVERSHOOT = 0.01


def check_ties(ties: Ties | None) -> Ties | None:
    if ties is not None and ties not in get_args(Ties):
        raise unknown_choice_error("value of `ties`", ties, get_args(Ties))
    return ties


def check_numbers(values: Any, name: str) -> list[float]:
    """Return the distinct numbers in one or many, in their order."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    asked = list(dict.fromkeys(check_number(name, each) for each in (values if many else [values])))
    if not asked or any(map(math.isnan, asked)):
        raise InputError(f"`{name}` must hold at least one number, and no NaN.")
    return asked


def check_densities(values: Any, name: str = "densities") -> list[float]:
    asked = check_numbers(values, name)
    if not all(0 <= each <= 1 for each in asked):
        raise InputError(f"A density in `{name}` is a share of the possible edges, from 0 to 1.")
    return asked


class DensityCutter:
    """A graph's edges from the strongest down, for nested cuts on the whole graph's scale."""

    def __init__(self, graph: Graph, ties: Ties | None, base_seed: int) -> None:
        self.info, self.edges, self.ties = graph.info, graph.edges(), ties
        self.possible = possible_edges(self.info.nodes, self.info.directed)
        sizes = np.abs(self.edges.floats)
        if ties == "random":
            order = make_stream_rng(base_seed, 0, 1).permutation(len(sizes))
            self.scores = np.empty(len(sizes))
            self.scores[order[np.argsort(sizes[order], kind="stable")]] = np.arange(len(sizes))
        else:
            self.scores = sizes
        self.ascending = np.sort(self.scores)

    def default_densities(self) -> list[float]:
        return check_densities(_SHARES * self.info.edges / max(self.possible, 1))

    def strongest(self, count: int) -> Graph:
        least = _threshold_keeping(self.ascending, count, below=False)
        return make_graph(self.edges.only(self.scores >= least), self.info)

    def cut(self, density: float) -> Graph:
        """Keep this share of the possible edges, and warn if that cannot be done."""
        count = round(density * self.possible)
        graph = self.strongest(count)
        reached = f"The density {density:.3g} is not reached"
        if graph.info.edges < count:
            warn(
                "density",
                f"{reached}: all {graph.info.edges:,} edges make only {graph.info.density:.3g}, "
                "so this and any higher density repeat the whole graph. Ask for lower ones, and "
                "see the column density_reached.",
            )
        elif self.ties is None and graph.info.edges > (1 + _OVERSHOOT) * count:
            warn(
                "ties",
                f"{reached}: edges that tie at the cut raise it to {graph.info.density:.3g}. Use "
                '`ties="random"` for the exact count, or `ties="keep"` to accept them.',
            )
        return graph


@dataclass(frozen=True)
class ThresholdCutter:
    """Edges to cut at thresholds. With `settings`, they are yet to pass the gate."""

    edges: Edges
    scores: Floats
    below: bool
    whole: GraphInfo
    settings: Settings | None = None
    weighted: bool = True

    def default_thresholds(self) -> list[float]:
        scores = np.sort(self.scores[self.edges.sources != self.edges.targets])
        cuts = (
            _threshold_keeping(scores, round(each * len(scores)), self.below) for each in _SHARES
        )
        return list(dict.fromkeys(cuts))

    def cut(self, threshold: float) -> Graph:
        edges = self.edges.only(self.scores < threshold if self.below else self.scores >= threshold)
        if self.settings is None:
            return make_graph(edges, self.whole)
        with capture_warnings():  # The whole graph has raised them.
            graph = validate(edges, replace(self.settings, max_weight=None), weighted=self.weighted)
        # A merged weight can grow when a part of it is cut.
        weight_range = graph.info.weight_range
        scale = max(self.whole.scale, weight_range.largest)
        return make_graph(
            graph.edges(), replace(self.whole, scale=scale, weight_range=weight_range)
        )


def _threshold_keeping(ascending: Floats, count: int, below: bool) -> float:
    count = min(count, len(ascending))
    if below:
        return float(ascending[count]) if count < len(ascending) else math.inf
    return float(ascending[-count]) if count else math.inf
