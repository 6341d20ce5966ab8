"""METIS: a line with the counts of nodes and edges, then a line of neighbours for each node."""

from __future__ import annotations

import re

import numpy as np

from ..content import Content, number_labels
from ..guards import reading
from ..options import ReadOptions
from .records import graph_content

_COMMENT = rb"(?m)^%.*\n?"
_HEADER = re.compile(rb"(?:%.*\n)*[ \t]*(\d{1,10})(?:[ \t]+\d{1,12}){1,3}[ \t]*\n")


def is_metis(name: str, data: bytes) -> bool:
    """The format has no signature, and its lines could pass for those of an edge list."""
    header = _HEADER.match(data)
    if not header:
        return False
    named = name.endswith((".graph", ".metis"))
    rows = re.sub(_COMMENT, b"", data[: 1 << 16]).split(b"\n")[:-1]
    ragged = len({len(row.split()) for row in rows} - {0}) > 1
    if named and ragged:
        return True
    if not (named or ragged) or not int(header[1]) <= data.count(b"\n") <= 2 * int(header[1]) + 99:
        return False
    try:
        _parse(data)
    except (ValueError, OverflowError):
        return False
    return True


def read_metis(data: bytes, options: ReadOptions) -> Content:
    with reading("METIS", 'If it is an edge list, use `layout="edges"`.'):
        return _parse(data)


def _parse(data: bytes) -> Content:
    header, *lines = re.sub(_COMMENT, b"", data).split(b"\n")
    size, count, *more = map(int, header.split())
    flags = f"{more[0] if more else 0:03}"  # Whether there are node sizes, node and edge weights.
    if len(lines) < size or any(map(bytes.strip, lines[size:])) or not re.match("[01]{3}$", flags):
        raise ValueError(f"it does not have one line for each of {size:,} nodes")
    skipped = int(flags[0]) + int(flags[1]) * (more[1] if len(more) > 1 else 1)
    width = 1 + int(flags[2])
    rows = [line.split()[skipped:] for line in lines[:size]]
    lengths = np.array([len(row) for row in rows], dtype=np.intp)
    if lengths.sum() != 2 * count * width or (lengths % width).any():
        raise ValueError(f"it does not list {count:,} edges, each from both ends")
    entries = np.array([int(cell) for row in rows for cell in row], np.int64).reshape(-1, width)
    arcs = np.column_stack([np.repeat(np.arange(size), lengths // width), entries])
    arcs[:, 1] -= 1
    forward, backward = arcs[arcs[:, 0] < arcs[:, 1]], arcs[arcs[:, 0] > arcs[:, 1]]
    backward[:, :2] = backward[:, 1::-1].copy()
    ours, theirs = (each[np.lexsort(each.T)] for each in (forward, backward))
    if len(forward) != count or not np.array_equal(ours, theirs):
        raise ValueError("some edge is not listed alike from both ends")
    weights = {"weight": forward[:, 2]} if width == 2 else {}
    return graph_content("METIS", number_labels(size, 1), {}, None, forward[:, :2], weights, False)
