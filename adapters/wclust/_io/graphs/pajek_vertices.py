"""The lines of a Pajek file that describe its vertices."""

from __future__ import annotations

import re
from typing import Any, NamedTuple, NoReturn

from ..._hosts.graph_host import MISSING
from ..guards import check_declared
from .pajek_project import Section
from .records import Columns, columns_of, number_or_text

# Quoted text, which may hold quotes itself; or times, like [1-5, 7-*]; or a word.
_WORD = re.compile(r'"[^"]*"(?![^\s\[\d.-])|".*?(?:"(?=\s+[\[\d.-])|$)|\[[\d\s,*-]*\]|\S+')
# A drawing parameter's attribute, and its value on vertices that lack it.
_PARAMETERS: dict[str, tuple[str, Any]] = {
    "ic": ("color", "LightOrange"),
    "bc": ("framecolor", "Brown"),
    "lc": ("labelcolor", "Maroon"),
    "bw": ("framewidth", 1),
    "x_fact": ("xfact", 1),
    "y_fact": ("yfact", 1),
    "la": ("labeldegree", 0),
    "lphi": ("labeldegree2", 285),
    "lr": ("labeldist", 20),
    "fos": ("fontsize", 15),
    "phi": ("rotation", 0),
    "r": ("radius", 0),
    "q": ("diamondratio", 0.01),
}
_TAKEN = {"id", "name", "x", "y", "z", "shape", "type", *dict(_PARAMETERS.values())}


class Vertices(NamedTuple):
    size: int
    first: int  # The number of the first one.
    first_mode: int  # In a two-mode network, how many are of the first kind.
    described: int
    attributes: Columns


def read_vertices(section: Section, file_bytes: int) -> Vertices:
    counts = re.match(r"(\d{1,18})(?:\s+(\d{1,18}))?(?!\S)", section.title)
    if not counts or int(counts[2] or 0) > int(counts[1]):
        refuse_line(section.line, f"*Vertices {section.title}", "does not count the vertices")
    size, first_mode = int(counts[1]), int(counts[2] or 0)
    check_declared(size, file_bytes)
    records: dict[int, dict[str, Any]] = {}
    for at, line in section.lines():
        number, *rest = words(at, line)
        if not (number.isascii() and number.isdigit() and len(number) < 19) or int(number) > size:
            refuse_line(at, line, f"is not one of the {size:,} vertices")
        record = _record(rest)
        if records.setdefault(int(number), record) != record:
            refuse_line(at, line, "describes a vertex for the second time")
    first = 0 if 0 in records else 1  # Some scripts count from 0.
    if first == 0 and size in records:
        raise ValueError(f"it declares {size:,} vertices, but numbers them from 0 to {size}")

    blank: dict[str, Any] = {}
    in_order = [records.get(first + at, blank) for at in range(size)] if records else []
    used = {name for record in records.values() for name in record}
    defaults = {name: value for name, value in _PARAMETERS.values() if name in used}
    attributes = columns_of(in_order, defaults)
    if first_mode:
        attributes["type"] = [at >= first_mode for at in range(size)]
    return Vertices(size, first, first_mode, len(records), attributes)


def words(at: int, line: str) -> list[str]:
    """Split a line, and leave out a comment at its end."""
    found = _WORD.findall(line.rstrip()) if '"' in line or "[" in line else line.split()
    if found[-1][0] == '"' and (len(found[-1]) == 1 or '"' not in found[-1][1:]):
        refuse_line(at, line, "has a quote that is not closed")
    if "%" in line:
        found = found[: next((n for n, word in enumerate(found) if n > 1 and word[0] == "%"), None)]
    return found


def refuse_line(at: int, line: str, problem: str) -> NoReturn:
    raise ValueError(f"line {at}, {line.strip()[:60]!r}, {problem}")


def _record(described: list[str]) -> dict[str, Any]:
    """Read a label, up to three coordinates, a shape, and parameters with their values."""
    record: dict[str, Any] = {"name": _unquoted(described[0]) or MISSING} if described else {}
    rest = [word for word in described[1:] if word[0] != "["]
    for axis in "xyz":
        if not rest or isinstance(place := number_or_text(rest[0]), str):
            break
        record[axis] = place
        del rest[0]
    if len(rest) % 2:
        record["shape"] = _unquoted(rest.pop(0))
    for key, text in zip(rest[::2], map(_unquoted, rest[1::2]), strict=True):
        name, default = _PARAMETERS.get(key.lower(), (key + "_" * (key in _TAKEN), ""))
        record[name] = text if isinstance(default, str) else number_or_text(text)
    return record


def _unquoted(word: str) -> str:
    return word[1:].removesuffix('"') if word[0] == '"' else word
