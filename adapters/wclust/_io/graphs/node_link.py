"""Node-link JSON, as networkx, D3, Cytoscape, graphology, vis.js and JSON Graph write it."""

from __future__ import annotations

import json
from typing import Any

from wclust_core._engine import InputError

from ..content import Content
from ..guards import reading
from ..options import ReadOptions, choose_dataset
from .elements import Elements, Record, choose_graph, direction

_ENDS = (("source", "target"), ("from", "to"))
_IDS, _NAMES = ("id", "key"), ("name", "label")


def read_node_link(data: bytes, options: ReadOptions) -> Content:
    with reading("JSON"):
        graph = _graph(json.loads(data, strict=False), options.get("dataset"))
    cytoscape = "elements" in graph
    nodes, edges = _lists(graph["elements"] if cytoscape else graph, options.get("dataset"))
    settings = graph.get("options")
    kind = settings.get("type") if isinstance(settings, dict) else None
    default = direction(graph.get("directed", kind))

    found, ends = Elements("node-link JSON"), _ends(edges, options)
    key = next((key for key in (*_IDS, *_NAMES) if all(key in node for node in nodes)), "")
    for at, node in enumerate(nodes):
        node_id = _text(node.pop(key) if key in _IDS else node.get(key, at))
        if node_id in found.nodes and key in _IDS:
            raise InputError(f"Two nodes have the id {node_id!r}. Give each its own.")
        found.add_node(node_id if key in _IDS else str(at), node)
    # D3, and networkx before version 2, give an end as the position of its node.
    ids = list(found.nodes)
    by_id = key in _IDS and all(_text(end) in found.nodes for end in ends)
    if not by_id and all(type(end) is int and 0 <= end < len(ids) for end in ends):
        ends = [ids[end] for end in ends]
    elif key in _NAMES:
        found.nodes = {_text(node[key]): node for node in nodes}
        if len(found.nodes) < len(nodes):
            raise InputError(f"Edges name their ends, but two nodes share a {key}. Give them ids.")
    for edge, source, target in zip(edges, ends[::2], ends[1::2], strict=True):
        directed = False if edge.pop("undirected", 0) else direction(edge.pop("directed", default))
        found.add_edge(_text(source), _text(target), edge, directed)
    if nodes:
        found.refuse_undeclared()

    # Cytoscape's ids are serial numbers of its own.
    label = key if key in _NAMES else "name" if cytoscape else None
    content = found.content(label, not_weights=("SUID", "selected"))
    about = graph.get("graph")
    content.graph_attributes = about if isinstance(about, dict) else {}
    return content


def _graph(top: Any, asked: str | None) -> Record:
    if isinstance(top, dict) and isinstance(graphs := top.get("graphs"), list):
        top = graphs[choose_graph([each.get("id") for each in graphs], asked)]
    elif isinstance(top, dict) and isinstance(top.get("graph"), dict) and "nodes" not in top:
        top = top["graph"]
    return top if isinstance(top, dict) else {"elements": top}


def _lists(graph: Any, asked: str | None) -> tuple[list[Record], list[Record]]:
    """Return the nodes and the edges."""
    if isinstance(graph, list):  # One list holds them both, or edges alone.
        records = _records(graph)
        nodes = [each for each in records if "id" in each and not _end_keys(each)]
        return nodes, [each for each in records if "id" not in each or _end_keys(each)]
    names = [name for name in ("links", "edges") if isinstance(graph, dict) and name in graph]
    if not names:
        raise _not_node_link("it has no list of links or edges")
    filled = [name for name in names if graph[name]] or names[:1]
    name = choose_dataset(filled, asked if len(filled) > 1 else None, "list of edges")
    return _records(graph.get("nodes", [])), _records(graph[name])


def _records(items: Any) -> list[Record]:
    """Return each item's attributes, which some dialects keep one level down."""
    if isinstance(items, dict) and all(isinstance(each, dict) for each in items.values()):
        items = [{"id": key} | each for key, each in items.items()]
    if not isinstance(items, list) or list in set(map(type, items)):
        raise _not_node_link("its nodes or edges are not lists of objects")
    records = []
    for item in items:
        record = item if isinstance(item, dict) else {"id": item}
        for name in ("data", "attributes", "metadata"):
            if isinstance(record.get(name), dict):
                record = record.pop(name) | record
        records.append(record)
    return records


def _end_keys(record: Record) -> tuple[str, str] | None:
    return next((keys for keys in _ENDS if keys[0] in record or keys[1] in record), None)


def _ends(edges: list[Record], options: ReadOptions) -> list[Any]:
    """Take the source and target out of each edge, and its null values with them."""
    ends = []
    for at, edge in enumerate(edges):
        source, target = _end_keys(edge) or _ENDS[0]
        for key in (options.get("source") or source, options.get("target") or target):
            end = edge.pop(key, None)
            if end is None:
                raise _not_node_link(
                    f"edge number {at + 1} has no {key!r}",
                    "Name the keys of the ends with `source` and `target`.",
                )
            ends.append(end.get("id", end.get("index")) if isinstance(end, dict) else end)
        edge.update({key: float("nan") for key, value in edge.items() if value is None})
    return ends


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():  # JSON has one kind of number.
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _not_node_link(problem: str, remedy: str = "") -> InputError:
    remedy = remedy or "Export it with networkx.node_link_data, or as CSV or GraphML."
    return InputError(f"This JSON is not a node-link graph: {problem}. {remedy}")
