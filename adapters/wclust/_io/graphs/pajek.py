"""Pajek's networks (.net) and projects (.paj)."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import Floats

from ..content import Content, number_labels
from ..guards import reading
from ..number_rows import are_nodes, number_rows
from ..options import ReadOptions
from .elements import choose_graph
from .pajek_project import IS_DIRECTED, Item, Section, project_items
from .pajek_vertices import Vertices, read_vertices, refuse_line, words
from .records import graph_content, number_or_text, with_directions
from .relations import chosen_relation

_RELATION = re.compile(r':\s*(\d{1,18})\s*(?:"(.*)"|(.*))')
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_PREFIX = re.compile(r"\s*(\d{1,18})\s*:")


class _Lines(NamedTuple):
    """The edges of one section."""

    rows: Floats  # Two ends and a weight.
    weighted: bool
    relations: list[int | None]  # Of each edge, where its own line says.


def read_pajek(data: bytes, options: ReadOptions) -> Content:
    with reading("Pajek"):
        items = project_items(data.decode())
        network, relation = _network(items, options.get("dataset"))
        if network.vertices is None:
            raise ValueError("its network has no *Vertices")
        vertices = read_vertices(network.vertices, len(data))
        if not network.edges and 0 < vertices.described < vertices.size:
            raise ValueError(f"it ends after {vertices.described:,} of {vertices.size:,} vertices")
        parts = [_read_section(section, vertices, options) for section in network.edges]

    rows = np.concatenate([np.empty((0, 3)), *(part.rows for part in parts)])
    kept = chosen_relation(_relation_names(network.edges, parts), _named(relation, network.edges))
    counts = [len(part.rows) for part in parts]
    stated = np.repeat(np.array([IS_DIRECTED[each.kind] for each in network.edges], object), counts)
    weights = {"weight": rows[kept, 2]} if any(part.weighted for part in parts) else {}
    ids, pairs = number_labels(vertices.size, vertices.first), rows[kept, :2] - vertices.first
    nodes = dict(_vertex_values(items, vertices.size)) | vertices.attributes
    content = graph_content("Pajek", ids, nodes, "name", pairs, weights, None)
    assert content.edges is not None
    content.edges = with_directions(content.edges, stated[kept].tolist())
    if vertices.first_mode:
        content.notes.append("two-mode, and edges between two modes close no triangle")
    return content


def _network(items: list[Item], asked: str | None) -> tuple[Item, str | None]:
    """Return the network and the relation in `dataset`. To name both, it is NETWORK:RELATION."""
    networks = [item for item in items if item.kind == "network"]
    names = [each.name for each in networks]
    if len(networks) == 1 and asked not in names:
        return networks[0], asked
    relation = None
    if asked and asked not in names and ":" in asked:
        asked, relation = asked.rsplit(":", 1)
    return networks[choose_graph(names, asked)], relation


def _titles(sections: list[Section]) -> dict[int, str]:
    """Name the relations, if their titles tell them apart."""
    found = filter(None, (_RELATION.match(section.title) for section in sections))
    titles = {int(each[1]): title for each in found if (title := each[2] or each[3])}
    return titles if len(set(titles.values())) == len(titles) else {}


def _named(relation: str | None, sections: list[Section]) -> str | None:
    """Turn a relation's number into its title."""
    titles = {str(number): title for number, title in _titles(sections).items()}
    return relation if relation in (None, *titles.values()) else titles.get(str(relation), relation)


def _relation_names(sections: list[Section], parts: list[_Lines]) -> list[str]:
    titles, names = _titles(sections), []
    for section, part in zip(sections, parts, strict=True):
        heading = _RELATION.match(section.title)
        usual = int(heading[1]) if heading else 0
        if part.relations:
            numbers = (usual if own is None else own for own in part.relations)
            names += [titles.get(number) or str(number) for number in numbers]
        else:
            names += [titles.get(usual) or str(usual)] * len(part.rows)
    return names


def _read_section(section: Section, vertices: Vertices, options: ReadOptions) -> _Lines:
    if section.kind == "matrix":
        return _read_matrix(section, vertices, options)
    listed = section.kind.endswith("list")
    plain = None if listed else number_rows(section.body.encode())
    if plain is not None and plain.shape[1] in (2, 3) and _are_vertices(plain[:, :2], vertices):
        weighted = plain.shape[1] == 3
        found = _Lines(np.insert(plain, 2, 1, axis=1) if not weighted else plain, weighted, [])
    else:
        found = _read_lines(section, listed, vertices, options)
    declared = int(section.title) if re.fullmatch(r"\d{1,18}", section.title) else 0
    if len(found.rows) < declared and not listed:
        raise ValueError(
            f"line {section.line} declares {declared:,} edges, for {len(found.rows):,}"
        )
    return found


def _are_vertices(numbers: Floats, vertices: Vertices) -> bool:
    return are_nodes(numbers, vertices.first, vertices.size)


def _read_lines(section: Section, listed: bool, vertices: Vertices, options: ReadOptions) -> _Lines:
    rows: list[tuple[int, int, float]] = []
    relations: list[int | None] = []
    weighted, known = False, range(vertices.first, vertices.first + vertices.size)
    for at, line in section.lines():
        prefix = _PREFIX.match(line)
        cells = words(at, line[prefix.end() :].strip() or "?" if prefix else line)
        cells = [cell for cell in cells if cell[0] != "["]
        # In a list of neighbours, a minus sign only asks for a dotted line.
        named = [cell.removeprefix("-") for cell in cells] if listed else cells[:2]
        numbers = map(number_or_text, named)
        ends = [int(end) for end in numbers if not isinstance(end, str) and end % 1 == 0]
        if len(ends) < max(len(named), 2 - listed) or not all(end in known for end in ends):
            refuse_line(at, line, f"does not join two of the {vertices.size:,} vertices")
        weight = None if listed else _weight(cells[2:], at, line, options)
        weighted |= weight is not None
        rows += [(ends[0], end, 1 if weight is None else weight) for end in ends[1:]]
        relations += [int(prefix[1]) if prefix else None] * (len(ends) - 1)
    return _Lines(np.array(rows, dtype=float).reshape(-1, 3), weighted, relations)


def _weight(cells: list[str], at: int, line: str, options: ReadOptions) -> float | None:
    """Read what follows the ends: perhaps a weight, then parameters, each a word and a value."""
    if not cells:
        return None
    weight = _number(cells[0], options)
    if weight is None and not (len(cells) > 1 and cells[0][0].isalpha()):
        refuse_line(at, line, f"has the weight {cells[0][:20]!r}, which is not a plain number")
    if weight is not None and len(cells) > 1 and cells[1][0] in "+-.0123456789":
        refuse_line(at, line, "has more numbers than two ends and a weight")
    return weight


def _number(cell: str, options: ReadOptions) -> float | None:
    if cell == "NA":
        return math.nan
    if "," in cell and (options.get("decimal") == "," or not _THOUSANDS.fullmatch(cell)):
        cell = cell.replace(",", ".")
    number = number_or_text(cell)
    return None if isinstance(number, str) else float(number)


def _read_matrix(section: Section, vertices: Vertices, options: ReadOptions) -> _Lines:
    """A row may run over several lines. With two modes, rows are one and columns the other."""
    entries = number_rows(section.body.encode())
    if entries is None:
        cells = []
        for at, line in section.lines():
            cells += (row := [_number(cell, options) for cell in words(at, line)])
            if None in row:
                refuse_line(at, line, "is not a row of numbers")
        entries = np.array(cells, dtype=float)
    size, offset = vertices.size, vertices.first_mode
    if entries.size == size * size:
        offset = 0
    shape = offset or size, size - offset
    if entries.size != math.prod(shape):
        raise ValueError(
            f"the matrix at line {section.line} has {entries.size:,} entries, and needs "
            f"{shape[0]:,} rows of {shape[1]:,}"
        )
    entries = entries.reshape(shape)
    rows, columns = np.nonzero(entries)
    ends = rows + vertices.first, columns + offset + vertices.first
    return _Lines(np.column_stack([*ends, entries[rows, columns]]), True, [])


def _vertex_values(items: list[Item], size: int) -> Iterator[tuple[str, list[Any]]]:
    """Yield the partitions and vectors that can belong only to the network that was read."""
    if sum(item.kind == "network" for item in items) > 1:
        return
    for item in items:
        if item.kind in ("partition", "vector") and item.vertices:
            values = [number_or_text(cell) for cell in item.vertices.body.split()]
            if len(values) == size and item.name not in ("id", "name"):
                yield item.name or item.kind, values
