"""The choice of adapter for an argument. A new host is one file and one row below."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from typing import Any

from wclust_core._engine import Array, Coefficient, Route, Settings, is_matrix

from .._hosts.host import Host
from .._hosts.matrix import MatrixHost
from .._io.frames import is_edge_table, is_table
from .._io.network import Network
from .._io.network_host import NetworkHost
from .._io.partitioned import is_dask_frame, refuse_in_parts

# Each graph library, whose class is called Graph, with our module and adapter for it.
_GRAPH_LIBRARIES = {
    "networkx": ("_hosts.networkx", "NetworkxHost"),
    "igraph": ("_hosts.igraph", "IgraphHost"),
    "graph_tool": ("_hosts.graph_tool", "GraphToolHost"),
}


def is_graph(value: object) -> bool:
    """Tell whether a value has a type that `make_host` accepts. Its content is not read."""
    return _find_adapter(value) is not None or is_dask_frame(value)


def make_route(
    graph: object, nodes: Any, weight: Any, coefficients: Sequence[Coefficient], settings: Settings
) -> tuple[Host, int | Array | None, Route]:
    """Return a graph's adapter, the positions of `nodes`, and a route for the coefficients.

    This alone takes a Dask DataFrame, whose nodes are known only once its edges have been read.
    """
    if is_dask_frame(graph):
        from .._io.partitioned.host import PartitionedHost  # It needs Dask.

        partitioned = PartitionedHost(graph)
        route = partitioned.route_in_parts(weight, coefficients, settings)
        return partitioned, partitioned.select(nodes), route
    host = make_host(graph)
    selection = host.select(nodes)
    return host, selection, host.route(weight, coefficients, settings)


def make_host(graph: object) -> Host:
    """Wrap a graph in its adapter."""
    adapter = _find_adapter(graph)
    if adapter is None:
        if is_dask_frame(graph):
            refuse_in_parts()
        raise TypeError(
            f"Cannot use a {type(graph).__name__} as a graph. Pass a networkx, igraph or "
            "graph-tool graph, a square SciPy, NumPy, Dask or pandas matrix, or a pandas, Polars, "
            "Arrow or Dask table of edges. For a file, use wclust.read; for several graphs, "
            "wclust.cohort."
        )
    return adapter(graph)


def _find_adapter(value: object) -> Callable[[Any], Host] | None:
    if is_matrix(value):
        return MatrixHost
    if isinstance(value, Network):
        return NetworkHost
    for library, (module, name) in _GRAPH_LIBRARIES.items():
        # Never a trial import: it is slow, and a mismatched graph-tool crashes the process.
        if isinstance(value, getattr(sys.modules.get(library), "Graph", ())):
            return _import_adapter(module, name)
    if is_edge_table(value):
        return _import_adapter("_io.frame_host", "TableHost")
    if is_table(value):
        return _import_adapter("_io.frame_host", "FrameHost")
    return None


@cache
def _import_adapter(module: str, name: str) -> Callable[[Any], Host]:
    adapter: Callable[[Any], Host] = getattr(import_module(f"wclust.{module}"), name)
    return adapter
