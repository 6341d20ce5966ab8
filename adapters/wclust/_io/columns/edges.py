"""From the columns of a table to its edges."""

from __future__ import annotations

from typing import Any

import numpy as np

from wclust_core._engine import Array, as_floats, warn

from ..content import Content, EdgeTable
from ..options import ReadOptions
from .direction import with_stated_direction
from .ends import split_at_ends
from .labels import are_plain_numerals, doubt_spellings, respell
from .matrix import TOTAL
from .names import state_direction
from .table import Columns, Split

_FIRST_ROWS = 100_000
_MANY_ROWS = 10


def edge_content(
    table: Columns, options: ReadOptions, format_name: str, directed: bool | None = None
) -> Content:
    """Find the ends and the direction. `directed` is what the file states apart from its table."""
    ends, split = split_at_ends(table, options)
    source, target = (table.names[at] for at in ends)
    notes = [] if ends == (0, 1) else [f"edges from column {source!r} to {target!r}"]
    if _ends_in_total(split):
        split = split.without_last_row()
        notes.append("left out the total")
    split = _without_empty_rows(table, split)
    if table.header:
        split = _without_repeated_header(split, source, target)
    split, near = _with_one_spelling(split, options)
    if (
        len(split.sources)
        and not near
        and not (split.shared_labels(_FIRST_ROWS) or split.shared_labels())
    ):
        warn(
            "ends share no label",
            f"No label is in both column {source!r} and column {target!r}, so there can be no "
            "triangle. If these are not the ends of the edges, name those with `source` and "
            "`target`. A bipartite network must first be projected onto one side.",
        )
    elif len(split.labels) < 3 and len(split.sources) > _MANY_ROWS and not options.get("source"):
        warn(
            "too few nodes",
            f"Columns {source!r} and {target!r} hold fewer than three nodes, so there can be no "
            "triangle. Name the ends of the edges with `source` and `target`.",
        )
    kept = {
        at: values
        for at, values in split.others.items()
        if at not in table.unused or (at > min(ends) and not _gaps(values).all())
    }
    edges = EdgeTable(
        split.sources,
        split.targets,
        {table.names[at]: values for at, values in kept.items()},
        True if directed is None and state_direction(source, target) else directed,
        leading=tuple(table.names[at] for at in kept if at < min(ends)),
    )
    if not table.header:
        between = (at for at in kept if min(ends) < at < max(ends))
        relations = [at for at in between if kept[at].dtype == object or _gaps(kept[at]).all()]
        edges.weight = next((table.names[at] for at in kept if at not in relations), None)
    name = format_name + " with no header" * (not table.header)
    return Content(name, split.labels, with_stated_direction(edges), notes=notes)


def listed_content(
    format_name: str,
    ends: list[str],
    attributes: dict[str, Any],
    alone: list[str],
    options: ReadOptions,
) -> Content:
    """Make edges of each source and target in turn, for formats that are read line by line."""
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(each, len(places)) for each in ends + alone], np.int32)
    sources, targets = codes[: len(ends)].reshape(-1, 2).T.copy()
    split, _ = _with_one_spelling(Split(sources, targets, list(places), {}), options)
    return Content(format_name, split.labels, EdgeTable(*split[:2], attributes, None))


def _with_one_spelling(split: Split, options: ReadOptions) -> tuple[Split, bool]:
    """Join labels that are one node. Also tell whether a doubt about near ones was voiced."""
    rule = options.get("labels")
    if rule == "exact" or are_plain_numerals(split.labels):
        return split, False
    numbers, labels = respell(split.labels, loosely=rule == "loose")
    if numbers is not None:
        split = Split(numbers[split.sources], numbers[split.targets], labels, split.others)
    return split, rule != "loose" and doubt_spellings(labels)


def _gaps(values: Array) -> Array:
    if values.dtype == object:
        return np.array([isinstance(each, float) and each != each for each in values], bool)
    return np.asarray(values != values)


def _ends_in_total(split: Split) -> bool:
    """Tell whether the last row is called a total, and is one."""
    if len(split.sources) < 3:
        return False
    cells = [split.labels[split.sources[-1]], split.labels[split.targets[-1]]]
    cells += [values[-1] for values in split.others.values()]
    if not any(isinstance(cell, str) and TOTAL.fullmatch(cell) for cell in cells):
        return False
    columns = (np.nan_to_num(as_floats(values)) for values in split.others.values())
    return any(each[-1] and np.isclose(each[:-1].sum(), each[-1], 1e-3, 0) for each in columns)


def _without_empty_rows(table: Columns, split: Split) -> Split:
    if "" not in split.labels:
        return split
    blank = split.labels.index("")
    kept = (split.sources != blank) | (split.targets != blank)
    for values in split.others.values():
        kept |= ~_gaps(values)
    lacking = ((split.sources == blank) | (split.targets == blank))[kept]
    if lacking.any():
        problem = "lacks a source or a target. Complete or remove it."
        raise table.error_at(int(lacking.argmax()), problem)
    return split.only(kept, unused=[blank])


def _without_repeated_header(split: Split, source: str, target: str) -> Split:
    """Leave out the headers that come with files joined end to end."""
    if source.isdigit() or source not in split.labels or target not in split.labels:
        return split
    names = [split.labels.index(source), split.labels.index(target)]
    kept = (split.sources != names[0]) | (split.targets != names[1])
    are_nodes = any(np.isin(end[kept], names).any() for end in (split.sources, split.targets))
    return split if are_nodes or not kept.any() else split.only(kept, unused=names)
