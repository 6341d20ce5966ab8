"""Plain facts about an admitted graph, and the pairs of nodes that it could join."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._model.arrays import Array, Floats
from .._model.definitions import get_coefficient
from .._model.errors import InputError
from .._model.graph import Graph
from .._model.options import Settings, resolve_options
from .._routes.choice import prepare_route
from .._routes.measures import numerators

# The exponent of the degree distribution of scale-free noise.
_DEGREE_EXPONENT = 2.5
_LARGEST_BATCH = 1 << 22


def degrees(graph: Graph, weights: Floats | None = None) -> Floats:
    """Sum weights over each node's edges, in and out; without weights, count them."""
    edges = graph.edges()
    counts = (np.bincount(end, weights, edges.size) for end in (edges.sources, edges.targets))
    return np.add(*counts, dtype=np.float64)


def mean_weights(graph: Graph) -> Floats:
    """Return each node's mean absolute weight, as a share of the scale; NaN with no edges."""
    with np.errstate(invalid="ignore"):
        return degrees(graph, np.abs(graph.edges().floats) / graph.info.scale) / degrees(graph)


def triangle_counts(graph: Graph, settings: Settings) -> Floats:
    """Count each node's triangles, ignoring direction and weight."""
    wanted = [get_coefficient("clustering", "binary", "total")]
    skeleton = replace(graph.edges(), weights=None, directed=False)
    plain = resolve_options({"threads": settings.threads, "executor": settings.executor})
    return numerators(prepare_route(skeleton, wanted, plain), wanted)[0]


def possible_edges(size: int, directed: bool) -> int:
    return size * (size - 1) // (1 if directed else 2)


def ring_pairs(numbers: Array, size: int, directed: bool) -> tuple[Array, Array]:
    """Return the pairs with these numbers, when all are numbered by distance on a ring."""
    turn, sources = np.divmod(numbers, size)
    steps = (turn // 2 + 1) * (1 - 2 * (turn % 2)) if directed else turn + 1
    return sources, (sources + steps) % size


def free_pairs(
    graph: Graph, count: int, scale_free: bool, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Draw distinct unjoined pairs, each end in proportion to a fixed fitness."""
    edges, size = graph.edges(), graph.info.nodes
    free = possible_edges(size, graph.info.directed) - graph.info.edges
    if count > free:
        raise InputError(f"Only {free:,} pairs have no edge, so `count` cannot be {count:,}.")
    fitness = (1.0 + rng.permutation(size)) ** (-1 / (_DEGREE_EXPONENT - 1) if scale_free else 0)
    taken = edges.pair_numbers()
    found, batch = np.empty(0, np.int64), 2 * count
    while len(found) < count:
        ends = rng.choice(size, (2, batch), p=fitness / fitness.sum())
        sources, targets = ends if graph.info.directed else np.sort(ends, axis=0)
        keys = (sources * size + targets)[sources != targets]
        keys = np.concatenate([found, keys[~np.isin(keys, taken)]])
        found = keys[np.sort(np.unique(keys, return_index=True)[1])]
        batch = min(2 * batch, max(count, _LARGEST_BATCH))
    return np.divmod(found[:count], max(size, 1))
