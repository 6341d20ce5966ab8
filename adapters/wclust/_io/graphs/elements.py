"""Nodes and edges that refer to them by id, as GraphML, GEXF, GML and JSON list them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from wclust_core._engine import InputError

from ..._hosts.graph_host import MISSING
from ..content import Content, number_labels
from ..options import choose_dataset
from .records import columns_of, graph_content, with_directions

Record = dict[str, Any]
# Every spelling of a direction that these formats and their early versions have.
_IS_DIRECTED = dict.fromkeys(("directed", "dir", "true", "1"), True) | dict.fromkeys(
    ("undirected", "mutual", "simple", "sim", "double", "dou", "false", "0"), False
)


class Changing(list[float]):
    """The successive values of an edge's numeric attribute."""


@dataclass
class Elements:
    format: str
    nodes: dict[str, Record] = field(default_factory=dict)
    ends: list[str] = field(default_factory=list)  # Source, target, source, ...
    edges: list[Record] = field(default_factory=list)
    directions: list[bool | None] = field(default_factory=list)

    def add_node(self, node: str | None, record: Record) -> None:
        if node is None:
            raise InputError(f"A node of this {self.format} file has no id. Give each one.")
        self.nodes.setdefault(node, {}).update(record)

    def add_edge(self, source: Any, target: Any, record: Record, directed: bool | None) -> None:
        if source is None or target is None:
            raise InputError(
                f"Edge number {len(self.edges) + 1} of this {self.format} file lacks a source or "
                "a target. Complete or remove it."
            )
        self.ends += source, target
        self.edges.append(record)
        self.directions.append(directed)

    def undeclared(self) -> list[str]:
        return [end for end in dict.fromkeys(self.ends) if end not in self.nodes]

    def refuse_undeclared(self) -> None:
        for end in self.undeclared():
            raise InputError(
                f"An edge ends at {end!r}, which is not among the nodes of this {self.format} "
                "file. Add that node, or remove the edge."
            )

    def content(
        self,
        label: str | None,
        *,
        defaults: tuple[Record, Record] = ({}, {}),
        not_weights: tuple[str, ...] = (),
        presume_undirected: bool = False,
    ) -> Content:
        """Build the network. `defaults` fill the gaps in the nodes' and the edges' attributes."""
        undeclared = self.undeclared()
        ids = [*self.nodes, *undeclared]
        positions = {node: at for at, node in enumerate(ids)}
        nodes = columns_of([*self.nodes.values(), *[{}] * len(undeclared)], defaults[0])
        columns = columns_of(self.edges, defaults[1])
        over_time = {}
        for name, values in columns.items():
            if Changing in set(map(type, values)):
                over_time[name] = [each if type(each) is Changing else [] for each in values]
                columns[name] = [sum(each) if type(each) is Changing else each for each in values]
        pairs = [positions[end] for end in self.ends]
        content = graph_content(self.format, ids, nodes, label, pairs, columns, None)
        if undeclared and self.nodes:
            content.notes.append(f"{len(undeclared):,} nodes appear only as ends of edges")

        assert content.edges is not None
        edges = replace(content.edges, not_weights=not_weights, over_time=over_time)
        stated = self.directions
        if presume_undirected:
            edges.presumed = set(stated) == {None}
            stated = list(map(bool, stated))
        content.edges = with_directions(edges, stated)
        return content


def direction(said: Any, otherwise: bool | None = None) -> bool | None:
    """Read what a graph or an edge says of its direction."""
    word = str(said).strip().lower()
    if said is None or said is MISSING or word in ("", "mixed"):
        return otherwise
    if word not in _IS_DIRECTED:
        raise InputError(f"The direction {said!r} is unknown. Make it directed or undirected.")
    return _IS_DIRECTED[word]


def choose_graph(names: Sequence[Any], asked: str | None) -> int:
    """Return the position of a file's graph, asked for by its name or its number from 1."""
    spelt, numbers = list(map(str, names)), number_labels(len(names), 1)
    by_number = asked in numbers and asked not in spelt
    choices = spelt if all(names) and len(set(spelt)) == len(names) and not by_number else numbers
    return choices.index(choose_dataset(choices, asked, "graph"))
