"""Finding the table in a text: its separator, its comments, and where it starts."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from wclust_core._engine import InputError

from ..columns.names import named_ends
from ..options import ReadOptions
from .numbers import looks_numeric

WHITESPACE = " "
SEPARATOR_NAMES = {"\t": "TSV", ";": "semicolon-separated", "|": "bar-separated", ",": "CSV"}
SEPARATOR_NAMES[WHITESPACE] = "whitespace-separated"
_SAMPLE_ROWS = 100
_LONGEST_TITLE = 10
_COMMENT_MARKS = "#%"
_BLANK = re.compile(rb"\s*")
# What Markdown and SQL shells draw below a header.
_RULE = re.compile(rb"\s*[^\s#%].*\n([ \t|+:]*---[- \t|+:]*)\n")


class Row(NamedTuple):
    cells: list[str]
    line: int  # Of its end, counted from 1.
    end: int  # The offset of the next line.


@dataclass
class Table:
    """A text with no comment from `start` on, and a sample of its rows after any title."""

    data: bytes
    separator: str
    rows: list[Row]
    start: int  # The offset of the first of them.
    comments: list[str]
    notes: list[str]

    @property
    def usual_width(self) -> int:
        return _usual([len(row.cells) for row in self.rows])

    def all_rows(self) -> Iterator[Row]:
        return _rows(self.data, self.separator, self.start)

    def recurs(self, label: str, after: int) -> bool:
        """Tell whether a cell appears again beyond an offset."""
        text, edge = (
            re.escape(label.encode()),
            rb'[^\s"' + re.escape(self.separator.encode()) + rb"]",
        )
        pattern = re.compile(text + rb"(?<!" + edge + text + rb")(?!" + edge + rb")")
        first = self.data.find(label.encode(), after) if label else -1
        return first >= 0 and pattern.search(self.data, first) is not None


def find_table(data: bytes, options: ReadOptions) -> Table:
    if rule := _RULE.match(data, 0, 1 << 16):
        data = data[: rule.start(1)] + data[rule.end(1) :]
    marks = options.get("comments")
    spans = list(_comment_spans(data, _COMMENT_MARKS if marks is None else marks))
    uncommented, top = _without(data, spans)
    separator = _given_separator(options) or _separator(uncommented, top)
    if marks is None and spans:
        sample = list(islice(_rows(uncommented, separator, top), _SAMPLE_ROWS))
        comments = [span for span in spans if not _is_data(data, span, separator, sample)]
        if comments != spans:
            spans, (uncommented, top) = comments, _without(data, comments)
    if separator == WHITESPACE and marks is None and uncommented.find(b"#", top) >= 0:
        uncommented, top = re.sub(rb'(?m) # [^"\n]*$', b"", _without(data, spans, True)[0]), 0

    rows = list(islice(_rows(uncommented, separator, top), _SAMPLE_ROWS))
    if not rows:
        hint = ' If lines that start with # or % are data, use `comments=""`.' if spans else ""
        raise InputError(f"The file holds no data. Check that it is the right one.{hint}")
    titles = _title_rows(rows)
    notes = [f"skipped the title up to line {rows[titles - 1].line}"] if titles else []
    start = rows[titles - 1].end if titles else top
    leading = [data[slice(*span)].decode().strip() for span in spans[:_SAMPLE_ROWS]]
    return Table(uncommented, separator, rows[titles:], start, leading, notes)


def first_cells(text: bytes, separator: str) -> list[str]:
    return next(_rows(text, separator), Row([], 0, 0)).cells


def _rows(data: bytes, separator: str, start: int = 0) -> Iterator[Row]:
    """Yield the rows that have any content, with their cells trimmed."""
    file = io.BytesIO(data)
    file.seek(start)
    lines = (line.decode() for line in file)
    if separator == WHITESPACE:
        lines = (line.replace("\t", " ").strip(" \n") + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    before = data.count(b"\n", 0, start)
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield Row(cells, before + reader.line_num, file.tell())
    except csv.Error as error:
        raise InputError(
            f"Line {before + reader.line_num} cannot be split into cells ({error}). Look for an "
            "unclosed quote above it."
        ) from error


def _given_separator(options: ReadOptions) -> str | None:
    given = options.get("separator")
    separator = {"\\t": "\t", "tab": "\t", "space": WHITESPACE}.get(given or "", given)
    if separator is not None and (len(separator.encode()) != 1 or separator in '"\n\r'):
        raise InputError(f"`separator` must be one ASCII character, or 'tab', not {given!r}.")
    return separator


def _separator(data: bytes, top: int) -> str:
    """Choose the separator that makes a table of the most rows."""
    stated = re.match(rb'"?sep=([\t;|,])"?\n', data)  # As Excel writes it.
    if stated:
        return stated[1].decode()
    samples: dict[str, list[list[str]]] = {}
    for separator in SEPARATOR_NAMES:
        try:
            rows = islice(_rows(data, separator, top), _SAMPLE_ROWS)
            samples[separator] = [row.cells for row in rows]
        except InputError:
            samples[separator] = []

    def fit(separator: str) -> float:
        widths = [len(cells) for cells in samples[separator]]
        usual = _usual(widths)
        if usual < 2:
            return 0.0
        # Labels often hold spaces, so those must give equal widths; other marks need only occur.
        fitting = (width == usual if separator == WHITESPACE else width > 1 for width in widths)
        return sum(fitting) / len(widths)

    best = max(SEPARATOR_NAMES, key=fit)
    return WHITESPACE if _spaces_explain(best, samples[best], samples[WHITESPACE]) else best


def _spaces_explain(rival: str, its_rows: list[list[str]], spaced: list[list[str]]) -> bool:
    """Tell whether commas are only decimal marks, or tabs only one of the blanks in use."""
    body = spaced[len(spaced) // 2 :]  # Past any title and header.
    if not body or len({len(cells) for cells in body}) > 1 or len(body[0]) < 3:
        return False
    cells = [cell for row in body for cell in row]
    if rival == ",":
        with_comma = [cell for cell in cells if "," in cell]
        return all(looks_numeric(cell) and cell == cell.strip(",") for cell in with_comma)
    stuck = any(" " in cell for cell in its_rows[-1])
    return rival == "\t" and stuck and all(map(looks_numeric, cells))


def _usual(widths: list[int]) -> int:
    """Return the commonest width; in a tie the later one, since titles come first."""
    if len(widths) > 3 and widths == list(range(widths[0], 0, -1))[: len(widths)]:
        return widths[0]  # The upper half of a matrix.
    return Counter(reversed(widths)).most_common(1)[0][0] if widths else 0


def _comment_spans(data: bytes, marks: str) -> Iterator[tuple[int, int]]:
    present = [mark for mark in map(str.encode, marks) if mark in data]
    if present:
        last = max(data.rfind(mark) for mark in present)
        stop = data.find(b"\n", last) % (len(data) + 1)
        pattern = re.compile(rb"(?m)^[ \t]*(?:" + b"|".join(map(re.escape, present)) + rb").*")
        yield from (match.span() for match in pattern.finditer(data, 0, stop))


def _without(data: bytes, spans: list[tuple[int, int]], copy: bool = False) -> tuple[bytes, int]:
    """Return a text with no comment from some offset on. If all are at the top, it is no copy."""
    bounds = [0, *(offset for span in spans for offset in span), len(data)]
    kept = [slice(*pair) for pair in zip(bounds[::2], bounds[1::2], strict=True)]
    view = memoryview(data)
    if not copy and all(_BLANK.fullmatch(view[part]) for part in kept[:-1]):
        return data, kept[-1].start
    return b"".join(view[part] for part in kept), 0


def _is_data(data: bytes, span: tuple[int, int], separator: str, sample: list[Row]) -> bool:
    """Tell a row that starts with a label like #tag from a comment."""
    line = data[slice(*span)].decode().strip()
    cells = first_cells(line.encode(), separator)
    if not sample or len(cells) != len(sample[-1].cells) or not re.match(r".[^\s#%=*-]", line):
        return False
    values = zip(cells[2:], sample[-1].cells[2:], strict=True)
    if named_ends(cells) or any(
        looks_numeric(theirs) > looks_numeric(ours) for ours, theirs in values
    ):
        return False
    if any(cell.startswith(line[0]) for row in sample for cell in row.cells[1:]):
        return True
    if (
        len(cells) == 2
        and separator == WHITESPACE
        and not any(cells[1] in row.cells for row in sample)
    ):
        return False
    number = data.count(b"\n", 0, span[0]) + 1
    raise InputError(
        f"Line {number} ({line[:60]!r}) could be a comment or an edge. Use "
        f'`comments="{line[0]}"` to skip such lines, or `comments=""` to read them.'
    )


def _title_rows(rows: list[Row]) -> int:
    """Count the rows above the table. One that could be data is never among them."""
    width = _usual([len(row.cells) for row in rows])
    numeric = any(map(looks_numeric, rows[-1].cells))

    def could_be_data(at: int) -> bool:
        cells = rows[at].cells
        filled = [cell for cell in cells if cell]
        labels = {cell for row in rows[at + 1 :] for cell in row.cells[:2]} - {""}
        if len(filled) < 2:
            return filled[0] in labels
        return all(map(looks_numeric, filled)) or bool(labels.intersection(cells[:2]))

    def is_wordy(cells: list[str]) -> bool:
        return numeric and len(cells) == width and not any(map(looks_numeric, cells))

    count = 0
    while count < min(_LONGEST_TITLE, len(rows) - 1):
        cells, below = rows[count].cells, rows[count + 1].cells
        if named_ends(cells) and not named_ends(below):
            break
        # R leaves out the header's corner, and a short edge must bring an error.
        misfit = sum(map(bool, cells)) < 2 or len(cells) not in (width, width - 1)
        header_below = named_ends(below) or (is_wordy(below) and not could_be_data(count + 1))
        if could_be_data(count) or not (misfit or header_below):
            break
        count += 1
    return count
