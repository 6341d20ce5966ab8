"""Splitting a Pajek file into items, sections, lines and words.

A section starts with a heading such as `*Vertices 3` or `*Arcs`. A project file (.paj) groups its
sections into items: networks, and partitions or vectors, which hold a value for each vertex.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from wclust_core._engine import InputError

_HEADING = re.compile(r"(?m)^[ \t]*\*[ \t]*([A-Za-z]+)(.*)")
_COMMENT = re.compile(r"(?m)^[ \t]*(?:[%#]|/\*).*")
_HEADING_ALIASES = {"arc": "arcs", "edge": "edges", "nodes": "vertices"}
_ITEM_KINDS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")
# Whether the lines of a section are arcs. Infomap's *Links does not say.
IS_DIRECTED = {
    "arcs": True,
    "arcslist": True,
    "matrix": True,
    "edges": False,
    "edgeslist": False,
    "links": None,
}
_WORD = re.compile(
    r"""
    "[^"]*"(?![^\s\[\d.-])         # Quoted text.
    | ".*?(?:"(?=\s+[\[\d.-])|$)   # Quoted text that has quotes within it.
    | \[[\d\s,*-]*\]               # Times, such as [1-5, 7-*].
    | \S+
    """,
    re.VERBOSE,
)


class Section(NamedTuple):
    kind: str  # The heading's first word, in lower case.
    title: str  # The rest of the heading.
    body: str  # With its comments blanked, so that lines keep their numbers.
    line: int  # The heading's line number.

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the number and the text of each line that is not blank."""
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


def parse_items(text: str) -> list[Item]:
    items: list[Item] = []
    network = None
    for section in _split_sections(text):
        if section.kind in _ITEM_KINDS:
            items.append(Item(section.kind, section.title.strip('"')))
        elif section.kind == "vertices":
            if not items or items[-1].vertices:
                items.append(Item("network", ""))
            items[-1].vertices = section
            if items[-1].kind == "network":
                network = items[-1]
        elif section.kind in IS_DIRECTED:
            if network is None or (items[-1].kind == "network" and not items[-1].vertices):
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


def _split_sections(text: str) -> Iterator[Section]:
    """Yield the sections. Text before the first heading is ignored, as Pajek itself does."""
    preamble, *parts = _HEADING.split(_COMMENT.sub("", text))
    line = preamble.count("\n") + 1
    for kind, title, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        yield Section(_HEADING_ALIASES.get(kind.lower(), kind.lower()), title.strip(), body, line)
        line += body.count("\n")


def split_words(line_number: int, line: str) -> list[str]:
    """Split a line into words, keeping quoted text together and dropping a final % comment."""
    words = _WORD.findall(line.rstrip()) if '"' in line or "[" in line else line.split()
    if words[-1].startswith('"') and '"' not in words[-1][1:]:
        raise_line_error(line_number, line, "has a quote that is not closed")
    if "%" in line:
        for position in range(2, len(words)):  # The second word may be a label such as %a.
            if words[position].startswith("%"):
                return words[:position]
    return words


def unquote(word: str) -> str:
    return word[1:].removesuffix('"') if word.startswith('"') else word


def raise_line_error(line_number: int, line: str, problem: str) -> NoReturn:
    raise ValueError(f"line {line_number}, {line.strip()[:60]!r}, {problem}")
