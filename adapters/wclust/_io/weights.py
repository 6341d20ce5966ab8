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

_JUDGED_ROWS = 100_000
_JUDGED_TEXTS = 1000
# Fewer weights than this can rise, or count, by chance.
_TELLING_ROWS = 6
# Names as good as weight. STRING lists its combined score after the scores that it combines.
_OTHER_NAMES = (["weights"], ["edge", "weight"], ["combined", "score"])
_LONG_ID = 1e14


class WeightChoice(NamedTuple):
    """The attribute to use, and what must be said if the weights come to be used."""

    name: str | None
    warning: CapturedWarning | None = None
    refusal: str | None = None


class _Holds(Enum):
    WEIGHTS = "weights"
    # Taken for want of better, with a warning.
    P_VALUES = "p-values, which are smallest for the strongest edges"
    DISTANCES = "distances, which are smallest for the closest nodes"
    CODES = "codes for kinds of edges"
    STAMPS = "times or codes, since its numbers are large and hardly vary"
    # Never taken unasked.
    TIMES = "times"
    ROW_NUMBERS = "row numbers or ids"
    WORDS = "no numbers"
    QUANTITIES = "numbers that cannot be read"


_DOUBTFUL = (_Holds.P_VALUES, _Holds.DISTANCES, _Holds.CODES, _Holds.STAMPS)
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
    found = [asked] if asked in alike else alike
    if not found and asked == DEFAULT_WEIGHT_NAME:
        return _guess(edges)
    if not edges.attributes:
        raise InputError(f"The edges have no {asked!r}, nor any other attribute. Drop `weight`.")
    if not found:
        raise unknown_choice_error("`weight`", asked, edges.attributes)
    if len(found) > 1:
        return _several(found)
    unreadable = _judge(edges, found[0]) is _Holds.QUANTITIES
    return _unreadable(edges, found[0]) if unreadable else WeightChoice(found[0])


def _guess(edges: EdgeTable) -> WeightChoice:
    kinds = {name: kind for name in edges.attributes if (kind := _judge(edges, name))}

    def holding(*wanted: _Holds) -> list[str]:
        return [name for name, kind in kinds.items() if kind in wanted]

    for name in (edges.weight, *(name for name in kinds if words(name) in _OTHER_NAMES)):
        if name in kinds and kinds[name] is _Holds.WEIGHTS:
            return WeightChoice(name)
    numeric, unreadable = holding(_Holds.WEIGHTS, *_DOUBTFUL), holding(_Holds.QUANTITIES)
    if unreadable and (not numeric or edges.weight in unreadable):
        return _unreadable(edges, unreadable[0])
    plain = holding(_Holds.WEIGHTS)
    if len(plain) == 1 and role_of(plain[0]) is Role.WEIGHT:
        numeric = plain
    if len(numeric) > 1:
        return _several(sorted(numeric, key=lambda name: name not in plain))
    if not numeric:
        passed = holding(_Holds.TIMES) + holding(_Holds.ROW_NUMBERS, _Holds.WORDS)
        return (
            _passed_over(passed[0], kinds[passed[0]])
            if passed and len(edges.sources)
            else WeightChoice(None)
        )
    name = numeric[0]
    if kinds[name] in _DOUBTFUL:
        return _taken(name, kinds[name], f"it seems to hold {kinds[name].value}")
    # Where a better claim failed, what is left may be anything.
    for other in () if role_of(name) is Role.WEIGHT else kinds:
        if kinds[other] in (_Holds.QUANTITIES, _Holds.WORDS) or other == edges.weight:
            return _taken(name, _Holds.WEIGHTS, f"only since {other!r} holds {kinds[other].value}")
    return WeightChoice(name)


def _judge(edges: EdgeTable, name: str) -> _Holds | None:
    """Say what an attribute holds. None means that nobody would expect it to be the weights."""
    values, role = edges.attributes[name], role_of(name)
    numbers, others = _sorted_out(values)
    if not len(numbers) or len(others) > len(numbers):
        return _judge_words(others, bool(len(numbers)), role, name == edges.weight)
    whole, leading = evidence.are_whole(numbers), name in edges.leading
    if role is Role.IDENTIFIER:
        return None if whole else _Holds.ROW_NUMBERS
    if leading and whole and role is not Role.TIME and _identify_rows(numbers):
        return _Holds.ROW_NUMBERS if role is Role.WEIGHT else None
    clock = evidence.are_clock_times(numbers)
    if role is Role.WEIGHT:  # Only a narrow band of values outweighs such a name.
        narrow = clock and numbers.min() < numbers.max() < 1.1 * numbers.min()
        return _Holds.TIMES if narrow else _Holds.WEIGHTS
    ends = edges.sources[:_JUDGED_ROWS], edges.targets[:_JUDGED_ROWS]
    rising = evidence.never_fall(numbers)
    if role is Role.TIME and leading and rising and not evidence.pairs_repeat(*ends):
        return None  # It only orders the rows, and there is nothing to count.
    if role in _BY_ROLE:
        return _BY_ROLE[role]
    if isinstance(values, np.ndarray) and values.dtype == bool and name != edges.weight:
        return _Holds.CODES if numbers.min() < numbers.max() else None
    telling = len(numbers) >= _TELLING_ROWS
    unnamed = name.removeprefix("Var").removeprefix("V").isdigit()
    counted = evidence.count_rows(numbers) and (telling or numbers[0] == 0 or not unnamed)
    long = whole and numbers.min() > _LONG_ID
    if counted or (not clock and (long or evidence.avoid_ties(numbers))):
        return _Holds.ROW_NUMBERS
    if any(evidence.stand_for(numbers, end) for end in ends):
        return _Holds.ROW_NUMBERS
    # Events come in order of time and meet the same pair again; a list sorted by weight does not.
    events = rising and ((leading and whole) or (telling and evidence.pairs_repeat(*ends)))
    if events or clock:
        return _Holds.TIMES
    return _Holds.STAMPS if telling and evidence.lie_in_a_band(numbers) else _Holds.WEIGHTS


def _identify_rows(numbers: Floats) -> bool:
    """Recognise an index, also after its table was sorted or filtered."""
    if len(numbers) < 3 or len(np.unique(numbers)) < len(numbers):
        return False
    return evidence.never_fall(numbers) or evidence.count_rows(np.sort(numbers))


def _judge_words(
    others: list[Any], some_numbers: bool, role: Role | None, in_place: bool
) -> _Holds | None:
    texts = [each for each in others[:_JUDGED_TEXTS] if isinstance(each, str)]
    if role in (Role.IDENTIFIER, Role.TIME, Role.CATEGORY):
        return None
    if evidence.are_dates(texts):
        return _Holds.TIMES if in_place else _Holds.WORDS if role is Role.WEIGHT else None
    if evidence.are_quantities(texts):
        return _Holds.QUANTITIES
    expected = role is Role.WEIGHT or in_place or some_numbers or evidence.start_with_numbers(texts)
    return _Holds.WORDS if expected else None


def _sorted_out(values: Values) -> tuple[Floats, list[Any]]:
    """Return the first of the values that are no gaps: the numbers, and the others."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        numbers = as_floats(values[:_JUDGED_ROWS])
        if np.isnan(numbers).all():
            numbers = as_floats(values)
        return numbers[~np.isnan(numbers)], []
    found: list[Any] = []
    others: list[Any] = []
    for value in values:
        if is_number_type(type(value)) and not isinstance(value, bool):
            found += [value] * bool(value == value)
        elif value is not MISSING and value is not None:
            others.append(value)
        if len(found) + len(others) == _JUDGED_ROWS:
            break
    return as_floats(found), others


def _several(names: list[str]) -> WeightChoice:
    shortened = format_choices(names[:20]) + ", ..." * (len(names) > 20)
    return WeightChoice(
        None,
        refusal=f"The weights could be any of {shortened}. Name them with `weight`, or use "
        "`weight=None`.",
    )


def _unreadable(edges: EdgeTable, name: str) -> WeightChoice:
    example = next(each for each in _sorted_out(edges.attributes[name])[1] if isinstance(each, str))
    remedy = (
        "Open the file in a spreadsheet and save it, so that its formulas are calculated"
        if example.startswith("=")
        else "Leave a bare number in each cell, all in one unit"
    )
    return WeightChoice(
        name,
        refusal=f"Column {name!r} looks like weights, but {format_value(example)} is no number. "
        f"{remedy}. To do without weights, use `weight=None`.",
    )


def _passed_over(name: str, kind: _Holds) -> WeightChoice:
    remedy = "put numbers in it" if kind is _Holds.WORDS else f'take it with `weight="{name}"`'
    message = (
        f"Column {name!r} seems to hold {kind.value}, so the edges have no weights. Use "
        '`parallel="count"` to weigh each pair by how often it is listed, or `weight=None` for no '
        f"weights; or {remedy}."
    )
    return WeightChoice(
        None, CapturedWarning(f"{kind.name.lower()} not weights", message, InputWarning)
    )


def _taken(name: str, kind: _Holds, but: str) -> WeightChoice:
    message = (
        f'Column {name!r} is taken as the weights, but {but}. Confirm it with `weight="{name}"`, '
        "or use `weight=None` for no weights."
    )
    return WeightChoice(
        name, CapturedWarning(f"{kind.name.lower()} as weights", message, InputWarning)
    )
