"""All that is done to one subject, on whichever thread or worker it lands."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import (
    CapturedWarning,
    Coefficient,
    Floats,
    Graph,
    GraphInfo,
    InputError,
    Settings,
    capture_warnings,
    ensembles,
    format_choices,
    warn,
)

from ..._hosts.graph_host import GraphHost
from ..._hosts.host import Host
from ..._io.content import Stack
from ..._io.network_host import NetworkHost
from ..analyses.nulls import read_observed
from ..dispatch import make_host
from .curves import NULL, RATIO
from .subjects import Subject, is_path

_TIES_STREAM, _NULLS_STREAM = range(2)
# From this many cells in all a cohort's matrices, compiled kernels repay their loading.
_COMPILED_FROM = 5e7


@dataclass(frozen=True)
class Study:
    """What is done to every subject."""

    weight: Any
    wanted: list[Coefficient]
    settings: Settings
    read: Callable[[Any, Any], Any]
    densities: Sequence[float] | None = None
    ties: ensembles.Ties | None = None
    null: ensembles.NullName | None = None
    samples: int = 100
    base_seed: int = 0
    labels: Any = None  # A pandas index, for matrices whose nodes have no names.
    summarize: bool = False
    subjects: int = 1
    folder: str = ""  # Where relative paths start, if a worker may be elsewhere.

    @property
    def columns(self) -> list[str]:
        kinds = ("", NULL, RATIO) if self.null else ("",)
        return [each.name + kind for each in self.wanted for kind in kinds]


class SubjectSummary(NamedTuple):
    """A subject's whole network, before any cut."""

    whole_density: float
    mean_weight: float
    empty_nodes: int  # With no data or no edge.


class Outcome(NamedTuple):
    labels: Any
    values: Floats  # A row for each of the study's columns: all nodes, density by density.
    reached: list[float]
    info: GraphInfo
    guessed_direction: bool
    description: str
    doubts: list[CapturedWarning]
    summary: SubjectSummary | None


def outcome(study: Study, subject: Subject) -> Outcome:
    reached, summary = [], None
    with capture_warnings() as doubts, _opened(study, subject) as (host, weight):
        labels = _labels(host, study.labels)
        if study.subjects * len(study.densities or [1]) * len(labels) ** 2 >= _COMPILED_FROM:
            study = replace(study, settings=replace(study.settings, compiled=True))
        evaluator = ensembles.Evaluator(study.wanted, study.settings)
        if study.densities is None and study.null is None and not study.summarize:
            route = host.route(weight, study.wanted, study.settings)
            info, values = route.info, evaluator.values(route)
        else:
            graph, signed = _graphs(study, host, weight)
            info, summary = graph.info, _survey(graph) if study.summarize else None
            levels = []
            for cut, base_seed in _cuts(study, subject, graph):
                levels.append(_with_nulls(study, evaluator, cut, base_seed, signed))
                reached.append(cut.info.density)
            values = np.hstack(levels)
        description = host.describe(info, study.settings) if isinstance(host, NetworkHost) else ""
    return Outcome(labels, values, reached, info, _guesses(host), description, doubts, summary)


def largest_weight(study: Study, subject: Subject) -> float:
    # Any doubts come again in `outcome`.
    with capture_warnings(), _opened(study, subject) as (host, weight):
        return float(host.route(weight, study.wanted, study.settings).info.weight_range.largest)


@contextmanager
def _opened(study: Study, subject: Subject) -> Iterator[tuple[Host, Any]]:
    """Provide a subject's host and the name of its weights, and put its name on any error."""
    graph, weight = subject.graph, study.weight
    try:
        if is_path(graph):
            graph = study.read(os.path.join(study.folder, graph), weight)
            weight = None if weight is None else "weight"
        if isinstance(graph, Stack):
            raise InputError("This file is a whole cohort. Give it alone, or split it up.")
        yield make_host(graph), weight
    except (InputError, TypeError, OSError) as error:
        raise type(error)(f"Subject {subject.name!r}: {error}") from error


def _graphs(study: Study, host: Host, weight: Any) -> tuple[Graph, Graph | None]:
    """Return the graph, and for a null model that needs it, the same with its signs."""
    if study.null is None:
        return host.simple_graph(weight, study.settings, study.wanted), None
    observed = read_observed(study.null, host, weight, study.settings, study.wanted)
    return observed.graph, observed.signed


def _cuts(study: Study, subject: Subject, graph: Graph) -> Iterator[tuple[Graph, int]]:
    """Yield the graph at each density, with a root for its nulls that no other density moves."""
    base_seed = ensembles.derive_seed(study.base_seed, subject.position, _NULLS_STREAM)
    if study.densities is None:
        yield graph, base_seed
        return
    ties_root = ensembles.derive_seed(study.base_seed, subject.position, _TIES_STREAM)
    ranked = ensembles.DensityCutter(graph, study.ties, ties_root)
    for density in study.densities:
        cut = ranked.cut(density)
        yield cut, ensembles.derive_seed(base_seed, cut.info.edges)


def _with_nulls(
    study: Study, evaluator: ensembles.Evaluator, graph: Graph, base_seed: int, signed: Graph | None
) -> Floats:
    if study.null is None:
        return evaluator.values(graph)
    is_cut = study.densities is not None
    stats = ensembles.compare_with_null(
        graph, study.null, evaluator, study.samples, base_seed, signed, is_cut
    )
    stats.warn_of_undefined_ratios([each.name for each in study.wanted])
    observed, mean = stats.observed[:, :-1], stats.mean[:, :-1]
    together = np.stack([observed, mean, ensembles.ratio_to(observed, mean)], axis=1)
    return together.reshape(len(study.columns), graph.info.nodes)


def _survey(graph: Graph) -> SubjectSummary:
    weights = np.abs(graph.edges().floats)
    empty = np.count_nonzero(ensembles.degrees(graph) == 0)
    if not len(weights):
        warn(
            "no edges",
            "The network has no edge, yet its undefined values count as any subject's do. Check "
            "its data, or leave it out.",
        )
    return SubjectSummary(
        graph.info.density, float(weights.mean()) if len(weights) else 0.0, int(empty)
    )


def _labels(host: Host, given: Any) -> Any:
    own = host.index()
    if given is None or own.equals(given):
        return own
    numbered = own.tolist() == list(range(len(own)))
    if not (host.numbered if isinstance(host, NetworkHost) else numbered):
        raise InputError(
            f"Its nodes have names of their own ({format_choices(own[:3].tolist())}, ...), which a list "
            "of names cannot replace by position. Leave the list out."
        )
    if len(given) != len(own):
        raise InputError(
            f"It has {len(own):,} nodes, but {len(given):,} names were given. Give one for each "
            "row, in order, and no header."
        )
    return given


def _guesses(host: Host) -> bool:
    """Tell whether the direction comes from the entries, and not from a type or a file's word."""
    if isinstance(host, NetworkHost):
        return host.guesses_direction
    return not isinstance(host, GraphHost)
