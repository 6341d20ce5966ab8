"""networkx's functions on our kernels, by networkx's rules unless a keyword says otherwise.

Raising NotImplementedError declines a call. Under priority, networkx then runs it itself.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from wclust_core._engine import (
    Array,
    Edges,
    Floats,
    as_floats,
    average,
    denominators,
    edge_values,
    get_coefficient,
    numerators,
    prepare_route,
    resolve_options,
    validate,
)

from .._hosts.networkx import NetworkxHost
from . import coefficients

_PYTHON_NUMBERS = (int, float, bool)
# networkx multiplies three scaled weights, which leaves float64 beyond this ratio.
_WIDEST_RATIO = 1e100
# A signed sum this much smaller than its terms may or may not round to zero in networkx.
_CANCELLED = 1e-11


def clustering(G: Any, nodes: Any = None, weight: Any = None, **keywords: Any) -> Any:
    if keywords:
        return coefficients.clustering(G, nodes, weight, **_configured(keywords))
    return _own_clustering(G, nodes, weight, exact_zeros=False)


def average_clustering(
    G: Any, nodes: Any = None, weight: Any = None, count_zeros: bool = True, **keywords: Any
) -> float:
    if keywords:
        found = clustering(G, [nodes] if nodes in G else nodes, weight, **keywords)
    else:
        found = _own_clustering(G, nodes, weight, exact_zeros=not count_zeros)
    values = [value for value in found.values() if count_zeros or value != 0]
    if keywords:
        return average(np.array(values), keywords.get("undefined", 0.0))
    return float(sum(values) / len(values))


def triangles(G: Any, nodes: Any = None) -> Any:
    if nodes is not None:
        _refuse_multigraph(G)
    host = NetworkxHost(G)
    counts = _sums(host, None, parts=[numerators])[0]
    return _for_nodes(host, nodes, counts.astype(np.int64).tolist())


def transitivity(G: Any) -> float:
    _refuse_multigraph(G)
    closed, possible = (float(part.sum()) for part in _sums(NetworkxHost(G), None, "fan-out"))
    return closed / possible if closed else 0


def generalized_degree(G: Any, nodes: Any = None) -> Any:
    _refuse_multigraph(G)
    host, settings = NetworkxHost(G), resolve_options(_configured({}))
    graph = validate(host.source(None, settings), settings, host.name, False)
    edges = graph.edges()
    triangles = edge_values(graph, ["binary"], settings)["triangles_binary"].astype(np.int64)
    # No edge has as many triangles as there are nodes, so a key holds a node and a number.
    keys = np.stack([edges.sources, edges.targets]).astype(np.int64) * host.size + triangles
    keys, counts = np.unique(keys, return_counts=True)
    owners, numbers = np.divmod(keys, max(host.size, 1))
    counters: list[Counter[int]] = [Counter() for _ in host.labels]
    for at, number, count in zip(owners.tolist(), numbers.tolist(), counts.tolist(), strict=True):
        counters[at][number] = count
    return _for_nodes(host, nodes, counters)


def _configured(keywords: dict[str, Any]) -> dict[str, Any]:
    return {"threads": nx.config.backends.wclust.threads, **keywords}


def _own_clustering(G: Any, nodes: Any, weight: Any, exact_zeros: bool) -> Any:
    _refuse_multigraph(G)
    host = NetworkxHost(G)
    weights, scale = _weights_and_scale(host, weight)
    if scale == 0:
        return _with_zero_scale(host, nodes)
    closed, possible = _sums(host, weights)
    if weights is not None:
        sizes = np.abs(weights[host.ends[0] != host.ends[1]])
        if exact_zeros and (weights < 0).any() and not np.isin(sizes, (0, abs(scale))).all():
            (terms,) = _sums(host, np.abs(weights), parts=[numerators])
            if (np.abs(closed) < _CANCELLED * terms).any():
                raise NotImplementedError("Only networkx knows which of its sums cancel to zero.")
        # Each term has degree one in the weights, so it moves to networkx's scale by a factor.
        closed = closed * (sizes.max(initial=0.0) / scale)
    pairs = zip(closed.tolist(), possible.tolist(), strict=True)
    return _for_nodes(host, nodes, [top / bottom if top else 0 for top, bottom in pairs])


def _weights_and_scale(host: NetworkxHost, weight: Any) -> tuple[Floats | None, float]:
    """Read weights as networkx does: 1 if missing, and scaled by the signed top, loops too."""
    values = [] if weight is None else host.attribute(weight, missing=1)
    if not len(values):
        return None, 1.0
    kinds = set(map(type, values))
    if not all(
        kind in (*_PYTHON_NUMBERS, np.float64) or issubclass(kind, np.integer) for kind in kinds
    ):
        raise NotImplementedError("networkx would compute with these weights in their own type.")
    weights = as_floats(values)
    if not np.isfinite(weights).all():
        raise NotImplementedError("networkx's answer for weights that are not finite is its own.")
    scale = float(weights.max())
    sizes = np.abs(weights[weights != 0])
    if scale == 0:
        if not kinds <= set(_PYTHON_NUMBERS):
            raise NotImplementedError("networkx would divide NumPy weights by zero.")
    elif max(float(sizes.max()) / abs(scale), abs(scale) / float(sizes.min())) > _WIDEST_RATIO:
        raise NotImplementedError("networkx's products of these weights overflow or underflow.")
    return weights, scale


def _with_zero_scale(host: NetworkxHost, nodes: Any) -> Any:
    """networkx divides by the scale for each edge of a node, or if directed for each triangle."""
    divides: Array = np.zeros(len(host.labels), dtype=int)
    if host.is_directed():
        divides = (_sums(host, None, parts=[numerators])[0] > 0).astype(int)
    else:
        divides[np.stack(host.ends)[:, host.ends[0] != host.ends[1]]] = 1
    result = _for_nodes(host, nodes, divides.tolist())
    if any(result.values()) if isinstance(result, dict) else result:
        raise ZeroDivisionError("division by zero: the largest weight is 0")
    return result


def _sums(
    host: NetworkxHost,
    weights: Floats | None,
    mode: str = "total",
    parts: list[Callable[..., list[Floats]]] | None = None,
) -> list[Floats]:
    wanted = [get_coefficient("clustering", "binary" if weights is None else "onnela", mode)]
    edges = Edges(len(host.labels), *host.ends, weights, host.is_directed())
    options = {} if weights is None else {"negative": "signed"}
    route = prepare_route(edges, wanted, resolve_options(_configured(options)))
    return [part(route, wanted)[0] for part in parts or (numerators, denominators)]


def _for_nodes(host: NetworkxHost, nodes: Any, values: list[Any]) -> Any:
    """Choose nodes as networkx does, which drops unknown ones from a list."""
    by_node = dict(zip(host.labels, values, strict=True))
    if nodes is None:
        return by_node
    if nodes in host.graph:
        return by_node[nodes]
    return {node: by_node[node] for node in host.graph.nbunch_iter(nodes)}


def _refuse_multigraph(G: Any) -> None:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
