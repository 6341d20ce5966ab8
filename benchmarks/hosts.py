"""One matrix as each library's own graph. None of this is timed."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import wclust
from wclust._api.dispatch import make_host
from wclust_core._model.options import resolve_options


def is_directed(matrix: Any) -> bool:
    return bool((matrix != matrix.T).nnz)


def edges(matrix: Any) -> Any:
    return matrix.tocoo() if is_directed(matrix) else sparse.triu(matrix, format="coo")


def real_network(path: Path) -> Any:
    """Return a file's network, undirected, as a CSR matrix of absolute weights."""
    settings = resolve_options({"negative": "absolute", "directed": False})
    own = make_host(wclust.read(path)).simple_graph("weight", settings).edges()
    upper = sparse.csr_matrix((own.weights, (own.sources, own.targets)), (own.size,) * 2)
    return (upper + upper.T).tocsr()


def as_networkx(matrix: Any) -> Any:
    import networkx as nx

    graph, listed = (
        nx.empty_graph(matrix.shape[0], nx.DiGraph if is_directed(matrix) else nx.Graph),
        edges(matrix),
    )
    graph.add_weighted_edges_from(
        zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True)
    )
    return graph


def as_igraph(matrix: Any) -> Any:
    import igraph

    listed = edges(matrix)
    pairs = np.column_stack([listed.row, listed.col]).tolist()
    return igraph.Graph(
        matrix.shape[0], pairs, is_directed(matrix), edge_attrs={"weight": listed.data.tolist()}
    )


def as_graph_tool(matrix: Any) -> Any:
    import graph_tool

    graph, listed = graph_tool.Graph(directed=is_directed(matrix)), edges(matrix)
    graph.add_vertex(matrix.shape[0])
    graph.add_edge_list(np.column_stack([listed.row, listed.col]))
    graph.ep["weight"] = graph.new_edge_property("double", vals=listed.data)
    return graph


def as_networkit(matrix: Any) -> Any:
    import networkit

    listed = edges(matrix)
    ends = listed.row.astype(np.uint64), listed.col.astype(np.uint64)
    return networkit.GraphFromCoo(ends, n=matrix.shape[0])


def as_nngt(matrix: Any) -> Any:
    import nngt

    graph, listed = nngt.Graph(matrix.shape[0], directed=is_directed(matrix)), edges(matrix)
    pairs = np.column_stack([listed.row, listed.col])
    graph.new_edges(
        pairs,
        attributes={"weight": listed.data},
        check_duplicates=False,
        check_existing=False,
        check_self_loops=False,
    )
    return graph
