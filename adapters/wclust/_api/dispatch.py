"""The choice of adapter for an argument. A new host is one file and one row below."""

from __future__ import annotations

import sys
from functools import cache
from importlib import import_module

from wclust_core._engine import is_matrix

from .._hosts.host import Host
from .._hosts.matrix import MatrixHost
from .._io.frames import is_edge_table, is_table
from .._io.network import Network
from .._io.network_host import NetworkHost

# The library, its graph class, and our module and class for it.
_ADAPTERS = (
    ("networkx", "Graph", "_hosts.networkx", "NetworkxHost"),
    ("igraph", "Graph", "_hosts.igraph", "IgraphHost"),
    ("graph_tool", "Graph", "_hosts.graph_tool", "GraphToolHost"),
)


def make_host(graph: object) -> Host:
    """Wrap a graph in its adapter."""
    if is_matrix(graph):
        return MatrixHost(graph)
    if isinstance(graph, Network):
        return NetworkHost(graph)
    for library, graph_class, module, adapter in _ADAPTERS:
        # Never a trial import: it is slow, and a mismatched graph-tool crashes the process.
        if isinstance(graph, getattr(sys.modules.get(library), graph_class, ())):
            return _adapter(module, adapter)(graph)
    if is_edge_table(graph):
        return _adapter("_io.table_host", "TableHost")(graph)
    if is_table(graph):
        return _adapter("_io.frame_host", "FrameHost")(graph)
    raise TypeError(
        f"Cannot use a {type(graph).__name__} as a graph. Pass a networkx, igraph or graph-tool "
        "graph, a square SciPy, NumPy, Dask or pandas matrix, or a pandas, Polars or Arrow table "
        "of edges. For a file, use wclust.read; for several graphs, wclust.cohort."
    )


@cache
def _adapter(module: str, name: str) -> type[Host]:
    adapter: type[Host] = getattr(import_module(f"wclust.{module}"), name)
    return adapter
