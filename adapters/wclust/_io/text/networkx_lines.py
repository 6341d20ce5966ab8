"""Lines like `a b {'weight': 2}`, which `networkx.write_edgelist` writes."""

from __future__ import annotations

import ast
import io
import re
from contextlib import suppress
from typing import Any

from wclust_core._engine import InputError

from ..._hosts.graph_host import MISSING
from ..columns.edges import listed_content
from ..content import Content
from ..options import ReadOptions

_FIRST_LINE = re.compile(
    rb"(?:[ \t]*(?:#.*)?\n)*[^#\n][^\n{]*?([,;|\t] ?| )\{('.*)?\}[ \t]*(?:\n|\Z)"
)
_TUPLES = re.compile(r"(\(.*?\))\W+?(\(.*\))")
# One attribute whose value is a number, as it is or as NumPy 2 spells it.
_NUMBER = r"[-+]?(?:\d{1,18}(?:\.\d*)?(?:e[-+]?\d+)?|inf|nan)"
_SIMPLE = re.compile(rf"\{{'(\w+)': (?:({_NUMBER})|np\.\w+\(({_NUMBER})\))\}}")


def separator_of(data: bytes) -> str | None:
    """Return the separator if the text is such a list."""
    found = _FIRST_LINE.match(data[: 1 << 16])
    return found[1].decode()[0] if found else None


def read_networkx_lines(data: bytes, separator: str, options: ReadOptions) -> Content:
    ends: list[str] = []
    records: list[dict[str, Any]] = []
    for number, line in enumerate(map(bytes.decode, io.BytesIO(data)), 1):
        if not line.strip() or (line.lstrip().startswith("#") and not line.rstrip().endswith("}")):
            continue
        pair, brace, rest = line.partition("{")
        try:
            records.append(_attributes(brace + rest.rstrip()) if brace else {})
            ends += _ends(pair.strip().removesuffix(separator), separator)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
            raise InputError(
                f"Line {number} ({line.strip()[:60]!r}) is not two nodes and a dictionary. Check "
                "that the file is complete. If labels hold the separator, write it with another."
            ) from error
    names = dict.fromkeys(name for record in records for name in record)
    attributes = {name: [record.get(name, MISSING) for record in records] for name in names}
    return listed_content("networkx edge list", ends, attributes, [], options)


def _ends(text: str, separator: str) -> list[str]:
    tuples = _TUPLES.fullmatch(text) if text.startswith("(") else None
    cells = tuples.groups() if tuples else text.split(None if separator == " " else separator)
    source, target = filter(None, map(str.strip, cells))
    return [source, target]


def _attributes(text: str) -> dict[str, Any]:
    if text == "{}":
        return {}
    if simple := _SIMPLE.fullmatch(text):
        number = simple[2] or simple[3]
        return {simple[1]: int(number) if number.lstrip("+-").isdigit() else float(number)}
    tree = ast.parse(text, mode="eval").body
    if not isinstance(tree, ast.Dict):
        raise ValueError("no dictionary")
    return {
        str(_value(key)): _value(value) for key, value in zip(tree.keys, tree.values, strict=True)
    }


def _value(node: Any) -> Any:
    """Read a literal, also within a NumPy scalar. Anything else stays text; nothing is run."""
    if isinstance(node, ast.Call) and len(node.args) == 1:
        node = node.args[0] if ast.unparse(node.func).startswith(("np.", "numpy.")) else node
    with suppress(ValueError, TypeError):
        return ast.literal_eval(node)
    text = ast.unparse(node)
    return float(text) if text in ("inf", "-inf", "nan") else text
