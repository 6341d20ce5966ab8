"""Edge lists as text."""

from __future__ import annotations

import re

from wclust_core._engine import InputError, warn

from ..columns.edges import edge_content
from ..columns.names import named_ends
from ..columns.table import Columns, Ends, Split
from ..content import Content, number_labels
from ..options import ReadOptions
from .cells import Body
from .dialect import Table
from .header import plan_columns
from .numbers import looks_numeric
from .statements import check_statements, stated_direction

_TELLING_ROWS = 4
_CYTOSCAPE_NAME = re.compile(r"(.+?) \([^()]+\) (.+)")


def read_edge_list(table: Table, options: ReadOptions) -> Content:
    columns = TextColumns(table, options)
    content = _cytoscape_content(columns, options) or edge_content(
        columns, options, "edge list", stated_direction(table.comments)
    )
    assert content.edges is not None
    check_statements(table.comments, content.edges, options.get("comments") is None)
    if not columns.header and options.get("header") is None:
        _doubt_first_row(table, content.labels, len(content.edges.sources))
        _doubt_pandas_header(table)
    if not columns.header and options.get("decimal") is None:
        _doubt_split_numbers(table)
    return content


class TextColumns(Columns):
    def __init__(self, table: Table, options: ReadOptions) -> None:
        plan = plan_columns(table, options)
        super().__init__(plan.header, plan.width)
        self.unused = plan.unused
        self.body = Body(table, plan.start, plan.width, options.get("decimal"))

    def split(self, ends: Ends) -> Split:
        (sources, targets), labels, others = self.body.read(ends)
        if "\n" in "".join(labels):
            for label in labels:
                if "\n" in label and self.body.table.separator in label:
                    raise InputError(
                        f"The label {label[:60]!r} runs over several rows. Remove the stray quote."
                    )
        return Split(sources, targets, labels, others)

    def error_at(self, row: int, problem: str) -> InputError:
        return self.body.error_at(row, problem)


def _cytoscape_content(columns: TextColumns, options: ReadOptions) -> Content | None:
    """Read Cytoscape's edge table, which has the ends only within names like "a (binds) b"."""
    names = columns.names
    name = next((name for name in ("shared name", "name") if name in names), None)
    if name is None or "interaction" not in names or named_ends(names) or options.get("source"):
        return None
    (codes,), labels, others = columns.body.read([names.index(name)])
    found = [match.groups() for match in map(_CYTOSCAPE_NAME.fullmatch, labels) if match]
    if len(found) < len(labels):
        return None
    import pandas as pd

    from ..columns.in_memory import FrameColumns

    ends = {end: [found[at][side] for at in codes] for side, end in enumerate(("source", "target"))}
    frame = pd.DataFrame(ends | {names[at]: values for at, values in others.items()})
    return edge_content(FrameColumns(frame, None, as_text=True), options, "Cytoscape edge table")


def _doubt_split_numbers(table: Table) -> None:
    """Notice rows like a,b,0,5 and a,b,1,050, in which a comma has cut one number in two."""
    tails = [row.cells[2:] for row in table.rows]
    if table.separator != "," or not all(len(tail) == 2 and tail[1].isdigit() for tail in tails):
        return
    if all(tail[0] == "0" for tail in tails) or any(re.match(r"0\d", tail[1]) for tail in tails):
        warn(
            "a number cut in two",
            f"{','.join(tails[0])!r} is read as two columns, but it may be one number. If so, put "
            'quotes around the numbers or change the separator. If not, use `decimal="."`.',
        )


def _doubt_pandas_header(table: Table) -> None:
    """Notice giver,taker,0 and 0,1,2, which pandas writes where columns have no names."""
    first, *rest = table.rows
    cells = list(filter(None, first.cells))
    if len(cells) != 3 or len(rest) < _TELLING_ROWS:
        return
    if cells == number_labels(3) and table.separator == ",":
        alone = cells[:1]
    elif cells[2] == "0" and not any(map(looks_numeric, cells[:2])):
        alone = [] if any(row.cells[-1] == "0" for row in rest) else cells[:2]
    else:
        return
    if alone and not any(table.recurs(label, first.end) for label in alone):
        warn(
            "a header as an edge",
            f"Line {first.line} is read as an edge between {cells[0]!r} and {cells[1]!r}, but it "
            "may be a header. Say which with `header=True` or `header=False`.",
        )


def _doubt_first_row(table: Table, labels: list[str], rows: int) -> None:
    """Notice a first line that counts the nodes and the edges below it."""
    first = table.rows[0].cells
    if rows < 4 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return
    nodes, edges = int(first[0]), int(first[-1])
    ids = (label for label in labels if label not in first)
    if edges == rows - 1 and first[1:-1] in ([], first[:1]) and all(
        label.isdecimal() and len(label) < 19 and int(label) <= nodes for label in ids
    ):  # fmt: skip
        warn(
            "counts as an edge",
            f"Line {table.rows[0].line} is read as an edge, but it may count the {nodes:,} nodes "
            f"and {edges:,} edges. Use `header=True` to skip it, or `header=False` to keep it.",
        )
