"""What the graph formats share: nodes and edges with attributes become `Content`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wclust_core._engine import InputError

from ..._hosts.graph_host import MISSING, Values
from ..content import Content, EdgeTable
from ..text.numbers import parse_number

Columns = dict[str, list[Any]]
_MANY_NAMES = 2000  # Beyond this, a column for each could take quadratic time and memory.


def columns_of(records: Sequence[Mapping[str, Any]], defaults: Mapping[str, Any]) -> Columns:
    names = dict.fromkeys([*(name for record in records for name in record), *defaults])
    if len(names) > _MANY_NAMES and len(names) * len(records) > 100 * sum(map(len, records)):
        raise InputError(
            f"The file has {len(names):,} different attributes, most of them nearly empty. "
            "Export it with only those that you need."
        )
    return {
        name: [record.get(name, defaults.get(name, MISSING)) for record in records]
        for name in names
    }


def graph_content(
    format_name: str,
    ids: list[str],
    nodes: Columns,
    label_attribute: str | None,
    pairs: Any,
    edges: Mapping[str, Values],
    directed: bool | None,
) -> Content:
    """Label nodes by an attribute if it tells them all apart, and otherwise by their ids."""
    labels, notes = ids, []
    if label_attribute in nodes:
        named = [str(label) for label in nodes[label_attribute] if label not in (MISSING, "")]
        if len(set(named)) == len(ids):
            labels = named
            nodes = nodes if labels == ids else {"id": ids} | nodes
        else:
            notes.append("labels are missing or repeat, so nodes go by their ids")
    sources, targets = np.asarray(pairs, dtype=np.int32).reshape(-1, 2).T
    attributes = {name: _with_numbers(name, values) for name, values in edges.items()}
    by_label = {
        name: {
            node: value for node, value in zip(labels, values, strict=True) if value is not MISSING
        }
        for name, values in nodes.items()
    }
    table = EdgeTable(sources.copy(), targets.copy(), attributes, directed)
    return Content(format_name, labels, table, node_attributes=by_label, notes=notes)


def with_directions(edges: EdgeTable, stated: Sequence[bool | None]) -> EdgeTable:
    """Apply what each edge says of its direction. Among arcs, an undirected edge is two."""
    kinds = set(stated)
    if True not in kinds:
        return replace(edges, directed=None if None in kinds else False)
    if False in kinds:
        undirected = np.array([each is False for each in stated])
        mirrored = np.flatnonzero(undirected & (edges.sources != edges.targets))
        edges = edges.rows(np.append(np.arange(len(stated)), mirrored))
        edges.sources[len(stated) :] = edges.targets[mirrored]
        edges.targets[len(stated) :] = edges.sources[mirrored]
    return replace(edges, directed=True)


def number_or_text(text: str) -> int | float | str:
    """Read a value of a numeric type. What is no number stays, for the gate to quote."""
    if "_" in text:  # Python alone reads 1_0 as ten.
        return text
    try:
        return int(text) if len(text) < 300 and text.lstrip("+-").isdigit() else float(text)
    except ValueError:
        return text


def _with_numbers(name: str, values: Values) -> Values:
    """Read text as numbers where a writer has typed a numeric attribute as a string."""
    if isinstance(values, np.ndarray):
        return values
    texts = [value for value in values if isinstance(value, str)]
    if not texts or name.lower() in ("id", "label", "name"):
        return values
    numbers = {text: parse_number(text, ".") for text in set(texts)}
    if 2 * sum(numbers[text] is not None for text in texts) < len(texts):
        return values
    read = {text: text if number is None else number for text, number in numbers.items()}
    return [read[value] if isinstance(value, str) else value for value in values]
