"""Estimate whether networkx or wclust would answer a call sooner.

Costs are in microseconds, with the kernels already loaded. They were fitted by least squares to
timings of random graphs with 10 to 20,000 nodes, and only their ratios matter. The benchmark's
`backend` section checks the choices they make.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple


class _Work(NamedTuple):
    """What networkx goes through for some nodes. It holds either counts or the cost of each."""

    nodes: float
    edges: float  # Those of each node, so an edge between two of the nodes counts twice.
    neighbour_edges: float  # Those of each neighbour, which it scans.


_NETWORKX_ARGUMENTS = ("G", "nodes", "weight", "count_zeros")
# By (directed, weighted).
_NETWORKX_COSTS = {
    (False, False): _Work(2.0, 1.6, 0.06),
    (True, False): _Work(2.0, 1.9, 0.12),
    (False, True): _Work(6.0, 2.0, 0.26),
    (True, True): _Work(15.0, 5.0, 0.6),
}
# `nx.triangles` has a quicker algorithm for all nodes at once.
_NETWORKX_ALL_TRIANGLES_COSTS = _Work(1.6, 0.24, 0.013)

# wclust always reads the whole graph. Weights are left out: both libraries read them all once.
_WCLUST_PER_CALL = 320.0
_WCLUST_PER_NODE = 0.45
_WCLUST_PER_EDGE_END = 0.08
# The core computes graphs up to this size as dense matrices. Importing the number would load
# NumPy, so a test keeps this copy in step.
SMALL_GRAPH_NODES = 500
_WCLUST_PER_CELL = 0.015

# Samples are small, so that deciding takes much less time than the call.
_SAMPLED_NODES = 16
_SAMPLED_NEIGHBOURS = 32


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Return True to take a call that comes by backend priority, or the reason to leave it."""
    if kwargs.keys() - set(_NETWORKX_ARGUMENTS):
        return True  # networkx itself does not know these keywords.
    arguments = dict(zip(_NETWORKX_ARGUMENTS, args, strict=False)) | kwargs
    graph, nodes = arguments["G"], arguments.get("nodes")
    if nodes is not None and nodes not in graph and not isinstance(nodes, Collection):
        return "the nodes come as an iterator, which counting would exhaust"

    if name == "triangles" and nodes is None:
        costs = _NETWORKX_ALL_TRIANGLES_COSTS
    else:
        costs = _NETWORKX_COSTS[graph.is_directed(), arguments.get("weight") is not None]
    work = _count_work(graph) if nodes is None else _sample_work(graph, nodes)
    networkx_cost = sum(cost * count for cost, count in zip(costs, work, strict=True))

    size = len(graph)
    wclust_cost = _WCLUST_PER_CALL + _WCLUST_PER_NODE * size
    if size <= SMALL_GRAPH_NODES:
        wclust_cost += _WCLUST_PER_CELL * size**2
    # Counting all edges takes a pass over the nodes, so do it only if it can change the answer.
    if wclust_cost < networkx_cost:
        edge_ends = work.edges if nodes is None else 2 * graph.number_of_edges()
        wclust_cost += _WCLUST_PER_EDGE_END * edge_ends
    if wclust_cost < networkx_cost:
        return True
    return "networkx is quicker for so little work"


def _count_work(graph: Any) -> _Work:
    degrees = [degree for _, degree in graph.degree]
    return _Work(len(degrees), sum(degrees), sum(degree * degree for degree in degrees))


def _sample_work(graph: Any, nbunch: Any) -> _Work:
    """Estimate the work for some nodes, from evenly spaced samples of them and their neighbours."""
    nodes = list(graph.nbunch_iter(nbunch))
    node_sample = nodes[:: 1 + len(nodes) // _SAMPLED_NODES]
    sides = (graph.succ, graph.pred) if graph.is_directed() else (graph.adj,)
    neighbours = [other for node in node_sample for side in sides for other in side[node]]
    if not neighbours:
        return _Work(len(nodes), 0, 0)
    neighbour_sample = neighbours[:: 1 + len(neighbours) // _SAMPLED_NEIGHBOURS]
    degrees = [degree for _, degree in graph.degree(neighbour_sample)]
    mean_degree = sum(degrees) / len(neighbour_sample)
    edges = len(neighbours) * len(nodes) // len(node_sample)
    return _Work(len(nodes), edges, int(edges * mean_degree))
