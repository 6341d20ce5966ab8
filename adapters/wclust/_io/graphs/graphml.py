"""GraphML, with what yEd and graph-tool add to it."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from wclust_core._engine import InputError

from ..content import Content
from ..options import ReadOptions
from .elements import Elements, Record, choose_graph, direction
from .xml_tree import Converter, converter, parse_xml

# graph-tool saves a view as the whole graph, with these attributes.
_NODE_FILTER, _EDGE_FILTER = "_Graph__save__vfilter", "_Graph__save__efilter"
_REVERSED = "_Graph__reversed"


def read_graphml(data: bytes, options: ReadOptions) -> Content:
    root = parse_xml(data, "GraphML")
    graphs = root.findall("graph")
    graph = graphs[choose_graph([each.get("id") for each in graphs], options.get("dataset"))]
    keys, found = _Keys(root), Elements("GraphML")
    edge_ids = []
    for element, default in _members(graph):
        record = keys.record(element)
        if element.tag == "node":
            found.add_node(element.get("id"), record)
        else:
            directed = direction(element.get("directed"), default)
            found.add_edge(element.get("source"), element.get("target"), record, directed)
            edge_ids.append(element.get("id"))
    if not any("id" in record for record in found.edges):
        for record, edge_id in zip(found.edges, edge_ids, strict=True):
            if edge_id is not None:
                record["id"] = edge_id

    # igraph and graph-tool write the ids n0, n1, ... and keep the real names apart.
    serial = all(node == f"n{at}" for at, node in enumerate(found.nodes))
    about = keys.defaults["graph"] | keys.record(graph)
    if about.keys() & {_NODE_FILTER, _EDGE_FILTER, _REVERSED}:
        found = _as_viewed(found, about)
    defaults = keys.defaults["node"], keys.defaults["edge"]
    content = found.content("name" if serial else None, defaults=defaults)
    content.graph_attributes = about
    return content


class _Keys:
    """The declared attributes."""

    def __init__(self, root: Element) -> None:
        self.defaults: dict[str, Record] = {"graph": {}, "node": {}, "edge": {}}
        self._declared: dict[tuple[str, str], tuple[str, Converter]] = {}
        for key in root.iter("key"):
            key_id, domain = key.get("id", ""), key.get("for", "all")
            name = key.get("yfiles.type") or key.get("attr.name") or key_id
            convert = converter(key.get("attr.type"))
            text = key.findtext("default")
            default = convert(text) if text else None
            for kind, defaults in self.defaults.items():
                # Some writers use one id for a node's and an edge's key, and some the wrong `for`.
                self._declared.setdefault((kind, key_id), (name, convert))
                if domain in (kind, "all"):
                    self._declared[kind, key_id] = name, convert
                    if default is not None:
                        defaults[name] = default

    def record(self, element: Element) -> Record:
        record: Record = {}
        for data in element:
            if data.tag != "data":
                continue
            if len(data):
                record |= _drawing(data)
                continue
            key_id = data.get("key", "")
            name, convert = self._declared.get((element.tag, key_id), (key_id, str))
            value = convert(data.text or "")
            if value is not None:
                record[name] = value
        return record


def _members(graph: Element) -> Iterator[tuple[Element, bool | None]]:
    """Yield the nodes and edges at any depth, with the default direction of their graph."""
    pending: list[tuple[Element, bool | None]] = [(graph, None)]
    while pending:
        element, default = pending.pop()
        if element.tag in ("hyperedge", "locator"):
            raise InputError(
                f"This GraphML has a <{element.tag}>, which wclust cannot follow. Export the "
                "graph in one file, with edges that join two nodes each."
            )
        if element.tag in ("node", "edge"):
            yield element, default
            if element.find("graph") is None and element.find("locator") is None:
                continue
        elif element.tag == "graph":
            default = direction(element.get("edgedefault"), default)
        pending += [(each, default) for each in reversed(element) if each.tag != "data"]


def _drawing(data: Element) -> Record:
    """Read the label, place and shape from yEd's description of a node or an edge."""
    record: Record = {}
    for figure in data:
        if figure.tag == "GenericNode":
            record["shape_type"] = figure.get("configuration")
        for part in figure:
            if part.tag == "Geometry":
                record |= {"x": part.get("x"), "y": part.get("y")}
            elif part.tag == "Shape":
                record["shape_type"] = part.get("type")
            elif part.tag in ("NodeLabel", "EdgeLabel"):
                record.setdefault("label", part.text)
    return record


def _as_viewed(whole: Elements, about: Record) -> Elements:
    """Apply graph-tool's filters and reversal. The graph's value says if a filter is inverted."""
    inverted = {name: about.pop(name, None) for name in (_NODE_FILTER, _EDGE_FILTER)}

    def shown(record: Record, name: str) -> bool:
        return inverted[name] is None or bool(record.pop(name, False)) != bool(inverted[name])

    view = Elements(whole.format)
    view.nodes = {node: each for node, each in whole.nodes.items() if shown(each, _NODE_FILTER)}
    sources, targets = whole.ends[::2], whole.ends[1::2]
    if about.pop(_REVERSED, False):
        sources, targets = targets, sources
    for u, v, record, directed in zip(sources, targets, whole.edges, whole.directions, strict=True):
        if shown(record, _EDGE_FILTER) and u in view.nodes and v in view.nodes:
            view.add_edge(u, v, record, directed)
    return view
