"""GML, the Graph Modelling Language: nested lists of keys and values."""

from __future__ import annotations

import html
import re
from typing import Any, NoReturn

from wclust_core._engine import warn

from ..content import Content
from ..guards import reading
from ..options import ReadOptions
from .elements import Elements, Record, choose_graph, direction
from .records import number_or_text

Pairs = list[tuple[str, Any]]
_BLANK, _BARE = r"(?:\s|(?<=\n)#.*\n)*", r'[^\s\[\]"]'
# The end of a list, or a key with a list, text or a bare value, or a comment, or a fault.
_STEP = re.compile(
    rf'\s*(?:(\])|([^\W\d]{_BARE}*)(?!{_BARE}){_BLANK}(?:(\[)|"([^"]*)"|({_BARE}+))|#.*|(\S))'
)
_CLOSE, _KEY, _OPEN, _TEXT, _VALUE, _FAULT = range(1, 7)


def read_gml(data: bytes, options: ReadOptions) -> Content:
    with reading("GML"):
        graphs = _lists(_parse(data.decode().rstrip()), "graph")
        abouts = [_record(graph) for graph in graphs]
        names = [about.get("label", about.get("name")) for about in abouts]
        asked = options.get("dataset") if len(graphs) > 1 else None
        at = choose_graph(names, asked) if asked or not graphs else 0
        found, about = Elements("GML"), abouts[at]
        for node in map(_record, _lists(graphs[at], "node")):
            node_id = _id(node.pop("id", None))
            if node_id in found.nodes:
                raise ValueError(f"two nodes have the id {node_id}")
            found.add_node(node_id, node)
        default = direction(about.pop("directed", None))
        for edge in map(_record, _lists(graphs[at], "edge")):
            source, target = _id(edge.pop("source", None)), _id(edge.pop("target", None))
            directed = direction(edge.pop("directed"), default) if "directed" in edge else default
            found.add_edge(source, target, edge, directed)
    found.refuse_undeclared()
    if len(graphs) > 1 and not asked:
        warn(
            "several graphs",
            f"The file has {len(graphs):,} graphs, and the first was read. Pick one with "
            "`dataset`, by name or by number from 1.",
        )
    labelled = any("label" in node for node in found.nodes.values())
    content = found.content("label" if labelled else "name", presume_undirected=True)
    content.graph_attributes = about
    return content


def _parse(text: str) -> Pairs:
    pairs: Pairs = []
    around: list[Pairs] = []  # The lists that are open.

    def fail(at: int, problem: str) -> NoReturn:
        line = text.count("\n", 0, at) + 1
        raise ValueError(f"line {line} {problem}")

    for step in _STEP.finditer(text):
        kind, key = step.lastindex, step[_KEY]
        if kind == _VALUE:
            pairs.append((key, step[kind] if key == "label" else number_or_text(step[kind])))
        elif kind == _TEXT:
            pairs.append((key, _unescaped(step[kind])))
        elif kind == _OPEN:
            if key in ("node", "edge") and len(around) != 1:
                fail(step.end(), f"has {key} [ elsewhere than directly in a graph")
            around.append(pairs)
            pairs = []
            around[-1].append((key, pairs))
        elif kind == _CLOSE and around:
            pairs = around.pop()
        elif kind is not None:
            found = text[step.start(kind) :].partition("\n")[0][:40]
            fail(step.start(kind), f"has {found!r} in place of a key and its value")
    if around:
        fail(len(text), "ends the file before every [ is closed")
    return pairs


def _unescaped(text: str) -> str:
    if "&" not in text:
        return text
    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)


def _lists(pairs: Pairs, key: str) -> list[Pairs]:
    found = [value for name, value in pairs if name == key]
    if not all(isinstance(value, list) for value in found):
        raise ValueError(f"a {key} is not followed by [")
    return found


def _record(pairs: Pairs) -> Record:
    """Keep the plain values. A key that repeats, as networkx writes a list, gives a list."""
    record: Record = {}
    for key, value in pairs:
        if isinstance(value, list) or value == "":
            continue
        if value == "_networkx_list_start":
            record[key] = []
        elif key not in record or key == "label":
            record[key] = value
        elif isinstance(record[key], list):
            record[key].append(value)
        else:
            record[key] = [record[key], value]
    return record


def _id(value: Any) -> str | None:
    if isinstance(value, list):
        raise ValueError(f"one node or end has the ids {value[0]} and {value[1]}")
    whole = isinstance(value, float) and value.is_integer()
    return None if value is None else str(int(value) if whole else value)
