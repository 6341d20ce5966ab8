"""Which two columns hold the ends of the edges: asked for, or guessed and then reviewed."""

from __future__ import annotations

from itertools import islice
from typing import Any

from wclust_core._engine import InputError, format_choices, unknown_choice_error

from ..content import number_labels
from ..options import ReadOptions
from .names import is_edge_id, is_measure, named_ends, paired_ends
from .review import better_ends, doubt_coarse_ends, first_two_instead
from .table import Columns, Ends, Split

_RIVAL_COLUMNS = 12


def split_at_ends(table: Columns, options: ReadOptions) -> tuple[Ends, Split]:
    given = [_column(table, options.get("source")), _column(table, options.get("target"))]
    free = _free_columns(table)
    found = named_ends(table.header) or paired_ends(table.header) or ()
    source, target = given
    if source is None:
        source = next((at for at in (*found[:1], *free) if at != target), None)
    if target is None:
        target = next((at for at in (*found[1:], *free) if at != source), None)
    if source is None or target is None or source == target:
        raise InputError(
            "An edge list needs two columns of nodes, a source and a target. Name the "
            "`separator`, or the columns with `source` and `target`."
        )
    for end, asked in zip((source, target), given, strict=True):
        if asked is None and table.names[end].endswith(f" ({end + 1})"):
            alike = [at + 1 for at, name in enumerate(table.header) if name == table.header[end]]
            raise InputError(
                f"Several columns are called {table.header[end]!r}: numbers {format_choices(alike)}. Name "
                "the ends by their numbers, with `source` and `target`."
            )
    ends, split = (source, target), table.split((source, target))
    if None not in given or not len(split.sources):
        return ends, split
    fixed = {at for at in given if at is not None}
    better = None if found or fixed else first_two_instead(table, ends, split)
    better = better or better_ends(table, ends, split, free, fixed)
    if better != ends:
        return better, table.split(better)
    if found and not fixed:
        doubt_coarse_ends(table, ends, split)
    return ends, split


def _column(table: Columns, asked: Any) -> int | None:
    if asked is None:
        return None
    for known in (table.names, table.header, number_labels(len(table.names), 1)):
        if known.count(str(asked)) == 1:
            return known.index(str(asked))
    raise unknown_choice_error("column", asked, table.names)


def _free_columns(table: Columns) -> list[int]:
    """List the first columns whose names allow them to be ends."""
    usable = (at for at in range(len(table.names)) if at not in table.unused)
    names = {at: table.names[at] for at in islice(usable, 10 * _RIVAL_COLUMNS)}
    free = [at for at, name in names.items() if not is_measure(name)]
    if len(free) < 2:  # Such as start and end, or t and u.
        free = [at for at, name in names.items() if name.lower() != "weight"]
    return free[len(free) > 2 and is_edge_id(names[free[0]]) :][:_RIVAL_COLUMNS]
