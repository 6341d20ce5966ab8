"""Choosing which attribute of the edges holds their weights, for every format."""

from __future__ import annotations

from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import (
    CapturedWarning,
    Floats,
    InputError,
    InputWarning,
    as_floats,
    format_choices,
    format_value,
    is_number_type,
    unknown_choice_error,
)

from .._hosts.graph_host import MISSING, Values
from .._hosts.host import DEFAULT_WEIGHT_NAME
from .columns import evidence
from .columns.names import Role, role_of, words
from .content import EdgeTable
from .row_numbers import RowNumbers, row_number_forms

_SAMPLE_ROWS = 100_000
_SAMPLE_TEXTS = 1000
# Fewer weights than this can rise, or count, by chance.
_MIN_ROWS_FOR_PATTERN = 6
# Names as good as weight. STRING lists its combined score after the scores that it combines.
_OTHER_NAMES = (["weights"], ["edge", "weight"], ["combined", "score"])
_LONG_ID = 1e14
_MAX_SHOWN_NAMES = 20


class WeightChoice(NamedTuple):
    """The attribute to use, and the warning or error to give if the weights are used."""

    name: str | None
    warning: CapturedWarning | None = None
    refusal: str | None = None


class _Holds(Enum):
    """What a column holds. The names are part of the warning kinds that a study records."""

    WEIGHTS = "weights"
    # Taken if there is nothing better, with a warning.
    P_VALUES = "p-values, which are smallest for the strongest edges"
    DISTANCES = "distances, which are smallest for the closest nodes"
    CODES = "codes for kinds of edges"
    STAMPS = "times or codes, since its numbers are large and hardly vary"
    # Never taken unasked.
    TIMES = "times"
    ROW_NUMBERS = "row numbers or ids"
    WORDS = "no numbers"
    QUANTITIES = "numbers that cannot be read"


_TAKEN_WITH_WARNING = (_Holds.P_VALUES, _Holds.DISTANCES, _Holds.CODES, _Holds.STAMPS)
_BY_ROLE = {
    Role.P_VALUE: _Holds.P_VALUES,
    Role.DISTANCE: _Holds.DISTANCES,
    Role.CATEGORY: _Holds.CODES,
    Role.TIME: _Holds.TIMES,
}


def choose_weight(edges: EdgeTable, asked: Any) -> WeightChoice:
    """Find the attribute that was asked for, or by default the one that can be weights."""
    if asked is None:
        return WeightChoice(None)
    if not isinstance(asked, str):
        raise InputError(f"`weight` must be a name in quotes, or None, not {asked!r}.")
    alike = [name for name in edges.attributes if name.lower() == asked.lower()]
    matches = [asked] if asked in alike else alike
    if not matches and asked == DEFAULT_WEIGHT_NAME:
        return _guess(edges)
    if not edges.attributes:
        raise InputError(f"The edges have no {asked!r}, nor any other attribute. Drop `weight`.")
    if not matches:
        raise unknown_choice_error("`weight`", asked, edges.attributes)
    if len(matches) > 1:
        return _refuse_several(matches)
    unreadable = _classify(edges, matches[0]) is _Holds.QUANTITIES
    return _refuse_unreadable(edges, matches[0]) if unreadable else WeightChoice(matches[0])


def _guess(edges: EdgeTable) -> WeightChoice:
    kinds = {name: kind for name in edges.attributes if (kind := _classify(edges, name))}

    def holding(*wanted: _Holds) -> list[str]:
        return [name for name, kind in kinds.items() if kind in wanted]

    for name in (edges.weight, *(name for name in kinds if words(name) in _OTHER_NAMES)):
        if name in kinds and kinds[name] is _Holds.WEIGHTS:
            return WeightChoice(name)
    numeric, unreadable = holding(_Holds.WEIGHTS, *_TAKEN_WITH_WARNING), holding(_Holds.QUANTITIES)
    if unreadable and (not numeric or edges.weight in unreadable):
        return _refuse_unreadable(edges, unreadable[0])
    plain = holding(_Holds.WEIGHTS)
    if len(plain) == 1 and role_of(plain[0]) is Role.WEIGHT:
        numeric = plain
    if len(numeric) > 1:
        return _refuse_several(sorted(numeric, key=lambda name: name not in plain))
    if not numeric:
        skipped = holding(_Holds.TIMES) + holding(_Holds.ROW_NUMBERS, _Holds.WORDS)
        if skipped and len(edges.sources):
            return _skip_with_warning(skipped[0], kinds[skipped[0]])
        return WeightChoice(None)
    name = numeric[0]
    if kinds[name] in _TAKEN_WITH_WARNING:
        return _take_with_warning(name, kinds[name], f"it seems to hold {kinds[name].value}")
    if role_of(name) is Role.WEIGHT:
        return WeightChoice(name)
    # If a more likely column could not be used, the one that is left may be anything.
    for other in kinds:
        if kinds[other] in (_Holds.QUANTITIES, _Holds.WORDS) or other == edges.weight:
            return _take_with_warning(
                name, _Holds.WEIGHTS, f"only since {other!r} holds {kinds[other].value}"
            )
    return WeightChoice(name)


def _classify(edges: EdgeTable, name: str) -> _Holds | None:
    """Say what an attribute holds. None means that nobody would expect it to be the weights."""
    values, role = edges.attributes[name], role_of(name)
    numbers, others = _split_numbers(values)
    if not len(numbers) or len(others) > len(numbers):
        return _classify_text(others, bool(len(numbers)), role, name == edges.weight)
    whole, leading = evidence.are_whole(numbers), name in edges.leading
    if role is Role.IDENTIFIER:
        return None if whole else _Holds.ROW_NUMBERS
    if leading and whole and role is not Role.TIME and _is_index(numbers):
        return _Holds.ROW_NUMBERS if role is Role.WEIGHT else None
    clock = evidence.are_clock_times(numbers)
    if role is Role.WEIGHT:  # Only a narrow band of values outweighs such a name.
        narrow = clock and numbers.min() < numbers.max() < 1.1 * numbers.min()
        return _Holds.TIMES if narrow else _Holds.WEIGHTS
    ends = edges.sources[:_SAMPLE_ROWS], edges.targets[:_SAMPLE_ROWS]
    rising = evidence.are_ascending(numbers)
    if role is Role.TIME and leading and rising and not evidence.pairs_repeat(*ends):
        return None  # It only orders the rows, and there is nothing to count.
    if role in _BY_ROLE:
        return _BY_ROLE[role]
    if isinstance(values, np.ndarray) and values.dtype == bool and name != edges.weight:
        return _Holds.CODES if numbers.min() < numbers.max() else None
    enough_rows = len(numbers) >= _MIN_ROWS_FOR_PATTERN
    unnamed = name.removeprefix("Var").removeprefix("V").isdigit()
    forms = row_number_forms(numbers)
    consecutive = len(numbers) > 2 and RowNumbers.CONSECUTIVE in forms
    if consecutive and (enough_rows or numbers[0] == 0 or not unnamed):
        return _Holds.ROW_NUMBERS
    long_ids = whole and numbers.min() > _LONG_ID
    if not clock and (long_ids or RowNumbers.SCATTERED in forms):
        return _Holds.ROW_NUMBERS
    if any(evidence.are_second_ids(numbers, end) for end in ends):
        return _Holds.ROW_NUMBERS
    # Events come in order of time and meet the same pair again; a list sorted by weight does not.
    events = rising and ((leading and whole) or (enough_rows and evidence.pairs_repeat(*ends)))
    if events or clock:
        return _Holds.TIMES
    return _Holds.STAMPS if enough_rows and evidence.vary_little(numbers) else _Holds.WEIGHTS


def _is_index(numbers: Floats) -> bool:
    """Recognise an index, also after its table was sorted or filtered."""
    forms = row_number_forms(numbers)
    return len(numbers) > 2 and bool(forms & {RowNumbers.FILTERED, RowNumbers.SHUFFLED})


def _classify_text(
    others: list[Any], some_numbers: bool, role: Role | None, in_weight_position: bool
) -> _Holds | None:
    texts = [value for value in others[:_SAMPLE_TEXTS] if isinstance(value, str)]
    if role in (Role.IDENTIFIER, Role.TIME, Role.CATEGORY):
        return None
    if evidence.are_dates(texts):
        if in_weight_position:
            return _Holds.TIMES
        return _Holds.WORDS if role is Role.WEIGHT else None
    if evidence.are_quantities(texts):
        return _Holds.QUANTITIES
    expected = (
        role is Role.WEIGHT
        or in_weight_position
        or some_numbers
        or evidence.start_with_numbers(texts)
    )
    return _Holds.WORDS if expected else None


def _split_numbers(values: Values) -> tuple[Floats, list[Any]]:
    """Split the first values that are not missing into numbers and others."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        numbers = as_floats(values[:_SAMPLE_ROWS])
        if np.isnan(numbers).all():
            numbers = as_floats(values)
        return numbers[~np.isnan(numbers)], []
    parsed: list[Any] = []
    others: list[Any] = []
    for value in values:
        if is_number_type(type(value)) and not isinstance(value, bool):
            if value == value:  # Not NaN.
                parsed.append(value)
        elif value is not MISSING and value is not None:
            others.append(value)
        if len(parsed) + len(others) == _SAMPLE_ROWS:
            break
    return as_floats(parsed), others


def _refuse_several(names: list[str]) -> WeightChoice:
    shortened = format_choices(names[:_MAX_SHOWN_NAMES])
    if len(names) > _MAX_SHOWN_NAMES:
        shortened += ", ..."
    return WeightChoice(
        None,
        refusal=f"The weights could be any of {shortened}. Name them with `weight`, or use "
        "`weight=None`.",
    )


def _refuse_unreadable(edges: EdgeTable, name: str) -> WeightChoice:
    example = next(
        value for value in _split_numbers(edges.attributes[name])[1] if isinstance(value, str)
    )
    remedy = (
        "Open the file in a spreadsheet and save it, so that its formulas are calculated"
        if example.startswith("=")
        else "Leave a bare number in each cell, all in one unit"
    )
    return WeightChoice(
        name,
        refusal=f"Column {name!r} looks like weights, but {format_value(example)} is not a number. "
        f"{remedy}. To do without weights, use `weight=None`.",
    )


def _skip_with_warning(name: str, kind: _Holds) -> WeightChoice:
    remedy = "put numbers in it" if kind is _Holds.WORDS else f'take it with `weight="{name}"`'
    message = (
        f"Column {name!r} seems to hold {kind.value}, so the edges have no weights. Use "
        '`parallel="count"` to weigh each pair by how often it is listed, or `weight=None` for no '
        f"weights; or {remedy}."
    )
    return WeightChoice(
        None, CapturedWarning(f"{kind.name.lower()} not weights", message, InputWarning)
    )


def _take_with_warning(name: str, kind: _Holds, reason: str) -> WeightChoice:
    message = (
        f"Column {name!r} is taken as the weights, but {reason}. Confirm it with "
        f'`weight="{name}"`, or use `weight=None` for no weights.'
    )
    return WeightChoice(
        name, CapturedWarning(f"{kind.name.lower()} as weights", message, InputWarning)
    )
