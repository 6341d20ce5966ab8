"""The synthetic networks of Fardet and Levina (2021), and noise and nulls for any network."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from typing_extensions import Unpack

from wclust_core._engine import (
    Edges,
    Graph,
    InputError,
    Options,
    Settings,
    capture_warnings,
    check_integer,
    check_number,
    ensembles,
    resolve_options,
    unknown_choice_error,
    validate,
)

from ._api.analyses.nulls import read_observed
from ._api.analyses.results import Seed
from ._api.dispatch import make_host
from ._hosts.host import Host

__all__ = ["add_spurious_edges", "core_periphery", "randomized", "watts_strogatz"]


def core_periphery(*, outer_core: int = 10, periphery: int = 20, seed: Seed = None) -> Any:
    """Return the paper's core-periphery network, as a networkx DiGraph.

    Node 0 and the ring of outer-core nodes are joined both ways, with weights from 5 to 10.
    Each periphery node points to every other outer-core node, which answers half the time,
    and to 5% of the periphery, with weights from 0.05 to 0.5. The node attribute `role` is
    "central", "outer core" or "periphery".

    >>> from wclust.generators import core_periphery
    >>> len(core_periphery(seed=1))
    31
    """
    import networkx as nx

    rng = ensembles.make_rng(seed)
    core = range(1, 1 + check_integer("outer_core", outer_core, least=5))
    rim = range(core.stop, core.stop + check_integer("periphery", periphery, least=0))
    graph = nx.DiGraph()
    for role, nodes in (("central", [0]), ("outer core", core), ("periphery", rim)):
        graph.add_nodes_from(nodes, role=role)

    strong = [
        (node, core[(at + step) % len(core)]) for at, node in enumerate(core) for step in (1, 2)
    ]
    strong += [(0, node) for node in core]
    strong += [(v, u) for u, v in strong]
    weak = [(outer, node) for at, node in enumerate(core) for outer in rim[at % 2 :: 2]]
    weak += [(v, u) for u, v in weak if rng.random() < 0.5]
    weak += [(u, v) for u in rim for v in rim if u != v and rng.random() < 0.05]
    for pairs, low, high in ((strong, 5, 10), (weak, 0.05, 0.5)):
        graph.add_weighted_edges_from((u, v, rng.uniform(low, high)) for u, v in pairs)
    return graph


def watts_strogatz(n: int, k: int, p: float, *, reciprocity: float = 1.0, seed: Seed = None) -> Any:
    """Return a directed Watts-Strogatz network with unit weights, as a networkx DiGraph.

    On a ring, each node points to the next k / 2 nodes, and a share `reciprocity` of those
    arcs also run back: n k (1 + reciprocity) / 2 arcs in all. Each arc then gets a new target
    with probability `p`.

    >>> from wclust.generators import watts_strogatz
    >>> watts_strogatz(100, 4, 0.1, reciprocity=0.5, seed=1).number_of_edges()
    300
    """
    import networkx as nx

    n, k, rng = check_integer("n", n), check_integer("k", k, least=2), ensembles.make_rng(seed)
    if k % 2 or k >= n:
        raise InputError(f"`k` must be even and less than `n`, not {k}.")
    for name, share in (("p", p), ("reciprocity", reciprocity)):
        if not 0 <= check_number(name, share) <= 1:
            raise InputError(f"`{name}` must be from 0 to 1, not {share!r}.")
    ends = ensembles.ring_pairs(np.arange(n * k // 2), n, directed=False)
    arcs = list(zip(*(end.tolist() for end in ends), strict=True))
    arcs += [arcs[at][::-1] for at in rng.permutation(len(arcs))[: round(reciprocity * len(arcs))]]
    graph = nx.empty_graph(n, nx.DiGraph)
    graph.add_edges_from(arcs, weight=1.0)
    for at in np.flatnonzero(rng.random(len(arcs)) < p):
        source, target = arcs[at]
        if len(graph[source]) < n - 1:
            new = source
            while new == source or new in graph[source]:
                new = int(rng.integers(n))
            graph.remove_edge(source, target)
            graph.add_edge(source, new, weight=1.0)
    return graph


def add_spurious_edges(
    G: Any,
    count: int,
    weight: str = "weight",
    *,
    topology: Literal["random", "scale-free"] = "random",
    weights: Literal["equal", "exponential"] = "equal",
    mean_weight: float | None = None,
    seed: Seed = None,
    **options: Unpack[Options],
) -> Any:
    """Return a copy of a graph, in its own host, with `count` edges on pairs that had none.

    "random" noise falls evenly, and "scale-free" noise gathers on a few nodes. Its weights
    all equal `mean_weight`, by default a thousandth of the scale, or are exponential with that
    mean; with `negative="only"` they are negative. A pair with a missing weight gets no noise.
    The edges of an unweighted graph get the weight 1.

    >>> import networkx as nx
    >>> from wclust.generators import add_spurious_edges
    >>> add_spurious_edges(nx.cycle_graph(10), 5, seed=1).number_of_edges()
    15
    """
    count, rng, host = (
        check_integer("count", count, least=0),
        ensembles.make_rng(seed),
        make_host(G),
    )
    for name, value, choices in (
        ("topology", topology, ("random", "scale-free")),
        ("weights", weights, ("equal", "exponential")),
    ):
        if value not in choices:
            raise unknown_choice_error(f"value of `{name}`", value, choices)
    if not isinstance(weight, str):
        raise InputError("`weight` must be the name of the attribute that the new edges get.")
    settings = resolve_options(options)
    graph = host.simple_graph(weight, settings)
    mean = (
        graph.info.scale / 1000 if mean_weight is None else check_number("mean_weight", mean_weight)
    )
    if not 0 < mean < math.inf:
        raise InputError(f"`mean_weight` must be positive and finite, not {mean!r}.")
    own = _occupied(host, weight, settings)
    sources, targets = ensembles.free_pairs(own, count, topology == "scale-free", rng)
    values = np.full(count, mean) if weights == "equal" else rng.exponential(mean, count)
    return host.with_edges(sources, targets, _sign(settings) * values, weight, own.info.directed)


def randomized(
    G: Any,
    weight: Any = "weight",
    *,
    null: ensembles.NullName = "degrees",
    seed: Seed = None,
    **options: Unpack[Options],
) -> Any:
    """Return one null graph, in the host's own type, with the same nodes and their attributes.

    `null` is as in `wclust.null_test`, whose first draw this is for the same `seed`. It is a
    null of the graph as the options leave it: with no loops, parallel edges or dropped edges, and
    with no edge attribute but the weight. A table of edges gives a `Network`, which keeps its
    direction; its `edges` are the table.

    >>> import networkx as nx
    >>> from wclust.generators import randomized
    >>> G = nx.les_miserables_graph()
    >>> dict(randomized(G, seed=1).degree) == dict(G.degree)
    True
    """
    host, settings, base_seed = (
        make_host(G),
        resolve_options(options),
        ensembles.make_base_seed(seed),
    )
    edges = ensembles.null_graph(
        read_observed(null, host, weight, settings), null, base_seed
    ).edges()
    # Adding zero turns the gate's -0.0 into 0.0.
    weights: Any = _sign(settings) * edges.floats + 0.0
    if (weights == 1).all():
        source = host.source(*host.resolve(weight, settings))
        weights = None if isinstance(source, Edges) and source.weights is None else weights
    return host.rebuilt(edges.with_weights(weights), host.weight_name(weight))


def _sign(settings: Settings) -> float:
    """Return the sign that new weights need, to be edges when read with the same options."""
    return -1.0 if settings.negative == "only" else 1.0


def _occupied(host: Host, weight: str, settings: Settings) -> Graph:
    """Return the pairs that hold anything. What the options drop or merge is still in a copy."""
    weight, plain = host.resolve(weight, replace(settings, directed=None, max_weight=None))
    source, plain = host.source(weight, plain), replace(plain, negative="absolute")
    with capture_warnings():  # The options given have settled them, or raised them already.
        if isinstance(source, Edges) and source.directed is not None:
            return validate(replace(source, weights=None), plain)
        graph = validate(source, replace(plain, parallel="sum"))
        if settings.missing == "raise":
            return graph
        pattern = np.ma.filled(source != 0, True) if isinstance(source, np.ndarray) else source != 0
        return validate(pattern, replace(plain, directed=graph.info.directed))
