"""GEXF, versions 1.0 to 1.3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from wclust_core._engine import warn

from ..content import Content
from ..options import ReadOptions
from .elements import Changing, Elements, Record, choose_graph, direction
from .relations import chosen_relation
from .xml_tree import Converter, converter, parse_xml

_TIMES = ("start", "end", "timestamp")
_DATED = frozenset((*_TIMES, "startopen", "endopen"))
_RIVAL = "declared weight"
_REAL, _WHOLE = converter("double"), converter("long")


def read_gexf(data: bytes, options: ReadOptions) -> Content:
    graphs, asked = parse_xml(data, "GEXF").findall("graph"), options.get("dataset")
    kinds = [edge.get("kind", "") for edge in graphs[0].iter("edge")] if len(graphs) == 1 else []
    ids = [each.get("id") for each in graphs]
    graph = graphs[choose_graph(ids, None if any(kinds) else asked)]
    edges = list(graph.iter("edge"))
    if any(kinds):
        edges = [edges[at] for at in chosen_relation(kinds, asked).tolist()]

    found = Elements("GEXF")
    of_nodes, of_edges = _Attributes(graph, "node"), _Attributes(graph, "edge")
    for node, parent in _nodes(graph):
        record = of_nodes.record(node)
        if (parent := node.get("pid", parent)) is not None:
            record["pid"] = parent
        found.add_node(node.get("id"), record)
    default = direction(graph.get("defaultedgetype"))
    for edge in edges:
        directed = direction(edge.get("type"), default)
        found.add_edge(edge.get("source"), edge.get("target"), _edge(edge, of_edges), directed)
    if any(each[_RIVAL] != each["weight"] for each in found.edges if _RIVAL in each):
        warn(
            "two weights",
            "The edges have a weight of their own, and a different one in an attribute titled "
            f'weight. Their own is used; for the other, use `weight="{_RIVAL}"`.',
        )
    else:
        for record in found.edges:
            record.pop(_RIVAL, None)
    if any("weight" in record for record in found.edges):
        of_edges.defaults.setdefault("weight", 1.0)  # The format's own default.

    content = found.content(
        "label",
        defaults=(of_nodes.defaults, of_edges.defaults),
        not_weights=(*_TIMES, "kind", "networkx_key"),
        presume_undirected=True,
    )
    about = {name: graph.get(name) for name in ("name", "start", "end") if graph.get(name)}
    content.graph_attributes = about | {"mode": graph.get("mode", "static")}
    return content


class _Declared(NamedTuple):
    title: str
    convert: Converter
    dynamic: bool


class _Attributes:
    """The declared attributes of nodes, or of edges."""

    def __init__(self, graph: Element, kind: str) -> None:
        self.defaults: Record = {}
        self._time = converter(graph.get("timeformat"))
        # Gephi uses the weight without declaring it.
        self._declared = {"weight": _Declared("weight", _REAL, False)}
        for group in graph.iterfind(f"attributes[@class='{kind}']"):
            for attribute in group.iterfind("attribute"):
                key = attribute.get("id", "")
                title, convert = attribute.get("title", key), converter(attribute.get("type"))
                dynamic = group.get("mode") == "dynamic"
                if kind == "edge" and (key == "weight" or (dynamic and title.lower() == "weight")):
                    title, convert = "weight", _REAL
                self._declared[key] = _Declared(title, convert, dynamic)
                text = attribute.findtext("default", attribute.get("default"))
                if text and (default := convert(text)) is not None:
                    self.defaults[title] = default

    def record(self, element: Element) -> Record:
        """Read a node or an edge. A value that changes is a list of (value, start, end)."""
        record: Record = {}
        for part in element:
            name = part.tag
            if name == "attvalues":
                self._add_values(part, record)
            elif name in ("spells", "slices"):
                record[name] = [self._span(each) for each in part]
            elif name == "parents":
                record[name] = [each.get("for") for each in part]
            elif element.tag == "node" and (look := _look(name, part)) is not None:
                record.setdefault("viz", {})[name] = look
        for name, text in element.items():
            if name in _TIMES:
                record[name] = self._time(text)
            elif name == "label":
                record[name] = text
        return record

    def _add_values(self, values: Element, record: Record) -> None:
        for each in values:
            key = each.get("for") or each.get("id", "")
            title, convert, dynamic = self._declared.get(key) or (key, str, False)
            value = convert(each.get("value", ""))
            if value is None:
                continue
            if dynamic or not _DATED.isdisjoint(each.attrib):
                if not isinstance(record.get(title), _History):
                    record[title] = _History()
                record[title].append((value, *self._span(each)))
            elif not isinstance(record.get(title), _History):
                record[title] = value

    def _span(self, element: Element) -> tuple[Any, ...]:
        given = element.get
        ends = (given(end, given(f"{end}open", given("timestamp"))) for end in ("start", "end"))
        return tuple(None if text is None else self._time(text) for text in ends)


class _History(list[tuple[Any, ...]]):
    """Tells the values of a dynamic attribute from one value that is a list."""


def _nodes(graph: Element) -> Iterator[tuple[Element, str | None]]:
    """Yield each node and the id of the one around it, inner nodes first."""
    found = []
    pending: list[tuple[Element, str | None]] = [(graph, None)]
    while pending:
        element, parent = pending.pop()
        if element.tag == "node":
            found.append((element, parent))
            parent = element.get("id")
        pending += [(each, parent) for each in element if each.tag in ("node", "nodes")]
    return reversed(found)


def _edge(edge: Element, attributes: _Attributes) -> Record:
    record = attributes.record(edge)
    static = _REAL(edge.get("weight") or edge.get("cardinal", ""))
    if not isinstance(declared := record.get("weight"), _History):
        if declared is not None:
            record[_RIVAL] = declared
        if static is not None:
            record["weight"] = static
    for name, history in record.items():
        if isinstance(history, _History):
            values = [value for value, *_ in history]
            if len(values) == 1:
                record[name] = values[0]
            elif set(map(type, values)) <= {int, float}:
                record[name] = Changing(values)
    for name in ("id", "kind"):
        if name in edge.attrib:
            record.setdefault(name, edge.get(name))
    return record


def _look(name: str, part: Element) -> Any:
    """Read one element of the viz module, or return None for any other."""
    given = part.get
    if name == "color":
        channels = {each: _WHOLE(given(each, "0")) for each in "rgb"}
        return given("hex") or channels | {"a": _REAL(given("a", "1"))}
    if name == "position":
        return {each: _REAL(given(each, "0")) for each in "xyz"}
    if name == "shape":
        return given("uri") or given("value") or given("shape")
    return _REAL(given("value", "")) if name == "size" else None
