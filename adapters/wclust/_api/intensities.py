"""The public functions that give clustering's numerator and denominator."""

from __future__ import annotations

from typing import Any, overload

from typing_extensions import Unpack

from wclust_core._engine import (
    ClusteringMode,
    Floats,
    MethodName,
    Options,
    get_coefficient,
    measures,
)

from .coefficients import per_node
from .signatures import ClusteringOptions, Igraph, Labelled, Matrix, Node, Nodes


@overload
def triangles(
    G: object, nodes: Node, weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> float: ...
@overload
def triangles(
    G: Igraph, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> list[float]: ...
@overload
def triangles(
    G: Matrix, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Floats: ...
@overload
def triangles(
    G: Labelled, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> dict[Any, float]: ...
@overload
def triangles(
    G: object, nodes: Any = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Any: ...
def triangles(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Any:
    """Return each node's triangle intensity, the numerator of `clustering`.

    It is halved on an undirected graph, so that the binary one is the count of triangles.

    Parameters
    ----------
    G, nodes, weight, method, mode
        As for `clustering`.
    **options
        See `wclust.Options`.

    Returns
    -------
    float or container
        As for `clustering`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> wclust.triangles(nx.complete_graph(4), 0)
    3.0
    """
    wanted = get_coefficient("clustering", method, mode)
    return per_node(measures.triangle_intensity, G, nodes, weight, wanted, options)


@overload
def triplets(
    G: object, nodes: Node, weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> float: ...
@overload
def triplets(
    G: Igraph, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> list[float]: ...
@overload
def triplets(
    G: Matrix, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Floats: ...
@overload
def triplets(
    G: Labelled, nodes: Nodes = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> dict[Any, float]: ...
@overload
def triplets(
    G: object, nodes: Any = ..., weight: Any = ..., **options: Unpack[ClusteringOptions]
) -> Any: ...
def triplets(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    method: MethodName = "continuous",
    mode: ClusteringMode = "total",
    **options: Unpack[Options],
) -> Any:
    """Return each node's triplet intensity, the denominator of `clustering`.

    It is halved on an undirected graph, so that the binary one counts pairs of neighbours.

    Parameters
    ----------
    G, nodes, weight, method, mode
        As for `clustering`.
    **options
        See `wclust.Options`.

    Returns
    -------
    float or container
        As for `clustering`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> wclust.triplets(nx.star_graph(4), 0)
    6.0
    """
    wanted = get_coefficient("clustering", method, mode)
    return per_node(measures.triplet_intensity, G, nodes, weight, wanted, options)
