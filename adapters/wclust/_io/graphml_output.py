"""Writing a network that was read from a file as GraphML, with its attributes."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import IO, Any

import networkx as nx
import numpy as np

from wclust_core._engine import Edges, Floats, InputError, Settings

from .network_host import NetworkHost

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_graphml(
    host: NetworkHost,
    settings: Settings,
    columns: Mapping[str, Floats],
    admitted: Edges | None,
    file: IO[bytes],
) -> None:
    """Add the columns to the nodes, or to the edges if they are given for `admitted` ones.

    The edges written are the file's own; those of a matrix, as they passed the gate.
    """
    content = host.content
    if admitted is None:
        host.write(columns)
    if content.edges is None:
        edges = admitted or host.simple_graph("weight", settings).edges()
        sources, targets, directed = edges.sources, edges.targets, edges.directed
        attributes: dict[str, Any] = {} if host.unweighted else {"weight": edges.weights}
        attributes |= columns if admitted else {}
    else:
        if admitted:
            host.write_edges(admitted, columns)
        (sources, targets), directed = host.ends, host.reads_arcs(settings)
        unnamed = content.edges.weight  # A headerless file's third column.
        attributes = {
            "weight" if name == unnamed else name: host.attribute(name)
            for name in host.attribute_names()
        }
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.graph.update({name: _scalar(value) for name, value in content.graph_attributes.items()})
    labels = list(map(_scalar, content.labels))
    graph.add_nodes_from(labels)
    for name, values in content.node_attributes.items():
        for label, value in values.items():
            graph.nodes[_scalar(label)][_scalar(name)] = _scalar(value)
    names = list(map(_scalar, attributes))
    ids = attributes.get("id", ())
    # networkx writes an edge's key as its id, which must be unique in the file.
    keep_ids = len({str(each) for each in ids if not host.is_gap(each)}) == len(sources)
    for at, (u, v, *row) in enumerate(zip(sources, targets, *attributes.values(), strict=True)):
        key = graph.add_edge(labels[u], labels[v], str(_scalar(ids[at])) if keep_ids else f"e{at}")
        graph[labels[u]][labels[v]][key].update(
            (name, _scalar(value))
            for name, value in zip(names, row, strict=True)
            if not host.is_gap(value)
        )
    nx.write_graphml_xml(graph, file, infer_numeric_types=True)


def _scalar(value: Any) -> Any:
    """Return a value of a type that GraphML has; a nested one becomes JSON."""
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, (str, int, float)):
        value = json.dumps(value, default=list)
    if isinstance(value, str) and _NOT_XML.search(value):
        raise InputError(f"XML cannot hold the control character in {value!r}. Write CSV or JSON.")
    return value
