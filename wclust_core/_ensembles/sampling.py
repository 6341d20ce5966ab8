"""A graph's coefficients against those of its nulls."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from .._model.arrays import Array, Floats
from .._model.edges import Edges
from .._model.graph import Graph
from .._model.warnings import warn
from .diagnostics import EXAMINED_EDGES, Diagnostics, departure
from .evaluator import Evaluator
from .nulls import NullModel, Observed, get_null
from .running_stats import RunningStats

_Departures = list[tuple[float, float, float]]


def compare_with_null(
    graph: Graph,
    null: str,
    evaluator: Evaluator,
    samples: int,
    base_seed: int,
    signed: Graph | None = None,
    cut: bool = False,
) -> RunningStats:
    """Draw and measure nulls. `signed` and `cut` are as in `Observed`."""
    inner = evaluator.within(samples)
    model = get_null(null).of(Observed(graph, inner.settings, signed, cut), base_seed)
    height = model.prepare(inner)
    batches = [range(at, min(at + height, samples)) for at in range(0, samples, height)]
    stats = RunningStats(evaluator.once(model.observed_values), graph.info.weight_range.signed)
    departures, accepted = [], 0.0
    for values, examined, share in evaluator.map(partial(_batch, model), batches):
        stats.add(values)
        departures += examined
        accepted += share * len(values) / samples
    stats.found = _diagnostics(departures, accepted)
    doubt_null(model, null, stats.found, evaluator.sees_weights)
    return stats


def compare_with_graphs(
    graph: Graph, nulls: Iterable[tuple[Graph, Array]], evaluator: Evaluator
) -> RunningStats:
    """Measure given nulls, one at a time. Each comes with its nodes' positions in `graph`."""
    stats, departures = (
        RunningStats(
            evaluator.once(partial(Evaluator.values, graph=graph)), graph.info.weight_range.signed
        ),
        [],
    )
    for number, (null, places) in enumerate(nulls):
        values = evaluator.once(partial(Evaluator.values, graph=null))[:, np.argsort(places)]
        if graph.info.unobserved is not None:
            values[:, graph.info.unobserved] = np.nan
        stats.add(values[np.newaxis])
        if _is_examined(graph, number):
            edges = null.unsorted_edges()
            ends = places[edges.sources], places[edges.targets]
            departures.append(
                departure(graph, Edges(edges.size, *ends, edges.weights, edges.directed))
            )
    stats.found = _diagnostics(departures)
    return stats


def null_graph(observed: Observed, null: str, base_seed: int) -> Graph:
    """Return the first graph that `against_null` would measure."""
    model = get_null(null).of(observed, base_seed)
    graph = model.draw(0)
    doubt_null(model, null, _diagnostics([departure(observed.graph, graph.edges())]), True)
    return graph


def doubt_null(model: NullModel, null: str, found: Diagnostics, sees_weights: bool) -> None:
    obstacle = model.graph.info.edges and model.obstacle(found, sees_weights)
    if obstacle:
        warn("stuck null", f"The null {null!r} can hardly differ from the data: {obstacle}.")
    model.doubt_fit(found)


def _batch(
    model: NullModel, evaluator: Evaluator, numbers: range
) -> tuple[Floats, _Departures, float]:
    values, drawn, accepted = model.batch(evaluator, numbers)
    departures = [
        departure(model.graph, edges)
        for edges, number in zip(drawn, numbers, strict=True)
        if _is_examined(model.graph, number)
    ]
    return values, departures, accepted


def _is_examined(graph: Graph, number: int) -> bool:
    return number * max(graph.info.edges, EXAMINED_EDGES // 16) < EXAMINED_EDGES


def _diagnostics(departures: _Departures, accepted: float = np.nan) -> Diagnostics:
    return Diagnostics(accepted, *(np.mean(departures, axis=0).tolist() if departures else ()))
