"""The outline of a Pajek file: its sections, and the network or the values that each is of."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wclust_core._engine import InputError

_HEADING = re.compile(r"(?m)^[ \t]*\*[ \t]*([A-Za-z]+)(.*)")
_COMMENT = re.compile(r"(?m)^[ \t]*(?:[%#]|/\*).*")
_SPELLINGS = {"arc": "arcs", "edge": "edges", "nodes": "vertices"}
_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")
# Whether the lines of a section are arcs. Infomap's *Links does not say.
IS_DIRECTED = {"arcs": True, "arcslist": True, "matrix": True, "links": None}
IS_DIRECTED |= {"edges": False, "edgeslist": False}


class Section(NamedTuple):
    kind: str
    title: str  # The rest of the heading.
    body: str  # With its comments blanked, so that lines keep their numbers.
    line: int

    def lines(self) -> Iterator[tuple[int, str]]:
        for number, line in enumerate(self.body.split("\n"), self.line):
            if line and not line.isspace():
                yield number, line


@dataclass
class Item:
    """One object of a project: a network, or a value for each vertex."""

    kind: str
    name: str
    vertices: Section | None = None
    edges: list[Section] = field(default_factory=list)


def project_items(text: str) -> list[Item]:
    items: list[Item] = []
    network = None
    for section in _sections(text):
        if section.kind in _OBJECTS:
            items.append(Item(section.kind, section.title.strip('"')))
        elif section.kind == "vertices":
            if not items or items[-1].vertices:
                items.append(Item("network", ""))
            items[-1].vertices = section
            network = items[-1] if items[-1].kind == "network" else network
        elif section.kind in IS_DIRECTED:
            if network is None or not (items[-1].vertices or items[-1].kind != "network"):
                raise ValueError(f"line {section.line} starts edges before any *Vertices")
            network.edges.append(section)
        elif section.kind == "events":
            raise InputError(
                "This is a Pajek file of time events, which add and remove edges. In Pajek, "
                "generate the network at one time, and save that."
            )
        elif section.kind != "description":
            raise ValueError(f"line {section.line} starts the unknown section *{section.kind}")
    return items


def _sections(text: str) -> Iterator[Section]:
    """Yield all that follows the first heading. Pajek takes what precedes it for a title."""
    before, *parts = _HEADING.split(_COMMENT.sub("", text))
    line = before.count("\n") + 1
    for kind, title, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield Section(_SPELLINGS.get(kind.lower(), kind.lower()), title.strip(), body, line)
        line += body.count("\n")
