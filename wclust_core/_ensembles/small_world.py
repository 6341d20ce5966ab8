"""Where a graph lies between a lattice and a random graph, in clustering and in path length."""

from __future__ import annotations

import math
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from .._model.arrays import Floats
from .._model.edges import Edges
from .._model.errors import format_choices
from .._model.graph import Graph, make_graph
from .._model.warnings import warn
from .._routes.measures import average
from .diagnostics import Diagnostics, departure
from .evaluator import Evaluator, make_stream_rng
from .nulls import Observed, get_null
from .paths import largest_component, mean_length
from .running_stats import NOISE, RunningStats, ratio_to
from .sampling import doubt_null
from .structure import possible_edges, ring_pairs

# Nulls that differ by less than this share leave nothing to measure a graph against.
_INDISTINCT = 1e-9
# The noise of the nulls is judged from at least this many draws of each.
_FEWEST_FOR_NOISE = 5


def compute_small_world_propensity(
    whole: Graph, evaluator: Evaluator, samples: int, base_seed: int
) -> dict[str, Any]:
    """Return the columns of Muldoon, Bridgeford and Bassett's measure."""
    graph, draws = largest_component(whole), max(samples, _FEWEST_FOR_NOISE)
    observed, *nulls = evaluator.map(partial(_dealt, graph, base_seed), range(1 + 2 * draws))
    lattices, randoms = np.array(nulls[0::2]), np.array(nulls[1::2])
    lattice, random = lattices[:samples].mean(axis=0), randoms[:samples].mean(axis=0)
    error = np.sqrt((lattices.var(axis=0, ddof=1) + randoms.var(axis=0, ddof=1)) / samples)
    distinct = lattice - random > np.maximum(NOISE * error, _INDISTINCT * np.abs(lattice))
    if not distinct.all():
        names = [*(each.name for each in evaluator.wanted), "length"]
        warn(
            "indistinct nulls",
            f"In {format_choices(compress(names, ~distinct))}, the lattice does not "
            "exceed the random graph by more than their noise, so the propensity is NaN. Raise "
            "`samples`; or, if the graph is dense or signed, cut its weak and negative edges.",
        )
    span = np.where(distinct, lattice - random, np.nan)
    clustering_gap = np.clip((lattice - observed) / span, 0, 1)[:-1]
    length_gap = np.clip((observed - random) / span, 0, 1)[-1]
    table = {
        "propensity": 1 - np.sqrt((clustering_gap**2 + length_gap**2) / 2),
        "clustering_gap": clustering_gap,
        "length_gap": length_gap,
    }
    for suffix, values in (("", observed), ("_lattice", lattice), ("_random", random)):
        table |= {"clustering" + suffix: values[:-1], "length" + suffix: values[-1]}
    return {**table, "nodes": graph.info.nodes}


def compute_small_world_index(
    whole: Graph, null: str, evaluator: Evaluator, samples: int, base_seed: int
) -> dict[str, Any]:
    """Return the columns of Humphries and Gurney's sigma, and of Telesford et al.'s omega."""
    graph = largest_component(whole)
    model: Any = get_null(null).of(Observed(graph, evaluator.settings), base_seed)
    observed = evaluator.once(partial(_measured, graph, rng=make_stream_rng(base_seed, 0, 1)))
    stats = RunningStats(observed[:, np.newaxis], graph.info.weight_range.signed)
    lattice = np.zeros(len(evaluator.wanted))
    for random, ordered, moved in evaluator.map(partial(_swapped, model), range(samples)):
        stats.add(random[np.newaxis, :, np.newaxis])
        lattice, stats.found = lattice + ordered / samples, Diagnostics(math.nan, *moved)
    doubt_null(model, null, stats.found, evaluator.sees_weights)
    if model.rigid and not model.obstacle(stats.found, evaluator.sees_weights):
        warn(
            "no lattice",
            "These degrees allow few swaps or none, so there is no lattice and omega is NaN. For "
            "omega, cut the weak edges first.",
        )
    stats.warn_of_undefined_ratios([*(each.name for each in evaluator.wanted), "length"])
    random = stats.mean[:, 0]
    gamma, length_ratio = ratio_to(observed, random)[:-1], observed[-1] / random[-1]
    return {
        "gamma": gamma,
        "lambda": length_ratio,
        "sigma": gamma / length_ratio,
        "omega": 1 / length_ratio - ratio_to(observed[:-1], lattice),
        "clustering": observed[:-1],
        "length": observed[-1],
        "clustering_random": random[:-1],
        "length_random": random[-1],
        "clustering_lattice": lattice,
        "nodes": graph.info.nodes,
    }


def _clusterings(graph: Graph, evaluator: Evaluator) -> Floats:
    return np.array(
        [average(each, evaluator.settings.undefined) for each in evaluator.values(graph)]
    )


def _measured(graph: Graph, evaluator: Evaluator, rng: np.random.Generator) -> Floats:
    """Return the mean clusterings, then the length."""
    return np.append(_clusterings(graph, evaluator), mean_length(graph, rng))


def _swapped(model: Any, evaluator: Evaluator, number: int) -> tuple[Floats, Floats, Any]:
    """Measure one null and one lattice with the graph's degrees."""
    from .nulls.lattice import lattice_of  # Loads numba.

    # Paths start from the same nodes in every graph, so that their choice cancels in a ratio.
    null = model.draw(number)
    random = _measured(null, evaluator, make_stream_rng(model.base_seed, 0, 1))
    lattice = np.full(len(evaluator.wanted), math.nan)
    if not model.rigid:
        lattice = _clusterings(
            lattice_of(model, make_stream_rng(model.base_seed, number, 2)), evaluator
        )
    return random, lattice, departure(model.graph, null.edges())


def _dealt(graph: Graph, base_seed: int, evaluator: Evaluator, draw: int) -> Floats:
    """Measure the graph, or its weights dealt to a lattice or to any pairs."""
    rng, size, directed = make_stream_rng(base_seed, draw), graph.info.nodes, graph.info.directed
    if draw:
        weights, possible = graph.edges().floats, possible_edges(size, directed)
        if draw % 2:
            weights, numbers = rng.permutation(weights), _nearest(size, directed, len(weights), rng)
            weights = weights[np.argsort(-np.abs(weights), kind="stable")]
        else:
            numbers = rng.choice(possible, len(weights), replace=False)
        ends = ring_pairs(numbers, size, directed)
        graph = make_graph(Edges(size, *ends, weights, directed), graph.info)
    return _measured(graph, evaluator, rng)


def _nearest(size: int, directed: bool, count: int, rng: np.random.Generator) -> Any:
    """Number the nearest pairs on a ring, by distance and at random within one distance.

    As in Muldoon's code, a last distance that is not filled goes to consecutive nodes.
    """
    per_ring = size * (1 + directed)
    numbers = np.arange(min(math.ceil(count / per_ring) * per_ring, possible_edges(size, directed)))
    sources, targets = ring_pairs(numbers, size, directed)
    first_node = np.where(numbers % per_ring < size, sources, targets)
    numbers = rng.permutation(np.lexsort((first_node, numbers // per_ring))[:count])
    return numbers[np.argsort(numbers // per_ring, kind="stable")]
