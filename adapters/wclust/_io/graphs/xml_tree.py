"""What GraphML and GEXF share: a tree of elements, and typed values."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..guards import reading, refuse_entities
from .records import number_or_text

Converter = Callable[[str], Any]
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_WHOLE = {"int", "integer", "long", "short", "byte", "biginteger"}
_REAL = {"float", "double", "bigdecimal"}


def parse_xml(data: bytes, format_name: str) -> Element:
    """Return the root. Namespaces are ignored, since writers misspell or omit them."""
    refuse_entities(data)
    # The text is UTF-8 by now, whatever it declares. Without a DOCTYPE, expat refuses an unknown
    # entity that it would otherwise skip.
    data = re.sub(rb"\A\s*<\?xml[^>]*>", b"", data, count=1)
    data = re.sub(rb"<!DOCTYPE[^<>\[]*>", b"", data, count=1)
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    with reading(format_name):
        parser.Parse(data, True)
        root = builder.close()
        for element in root.iter():
            if ":" in element.tag:
                element.tag = element.tag.rpartition(":")[2]
        if root.tag.lower() != format_name.lower():
            raise ValueError(f"its root is <{root.tag}>")
        if any(each.tag in ("node", "nodes", "edge", "edges") for each in root):
            raise ValueError("it has nodes or edges outside any <graph>")
    return root


def converter(type_name: str | None) -> Converter:
    """Return the reader of a declared type's values. It never fails, and None is no value."""
    kind = (type_name or "").lower()
    if kind in ("boolean", "bool"):
        return lambda text: _TRUTH.get(text.strip().lower(), text.strip() or None)
    if kind in _WHOLE:
        return lambda text: number_or_text(text.strip()) if text.strip() else None
    if kind in _REAL:
        return _real
    if kind.startswith("vector_"):  # graph-tool's lists.
        item = converter(kind.removeprefix("vector_").replace("vector_", ""))
        return lambda text: [item(each.replace(",\\ ", ", ")) for each in text.split(", ") if text]
    return str


def _real(text: str) -> float | str | None:
    if "_" not in text:
        with suppress(ValueError, OverflowError):
            return float.fromhex(text) if "x" in text else float(text)  # Hex is graph-tool's.
    return text.strip() or None
