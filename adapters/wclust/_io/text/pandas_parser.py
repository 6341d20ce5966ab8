"""Parsing any table's body with pandas, in pieces on several threads."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wclust_core._engine import Array, thread_map, usable_cpus

from .dialect import WHITESPACE, first_cells
from .numbers import GAPS

if TYPE_CHECKING:
    from .cells import Body, Parsed


def parse(body: Body, labels: Sequence[int]) -> Parsed:
    values = [at for at in range(body.width) if at not in labels]
    # pandas reads decimal points; a column with anything else is then judged as a whole.
    types = dict.fromkeys(range(body.width) if body.decimal == "," else labels, object)
    parts = _parts(body, types)
    wordy = [at for at in values if any(part[at].dtype.kind not in "iuf" for part in parts)]
    if any(len({part[at].dtype.kind in "iuf" for part in parts}) > 1 for at in wordy):
        parts = _parts(body, types | dict.fromkeys(wordy, object))
    columns = {at: np.concatenate([part[at] for part in parts]) for at in range(body.width)}
    words = {at: _numbered(columns.pop(at)) for at in wordy}
    if not labels:
        return [], [], columns, words
    codes, texts = _numbered(np.stack([columns.pop(at) for at in labels], axis=1).ravel())
    return list(codes.reshape(-1, len(labels)).T.copy()), texts, columns, words


def _numbered(cells: Array) -> tuple[Array, list[str]]:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return codes.astype(np.int32), [str(each) if each == each else "" for each in distinct]


def _parts(body: Body, types: dict[int, Any]) -> list[list[Array]]:
    separator = body.table.separator
    empty_rows = re.compile(rb'\A(?:[ \t"' + re.escape(separator.encode()) + rb"]*\n)*")
    gaps = {at: GAPS for at in range(body.width) if at not in types} if types else GAPS

    def parse_piece(piece: slice) -> list[Array]:
        text = empty_rows.sub(b"", body.table.data[piece], count=1)
        # pandas would drop the cells that a first row has too many.
        if len(first_cells(text, separator)) > body.width:
            raise pd.errors.ParserError("too many cells")
        frame = pd.read_csv(
            io.BytesIO(text),
            sep=r"\s+" if separator == WHITESPACE else separator,
            header=None,
            index_col=False,
            names=range(body.width),
            dtype=types or None,
            keep_default_na=False,
            na_values=gaps,
            skipinitialspace=separator != WHITESPACE,
            low_memory=False,
            **_exact_floats(),
        )
        return [np.asarray(column) for _, column in frame.items()]

    try:
        parts = list(thread_map(parse_piece, body.pieces, usable_cpus()))
    except (pd.errors.ParserError, OverflowError) as error:
        raise body.ragged(str(error)) from error
    return [part for part in parts if len(part[0])] or parts[:1]


@cache
def _exact_floats() -> dict[str, str]:
    """Older pandas counts leading zeros among its 17 digits, and so reads this number as 0."""
    probe = "0.0000000000000000000012345678901234567"
    exact = pd.read_csv(io.StringIO(probe), header=None).iloc[0, 0] == float(probe)
    return {} if exact else {"float_precision": "round_trip"}
