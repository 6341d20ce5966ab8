"""GEXF, versions 1.0 to 1.3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from wclust_core._engine import warn

from ..content import Content
from ..options import ReadOptions
from .elements import Elements, Record, ValuesOverTime, parse_direction
from .selection import choose_graph, select_relation
from .xml_tree import Converter, get_converter, parse_xml

_TIME_KEYS = ("start", "end", "timestamp")
_INTERVAL_KEYS = frozenset((*_TIME_KEYS, "startopen", "endopen"))
# An edge can have both <edge weight=...> and a declared attribute titled weight. The second
# is kept under this name if they differ.
_DECLARED_WEIGHT = "declared weight"
_parse_float = get_converter("double")
_parse_integer = get_converter("long")


def read_gexf(data: bytes, options: ReadOptions) -> Content:
    graphs = parse_xml(data, "GEXF").findall("graph")
    graph, edges = _choose_graph_and_edges(graphs, options.get("dataset"))
    elements = Elements("GEXF", len(data))
    node_reader = _AttributeReader(graph, "node")
    for node, enclosing_id in _walk_nodes(graph):
        record = node_reader.read(node)
        parent_id = node.get("pid", enclosing_id)
        if parent_id is not None:
            record["pid"] = parent_id
        elements.add_node(node.get("id"), record)

    edge_reader = _AttributeReader(graph, "edge")
    default_direction = _read_default_direction(graph)
    for edge in edges:
        directed = parse_direction(edge.get("type"), default_direction)
        record = _read_edge(edge, edge_reader)
        elements.add_edge(edge.get("source"), edge.get("target"), record, directed)
    _reconcile_declared_weights(elements.edges)
    if any("weight" in record for record in elements.edges):
        edge_reader.defaults.setdefault("weight", 1.0)  # The format's own default.

    content = elements.to_content(
        "label",
        node_defaults=node_reader.defaults,
        edge_defaults=edge_reader.defaults,
        not_weights=(*_TIME_KEYS, "kind", "networkx_key"),
        presume_undirected=True,
    )
    for name in ("name", "start", "end"):
        if graph.get(name):
            content.graph_attributes[name] = graph.get(name)
    content.graph_attributes["mode"] = graph.get("mode", "static")
    return content


def _choose_graph_and_edges(
    graphs: list[Element], dataset: str | None
) -> tuple[Element, list[Element]]:
    """Apply `dataset`. It names a graph, or a kind of edge if the only graph has such kinds."""
    if len(graphs) == 1:
        edges = list(graphs[0].iter("edge"))
        kinds = [edge.get("kind", "") for edge in edges]
        if any(kinds):
            return graphs[0], [edges[i] for i in select_relation(kinds, dataset).tolist()]
    ids = [graph.get("id") for graph in graphs]
    graph = graphs[choose_graph(ids, dataset)]
    return graph, list(graph.iter("edge"))


def _read_default_direction(graph: Element) -> bool | None:
    """Read `defaultedgetype`, which version 1.0 calls `edges`. Some writers put it on <edges>."""
    for element in (graph, *graph.iterfind("edges")):
        for name, text in element.items():
            is_count = name == "edges" and text.isdigit()
            if name.lower() in ("defaultedgetype", "edges", "edgedefault") and not is_count:
                return parse_direction(text)
    return None


def _reconcile_declared_weights(edges: list[Record]) -> None:
    """Warn if edges have two different weights. If the two always agree, drop the second."""
    with_both = [edge for edge in edges if _DECLARED_WEIGHT in edge]
    if any(edge[_DECLARED_WEIGHT] != edge["weight"] for edge in with_both):
        warn(
            "two weights",
            "The edges have a weight of their own, and a different one in an attribute titled "
            f'weight. Their own is used; for the other, use `weight="{_DECLARED_WEIGHT}"`.',
        )
    else:
        for edge in with_both:
            del edge[_DECLARED_WEIGHT]


class _Declaration(NamedTuple):
    title: str
    convert: Converter
    dynamic: bool


class _AttributeReader:
    """Reads the attributes of nodes, or of edges, with the titles and types that are declared."""

    def __init__(self, graph: Element, kind: str) -> None:
        self.defaults: Record = {}
        self._parse_time = get_converter(graph.get("timeformat"))
        # Gephi uses the weight without declaring it.
        self._declared = {"weight": _Declaration("weight", _parse_float, False)}
        for group in graph.iterfind(f"attributes[@class='{kind}']"):
            for attribute in group.iterfind("attribute"):
                key = attribute.get("id", "")
                title = attribute.get("title", key)
                convert = get_converter(attribute.get("type"))
                dynamic = group.get("mode") == "dynamic"
                if kind == "edge" and (key == "weight" or (dynamic and title.lower() == "weight")):
                    title = "weight"
                    convert = _parse_float
                self._declared[key] = _Declaration(title, convert, dynamic)
                text = attribute.findtext("default", attribute.get("default"))
                if text and (default := convert(text)) is not None:
                    self.defaults[title] = default

    def read(self, element: Element) -> Record:
        """Read a node or an edge. A value that changes is a list of (value, start, end)."""
        record: Record = {}
        for child in element:
            name = child.tag
            if name == "attvalues":
                self._add_values(child, record)
            elif name in ("spells", "slices"):
                record[name] = [self._read_interval(spell) for spell in child]
            elif name == "parents":
                record[name] = [parent.get("for") for parent in child]
            elif element.tag == "node" and (viz := _read_viz(name, child)) is not None:
                record.setdefault("viz", {})[name] = viz
        for name, text in element.items():
            if name in _TIME_KEYS:
                record[name] = self._parse_time(text)
            elif name == "label":
                record[name] = text
        return record

    def _add_values(self, values: Element, record: Record) -> None:
        for attvalue in values:
            key = attvalue.get("for") or attvalue.get("id", "")
            title, convert, dynamic = self._declared.get(key) or (key, str, False)
            value = convert(attvalue.get("value", ""))
            if value is None:
                continue
            if dynamic or not _INTERVAL_KEYS.isdisjoint(attvalue.attrib):
                if not isinstance(record.get(title), _History):
                    record[title] = _History()
                record[title].append((value, *self._read_interval(attvalue)))
            elif not isinstance(record.get(title), _History):
                record[title] = value

    def _read_interval(self, element: Element) -> tuple[Any, ...]:
        """Return (start, end), with None for a bound that is absent. A timestamp gives both."""
        bounds = []
        for name in ("start", "end"):
            text = element.get(name, element.get(f"{name}open", element.get("timestamp")))
            bounds.append(None if text is None else self._parse_time(text))
        return tuple(bounds)


class _History(list[tuple[Any, ...]]):
    """The (value, start, end) triples of a dynamic attribute, as distinct from a list value."""


def _walk_nodes(graph: Element) -> Iterator[tuple[Element, str | None]]:
    """Yield each node and the id of the one around it, inner nodes first."""
    nodes = []
    pending: list[tuple[Element, str | None]] = [(graph, None)]
    while pending:
        element, parent_id = pending.pop()
        if element.tag == "node":
            nodes.append((element, parent_id))
            parent_id = element.get("id")
        pending += [(child, parent_id) for child in element if child.tag in ("node", "nodes")]
    return reversed(nodes)


def _read_edge(edge: Element, attributes: _AttributeReader) -> Record:
    record = attributes.read(edge)
    static = _parse_float(edge.get("weight") or edge.get("cardinal", ""))
    declared = record.get("weight")
    if not isinstance(declared, _History):  # Weights over time replace a static one.
        if declared is not None:
            record[_DECLARED_WEIGHT] = declared
        if static is not None:
            record["weight"] = static
    for name, history in record.items():
        if isinstance(history, _History):
            values = [value for value, *_ in history]
            if len(values) == 1:
                record[name] = values[0]
            elif set(map(type, values)) <= {int, float}:
                record[name] = ValuesOverTime(values)
    for name in ("id", "kind"):
        if name in edge.attrib:
            record.setdefault(name, edge.get(name))
    return record


def _read_viz(name: str, element: Element) -> Any:
    """Read a node's colour, position, shape or size. Return None for any other element."""
    if name == "color":
        rgba = {channel: _parse_integer(element.get(channel, "0")) for channel in "rgb"}
        rgba["a"] = _parse_float(element.get("a", "1"))
        return element.get("hex") or rgba
    if name == "position":
        return {axis: _parse_float(element.get(axis, "0")) for axis in "xyz"}
    if name == "shape":
        return element.get("uri") or element.get("value") or element.get("shape")
    if name == "size":
        return _parse_float(element.get("value", ""))
    return None
