"""Node-link JSON, as networkx, D3, Cytoscape, graphology, vis.js and JSON Graph write it."""

from __future__ import annotations

import json
from typing import Any

from wclust_core._engine import InputError

from ..content import Content
from ..guards import wrap_parser_errors
from ..options import ReadOptions, choose_dataset
from .elements import Elements, Record, parse_direction
from .selection import choose_graph

_END_KEYS = (("source", "target"), ("from", "to"))
_ID_KEYS = ("id", "key")
_NAME_KEYS = ("name", "label")


def read_node_link(data: bytes, options: ReadOptions) -> Content:
    dataset = options.get("dataset")
    with wrap_parser_errors("JSON"):
        graph = _find_graph(json.loads(data, strict=False), dataset)
    is_cytoscape = "elements" in graph
    nodes, edges = _find_nodes_and_edges(graph["elements"] if is_cytoscape else graph, dataset)
    default_direction = _read_graph_direction(graph)
    ends = _pop_ends(edges, options)

    elements = Elements("node-link JSON")
    node_key = _find_node_key(nodes)
    for position, node in enumerate(nodes):
        node_id = _format_id(node.pop(node_key)) if node_key in _ID_KEYS else str(position)
        if node_id in elements.nodes:
            raise InputError(f"Two nodes have the id {node_id!r}. Give each its own.")
        elements.add_node(node_id, node)

    # An edge refers to a node by its id, by its position (D3, networkx 1) or by its name.
    ids = list(elements.nodes)
    by_id = node_key in _ID_KEYS and all(_format_id(end) in elements.nodes for end in ends)
    if not by_id and all(type(end) is int and 0 <= end < len(ids) for end in ends):
        ends = [ids[end] for end in ends]
    elif node_key in _NAME_KEYS:
        elements.nodes = {_format_id(node[node_key]): node for node in nodes}
        if len(elements.nodes) < len(nodes):
            raise InputError(
                f"Edges name their ends, but two nodes share a {node_key}. Give them ids."
            )
    for edge, source, target in zip(edges, ends[::2], ends[1::2], strict=True):
        directed: bool | None = False
        if not edge.pop("undirected", False):
            directed = parse_direction(edge.pop("directed", default_direction))
        elements.add_edge(_format_id(source), _format_id(target), edge, directed)
    if nodes:
        elements.check_ends_are_declared()

    label_attribute = None
    if node_key in _NAME_KEYS:
        label_attribute = node_key
    elif is_cytoscape:  # Its ids are only serial numbers.
        label_attribute = "name"
    content = elements.to_content(label_attribute, not_weights=("SUID", "selected"))
    if isinstance(graph.get("graph"), dict):
        content.graph_attributes = graph["graph"]
    return content


def _read_graph_direction(graph: Record) -> bool | None:
    if "directed" in graph:
        return parse_direction(graph["directed"])
    if isinstance(graph.get("options"), dict):  # As graphology writes it.
        return parse_direction(graph["options"].get("type"))
    return None


def _find_node_key(nodes: list[Record]) -> str:
    """Return the first identifying key that every node has, or "" if there is none."""
    for key in (*_ID_KEYS, *_NAME_KEYS):
        if all(key in node for node in nodes):
            return key
    return ""


def _find_graph(document: Any, dataset: str | None) -> Record:
    """Unwrap JSON Graph's "graph" or "graphs". A bare list is read as Cytoscape's elements."""
    if isinstance(document, dict):
        graphs = document.get("graphs")
        if isinstance(graphs, list):
            document = graphs[choose_graph([graph.get("id") for graph in graphs], dataset)]
        elif isinstance(document.get("graph"), dict) and "nodes" not in document:
            document = document["graph"]
    return document if isinstance(document, dict) else {"elements": document}


def _find_nodes_and_edges(graph: Any, dataset: str | None) -> tuple[list[Record], list[Record]]:
    if isinstance(graph, list):  # One list holds nodes and edges, or edges alone.
        nodes, edges = [], []
        for record in _to_records(graph):
            if "id" in record and not _end_keys(record):
                nodes.append(record)
            else:
                edges.append(record)
        return nodes, edges
    names = [name for name in ("links", "edges") if isinstance(graph, dict) and name in graph]
    if not names:
        raise _not_node_link_error("it has no list of links or edges")
    non_empty = [name for name in names if graph[name]]
    if len(non_empty) > 1:
        name = choose_dataset(non_empty, dataset, "list of edges")
    else:
        name = (non_empty or names)[0]
    return _to_records(graph.get("nodes", [])), _to_records(graph[name])


def _to_records(items: Any) -> list[Record]:
    """Return each item's attributes, which some dialects keep one level down."""
    if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
        items = [{"id": key} | item for key, item in items.items()]
    if not isinstance(items, list) or list in set(map(type, items)):
        raise _not_node_link_error("its nodes or edges are not lists of objects")
    records = []
    for item in items:
        record = item if isinstance(item, dict) else {"id": item}
        for name in ("data", "attributes", "metadata"):
            if isinstance(record.get(name), dict):
                record = record.pop(name) | record
        records.append(record)
    return records


def _end_keys(record: Record) -> tuple[str, str] | None:
    return next((keys for keys in _END_KEYS if keys[0] in record or keys[1] in record), None)


def _pop_ends(edges: list[Record], options: ReadOptions) -> list[Any]:
    """Remove the ends from the edges, and return them as source, target, source, ...

    This also turns each null attribute into NaN.
    """
    ends = []
    for position, edge in enumerate(edges):
        source, target = _end_keys(edge) or _END_KEYS[0]
        for key in (options.get("source") or source, options.get("target") or target):
            end = edge.pop(key, None)
            if end is None:
                raise _not_node_link_error(
                    f"edge number {position + 1} has no {key!r}",
                    "Name the keys of the ends with `source` and `target`.",
                )
            ends.append(end.get("id", end.get("index")) if isinstance(end, dict) else end)
        edge.update({key: float("nan") for key, value in edge.items() if value is None})
    return ends


def _format_id(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():  # JSON has one kind of number.
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _not_node_link_error(problem: str, remedy: str = "") -> InputError:
    remedy = remedy or "Export it with networkx.node_link_data, or as CSV or GraphML."
    return InputError(f"This JSON is not a node-link graph: {problem}. {remedy}")
