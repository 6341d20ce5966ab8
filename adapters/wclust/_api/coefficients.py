"""The public functions that give a coefficient for each node."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, overload

from typing_extensions import Unpack

from wclust_core._engine import (
    ClosureMethodName,
    ClosureMode,
    ClusteringMode,
    Coefficient,
    Floats,
    MethodName,
    Options,
    Route,
    get_coefficient,
    measures,
    resolve_options,
)

from .dispatch import make_host
from .signatures import ClosureOptions, ClusteringOptions, Igraph, Labelled, Matrix, Node, Nodes


@overload
def clustering(
    G: object, nodes: Node, weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> float: ...
@overload
def clustering(
    G: Igraph, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> list[float]: ...
@overload
def clustering(
    G: Matrix, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Floats: ...
@overload
def clustering(
    G: Labelled, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> dict[Any, float]: ...
@overload
def clustering(
    G: object, nodes: Any = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Any: ...
def clustering(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Any:
    """Return how far each node's pairs of edges close into triangles.

    With weights divided by the largest, the default is the continuous coefficient of
    Fardet and Levina (2021), summed over the pairs j, k of neighbours of node i::

        sum of (w_ij w_ik w_jk)^(2/3)  /  sum of (w_ij w_ik)^(1/2)

    Loops are ignored, and a node with no pair of neighbours gets `undefined`, by default 0.

    Parameters
    ----------
    G : graph
        A networkx, igraph or graph-tool graph; a square SciPy, NumPy, Dask or pandas matrix;
        a pandas, Polars or Arrow table whose columns name its edges' ends; or a `Network`.
    nodes : node or iterable of nodes, optional
        The nodes to report. Their values still depend on the whole graph.
    weight : str or None
        The edge attribute with the weights; None gives every edge the weight 1. networkx
        also takes a function of (u, v, data), igraph a sequence, graph-tool a property map.
    method : str
        The definition, by its name in the manual's table of methods.
    mode : str
        The directed motif, likewise. On an undirected graph all give the same values.
    **options
        See `wclust.Options`.

    Returns
    -------
    float or container
        A float for one node. Otherwise a dict for networkx, a table or a `Network`, a list for
        igraph, a vertex property map for graph-tool, an array or a Series for a matrix.

    Raises
    ------
    InputError
        If the graph, a node or an option cannot be used. The message gives cause and remedy.

    Warns
    -----
    InputWarning
        If the input may not mean what was taken from it.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([(0, 1, 8), (0, 2, 4), (1, 2, 2), (0, 3, 1)])
    >>> round(wclust.clustering(G, 0), 4)
    0.1907
    >>> wclust.clustering(G, [1, 2], method="zhang")
    {1: 0.5, 2: 1.0}
    """
    wanted = get_coefficient("clustering", method, mode)
    return per_node(measures.local_value, G, nodes, weight, wanted, options)


@overload
def closure(
    G: object, nodes: Node, weight: Any = ..., **options: Unpack[ClosureOptions]
) -> float: ...
@overload
def closure(
    G: Igraph, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClosureOptions]
) -> list[float]: ...
@overload
def closure(
    G: Matrix, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClosureOptions]
) -> Floats: ...
@overload
def closure(
    G: Labelled, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClosureOptions]
) -> dict[Any, float]: ...
@overload
def closure(
    G: object, nodes: Any = ..., weight: Any = ..., **options: Unpack[ClosureOptions]
) -> Any: ...
def closure(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: ClosureMethodName = "continuous",
    mode: ClosureMode = "total",
    **options: Unpack[Options],
) -> Any:
    """Return how far the two-step walks from each node close into triangles.

    The default (Fardet and Levina 2021) sums over the walks i, j, k with k other than i::

        sum of (w_ij w_jk w_ki)^(2/3)  /  sum of (w_ij w_jk)^(1/2)

    Parameters
    ----------
    G, nodes, weight
        As for `clustering`.
    method : str
        The definition. Not every method of `clustering` defines closure.
    mode : str
        The directed motif, of those in Yin, Benson and Ugander (2020).
    **options
        See `wclust.Options`.

    Returns
    -------
    float or container
        As for `clustering`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> wclust.closure(nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3)]), [0, 3])
    {0: 1.0, 3: 0.0}
    """
    wanted = get_coefficient("closure", method, mode)
    return per_node(measures.local_value, G, nodes, weight, wanted, options)


def per_node(
    quantity: Callable[[Route, Coefficient, float], Floats],
    graph: Any,
    nodes: Any,
    weight: Any,
    wanted: Coefficient,
    options: Options,
) -> Any:
    host, settings = make_host(graph), resolve_options(options)
    chosen = host.select(nodes)
    values = quantity(host.route(weight, [wanted], settings), wanted, settings.undefined)
    if isinstance(chosen, int):
        return float(values[chosen])
    return host.wrap(values if chosen is None else values[chosen], chosen)
