"""The public functions that give one number for a whole graph."""

from __future__ import annotations

from typing import Any

import numpy as np
from typing_extensions import Unpack

from wclust_core._engine import (
    ClosureMethodName,
    ClosureMode,
    ClusteringMode,
    Coefficient,
    MethodName,
    Options,
    get_coefficient,
    measures,
    resolve_options,
)

from .dispatch import make_host


def average_clustering(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the mean of `clustering` over `nodes`, or over all nodes.

    With `undefined=nan`, the mean skips nodes that have no triplet and keeps true zeros.

    Parameters
    ----------
    G, nodes, weight, method, mode
        As for `clustering`.
    **options
        See `wclust.Options`.

    Returns
    -------
    float
        The mean, in which a node that is named twice counts once.

    Examples
    --------
    >>> import math, networkx as nx, wclust
    >>> G = nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (3, 4)])
    >>> round(wclust.average_clustering(G), 4)
    0.4667
    >>> round(wclust.average_clustering(G, undefined=math.nan), 4)
    0.5833
    """
    return _average(G, nodes, weight, get_coefficient("clustering", method, mode), options)


def average_closure(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: ClosureMethodName = "continuous",
    mode: ClosureMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the mean of `closure`, as `average_clustering` does for `clustering`.

    Parameters
    ----------
    G, nodes, weight, method, mode
        As for `closure`.
    **options
        See `wclust.Options`.

    Returns
    -------
    float
        The mean.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> wclust.average_closure(nx.complete_graph(4))
    1.0
    """
    return _average(G, nodes, weight, get_coefficient("closure", method, mode), options)


def global_clustering(
    G: Any,
    weight: Any = "weight",
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> float:
    """Return the sum of all `triangles` over the sum of all `triplets`.

    On an unweighted, undirected graph this is the transitivity.

    Parameters
    ----------
    G, weight, method, mode
        As for `clustering`.
    **options
        See `wclust.Options`.

    Returns
    -------
    float
        The ratio, or `undefined` if the graph has no triplet.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> wclust.global_clustering(nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3)]))
    0.6
    """
    wanted, settings = get_coefficient("clustering", method, mode), resolve_options(options)
    route = make_host(G).route(weight, [wanted], settings)
    return measures.global_value(route, wanted, settings.undefined)


def _average(graph: Any, nodes: Any, weight: Any, wanted: Coefficient, options: Options) -> float:
    host, settings = make_host(graph), resolve_options(options)
    chosen = host.select(nodes)
    route = host.route(weight, [wanted], settings)
    values = measures.local_value(route, wanted, settings.undefined)
    counted = values if chosen is None else values[np.unique(chosen)]
    return measures.average(counted, settings.undefined)
