"""The public functions that give many coefficients from one reading of the graph."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from typing_extensions import Unpack

from wclust_core._engine import (
    METHODS,
    ClosureMethodName,
    Coefficient,
    Edges,
    Floats,
    Graph,
    InputError,
    Methods,
    Modes,
    Options,
    Route,
    Settings,
    edge_values,
    format_choices,
    local_values,
    resolve_options,
    select_coefficients,
)

from .._hosts.host import Host
from .dispatch import make_host

if TYPE_CHECKING:
    import pandas as pd


def table(
    G: Any,
    nodes: Any = None,
    weight: Any = "weight",
    *,
    methods: Methods = "continuous",
    modes: Modes = "total",
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Return clustering and closure as a data frame, with a row for each node.

    Parameters
    ----------
    G, nodes, weight
        As for `clustering`.
    methods, modes : str or iterable of str
        A name, several or "all". Each measure that has them gets a column.
    **options
        See `wclust.Options`.

    Returns
    -------
    pandas.DataFrame
        Indexed by `node`. A column is named by its measure, then by method and mode where
        they are not the default.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> G = nx.DiGraph([(0, 1), (0, 2), (1, 2)])
    >>> wclust.table(G, methods="onnela", modes="fan-in")
          clustering_onnela_fan_in  closure_onnela_fan_in
    node
    0                          0.0                    0.0
    1                          0.0                    0.0
    2                          0.5                    1.0
    """
    import pandas as pd

    wanted, settings, host = (
        select_coefficients(methods, modes),
        resolve_options(options),
        make_host(G),
    )
    chosen = host.select(nodes)
    columns = node_columns(host.route(weight, wanted, settings), wanted, settings.undefined)
    if chosen is None:
        return pd.DataFrame(columns, index=host.index())
    rows = np.atleast_1d(chosen)
    return pd.DataFrame({name: each[rows] for name, each in columns.items()}, host.index(rows))


def edge_table(
    G: Any,
    weight: Any = "weight",
    *,
    methods: Literal[ClosureMethodName, "all"] | Iterable[ClosureMethodName] = "continuous",
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Return the triangles on each edge as a data frame, with a row for each edge.

    The edges are those that pass the input rules: no loops, and parallel edges as one. On an
    undirected graph, a node's edges sum to twice its `triangles`.

    Parameters
    ----------
    G, weight
        As for `clustering`.
    methods : str or iterable of str
        A name, several or "all", of the methods that define closure.
    **options
        See `wclust.Options`.

    Returns
    -------
    pandas.DataFrame
        `source` and `target` are the ends' labels. `triangles`, named by method as in `table`,
        is the intensity of the triangles on the edge. `edge_clustering` is Radicchi's
        (z + 1) / min(k_i - 1, k_j - 1), for z triangles and ends of degrees k_i and k_j; it is
        `undefined` where an end has no other neighbour.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> G = nx.Graph([("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")])
    >>> wclust.edge_table(G, methods="binary", undefined=float("nan"))
      source target  triangles_binary  edge_clustering
    0      a      b               1.0              2.0
    1      a      c               1.0              2.0
    2      b      c               1.0              2.0
    3      c      d               0.0              NaN
    """
    for name in sorted({"mode", "modes"} & options.keys()):
        raise TypeError(f"Edges have values in the total mode only. Leave `{name}` out.")
    wanted, settings, host = edge_coefficients(methods), resolve_options(options), make_host(G)
    graph = host.simple_graph(weight, settings)
    return edge_frame(host, graph.edges(), edge_columns(graph, wanted, settings))


def annotate(
    G: Any,
    weight: Any = "weight",
    *,
    methods: Methods = "continuous",
    modes: Modes = "total",
    prefix: str = "",
    edges: bool = False,
    **options: Unpack[Options],
) -> list[str]:
    """Write the columns of `table` to the graph as node attributes, and return their names.

    Attributes of the same names are replaced, and if anything fails, nothing is written. A view
    also writes to its parent.

    Parameters
    ----------
    G : graph
        A networkx, igraph or graph-tool graph, or a `Network`.
    weight, methods, modes
        As for `table`.
    prefix : str
        What goes before each name.
    edges : bool
        Write the values of `edge_table` as edge attributes instead. Each edge gets those of its
        pair of nodes, so parallel edges get the same; a loop or a dropped pair gets NaN.
    **options
        See `wclust.Options`.

    Returns
    -------
    list of str
        The names of the attributes that were written.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> G = nx.complete_graph(3)
    >>> wclust.annotate(G)
    ['clustering', 'closure']
    >>> G.nodes[0]
    {'clustering': 1.0, 'closure': 1.0}
    >>> wclust.annotate(G, edges=True)
    ['triangles', 'edge_clustering']
    """
    settings, host = resolve_options(options), make_host(G)
    if not isinstance(prefix, str):
        raise TypeError(f"`prefix` must be a string, not {prefix!r}.")
    if not isinstance(edges, (bool, np.bool_)):
        raise TypeError(f"`edges` must be True or False, not a {type(edges).__name__}.")
    host.check_writable()
    if edges:
        wanted, graph = edge_coefficients(methods, modes), host.simple_graph(weight, settings)
        columns = edge_columns(graph, wanted, settings)
        host.write_edges(graph.edges(), {prefix + name: each for name, each in columns.items()})
    else:
        wanted = select_coefficients(methods, modes)
        columns = node_columns(host.route(weight, wanted, settings), wanted, settings.undefined)
        host.write({prefix + name: each for name, each in columns.items()})
    return [prefix + name for name in columns]


def node_columns(
    route: Route, wanted: Sequence[Coefficient], undefined: float
) -> dict[str, Floats]:
    names = (each.name for each in wanted)
    return dict(zip(names, local_values(route, wanted, undefined), strict=True))


def edge_coefficients(methods: Any, modes: Any = "total") -> list[Coefficient]:
    """Check what is asked of the edges, before any graph is read."""
    if any(each.mode.name != "total" for each in select_coefficients("continuous", modes)):
        raise InputError("Edges have values in the total mode only. Leave `modes` out.")
    asked = select_coefficients(methods, "total", only="clustering")
    served = [name for name, method in METHODS.items() if method.has_closure]
    others = [each.method.name for each in asked if not each.method.has_closure]
    if others and len(asked) < len(METHODS):  # "all" means all that are served.
        raise InputError(
            f"Method {others[0]!r} has no values on edges. Choose from {format_choices(served)}."
        )
    return [each for each in asked if each.method.has_closure]


def edge_columns(
    graph: Graph, wanted: Sequence[Coefficient], settings: Settings
) -> dict[str, Floats]:
    return edge_values(graph, [each.method.name for each in wanted], settings)


def edge_frame(host: Host, edges: Edges, columns: dict[str, Floats]) -> pd.DataFrame:
    import pandas as pd

    ends = {"source": edges.sources, "target": edges.targets}
    if isinstance(host.labels, range):
        named = {name: each.astype(np.int64) for name, each in ends.items()}
    else:
        labels = host.index()
        named = {name: labels.take(each) for name, each in ends.items()}
    return pd.DataFrame(named | columns, copy=False)
