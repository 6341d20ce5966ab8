"""Kernels that cut plain rows into cells, read their numbers and number their labels."""

from __future__ import annotations

from typing import Any

import numpy as np

from wclust_core._engine import Array, jit

ONE, ZERO, index, mix, prefetch = jit.ONE, jit.ZERO, jit.index, jit.mix, jit.prefetch

_TAB, _NEWLINE, _SPACE, _QUOTE, _PLUS, _MINUS, _DIGIT, _E, _SMALL_E = b'\t\n "+-0Ee'
_HALF_WORD, _LOW_HALF = np.uint64(32), np.uint64(2**32 - 1)
_PACKED_BYTES = np.uint64(7)  # A label this short is its own key. Others are hashed, and compared.
_HASHED = np.uint64(0xFF << 56)
_AHEAD = 16
_MOST_DIGITS = 19
_LARGEST_POWER = 250


def _leading_bits(power: int) -> tuple[int, float]:
    """Return the first 64 bits of 10**power, and 2**64 times the value of the last of them."""
    scaled = (10 ** (power + _LARGEST_POWER) << 1024) // 10**_LARGEST_POWER
    dropped = scaled.bit_length() - 64
    return scaled >> dropped, 2.0 ** (dropped - 1024 + 64)


_POWERS = [_leading_bits(power) for power in range(-_LARGEST_POWER, _LARGEST_POWER + 1)]
_POWER_BITS = np.array([bits for bits, _ in _POWERS], np.uint64)
_POWER_UNITS = np.array([unit for _, unit in _POWERS])


@jit.kernel
def count_lines(text: Array) -> int:
    count = 0
    for at in range(len(text)):
        count += 1 if text[at] == _NEWLINE else 0
    return count


@jit.kernel
def scan_rows(
    text: Array, separator: int, mark: int, numeric: Array, cells: Array, spans: Array, whole: Array
) -> int:
    """Fill in a key or a float for each cell, and where it lies. The text ends in a newline.

    A number that this cannot read is NaN. `whole` is cleared for columns not spelt as integers.
    Return the count of rows, or -1 if one is ragged or has quotes in a cell.
    """
    floats, blank = cells.view(np.float64), _TAB if separator == _SPACE else _SPACE
    other_separator = _TAB if separator == _SPACE else separator
    at, row, last = ZERO, 0, len(numeric) - 1
    while at < index(len(text)):
        for column in range(last + 1):
            while text[at] == _SPACE or text[at] == blank:
                at += ONE
            if column == 0 and text[at] == _NEWLINE:
                row -= 1
                break
            quoted = text[at] == _QUOTE
            at += index(quoted)
            start, value, plain = at, np.nan, False
            if numeric[column]:
                value, at, plain = _read_number(text, at, mark)
            read, one, other = at, separator, other_separator
            if quoted:
                one = other = _QUOTE
            key = ZERO
            while text[at] != one and text[at] != other and text[at] != _NEWLINE:
                key = key << index(8) | index(text[at])
                at += ONE
            spans[column, row] = start << _HALF_WORD | at
            if numeric[column]:
                floats[column, row] = value if read == at else np.nan
                whole[column] &= plain and read == at
            else:
                cells[column, row] = key if at - start <= _PACKED_BYTES else _hash(text, start, at)
            if quoted and text[at] != _QUOTE:
                return -1
            at += index(quoted)
            ended = text[at] in (separator, other_separator)
            if column == last:
                while text[at] == _SPACE or text[at] == blank:
                    at += ONE
                if text[at] != _NEWLINE:
                    return -1
            elif ended:
                at += ONE
            else:
                return -1
        at += ONE
        row += 1
    return row


@jit.inlined
def _read_number(text: Array, at: Any, mark: int) -> tuple[float, Any, bool]:
    """Return the number that starts here or NaN, where it ends, and whether it is an integer."""
    sign = -1.0 if text[at] == _MINUS else 1.0
    at += index(text[at] == _MINUS or text[at] == _PLUS)
    start, power = at, 0
    digits, count, at = _read_digits(text, at, ZERO, 0)
    whole, empty = True, at == start
    if text[at] == mark:
        start = at + ONE
        digits, count, at = _read_digits(text, start, digits, count)
        whole, empty, power = False, empty and at == start, -int(np.int64(at - start))
    if text[at] == _E or text[at] == _SMALL_E:
        way = -1 if text[at + ONE] == _MINUS else 1
        start = at + ONE + index(way < 0 or text[at + ONE] == _PLUS)
        exponent, length, at = _read_digits(text, start, ZERO, 0)
        whole, empty = False, empty or at == start or length > 3
        power += 0 if empty else way * int(np.int64(exponent))
    if empty or count > _MOST_DIGITS or abs(power) > _LARGEST_POWER:
        return np.nan, at, False
    if not digits or (power == 0 and digits < index(2**53)):
        return sign * float(digits), at, whole
    return np.nan if whole else sign * _nearest_float(digits, power), at, False


@jit.inlined
def _read_digits(text: Array, at: Any, digits: Any, count: int) -> tuple[Any, int, Any]:
    """Append to `digits`. Leading zeros are not counted."""
    while not digits and text[at] == _DIGIT:
        at += ONE
    while _DIGIT <= text[at] <= _DIGIT + 9:
        digits = digits * index(10) + (index(text[at]) - index(_DIGIT))
        count += 1
        at += ONE
    return digits, count, at


@jit.inlined
def _nearest_float(digits: Any, power: int) -> float:
    """Round digits * 10**power correctly, or return NaN if it is too near a tie to tell.

    Both factors are scaled to 64 bits. The upper word of their product is then less than two
    units below the truth, and holds 10 or 11 bits more than a float does.
    """
    shift = ZERO
    for step in (32, 16, 8, 4, 2, 1):
        empty = index(step) * index(digits >> index(64 - step) == ZERO)
        digits, shift = digits << empty, shift + empty
    upper = _upper_word(digits, _POWER_BITS[power + _LARGEST_POWER])
    half = index(512) << (upper >> index(63))
    rest = upper & (half + half - ONE)
    if rest == half or rest + ONE == half:
        return np.nan
    rounded = float(upper - rest) + (2.0 * float(half) if rest > half else 0.0)
    return float(rounded / float(ONE << shift) * _POWER_UNITS[power + _LARGEST_POWER])


@jit.inlined
def _upper_word(left: Any, right: Any) -> Any:
    a, b, c, d = left >> _HALF_WORD, left & _LOW_HALF, right >> _HALF_WORD, right & _LOW_HALF
    middle = a * d + (b * d >> _HALF_WORD)
    return a * c + (middle >> _HALF_WORD) + ((middle & _LOW_HALF) + b * c >> _HALF_WORD)


@jit.inlined
def _hash(text: Array, at: Any, stop: Any) -> Any:
    key = ZERO
    while at < stop:
        key = key * index(0x100000001B3) + index(text[at])
        at += ONE
    return mix(key) | _HASHED


@jit.inlined
def _home(key: Any, slots: Array) -> Any:
    return mix(key) & index(len(slots) - 2)


@jit.kernel
def number_labels(
    text: Array, keys: Array, spans: Array, slots: Array, store: Array, starts: Array, count: int
) -> int:
    """Replace each key by its label's number, row by row, and return the new count of labels.

    `slots` holds pairs of (key, number from 1), probed linearly, and always has a free pair.
    Label i is kept in `store` from `starts[i]`, with a newline after it.
    """
    columns, rows = keys.shape
    for row in range(rows):
        for column in range(columns):
            prefetch(slots, _home(keys[column, min(row + _AHEAD, rows - 1)], slots))
            key, span = keys[column, row], spans[column, row]
            slot, start, stop = _home(key, slots), span >> _HALF_WORD, span & _LOW_HALF
            while slots[slot + ONE] and not (
                slots[slot] == key
                and (
                    key < _HASHED
                    or _same(text, start, stop, store, starts[slots[slot + ONE] - ONE])
                )
            ):
                slot = (slot + index(2)) & index(len(slots) - 2)
            if not slots[slot + ONE]:
                end = starts[count]
                while start < stop:
                    store[end] = text[start]
                    start, end = start + ONE, end + ONE
                store[end] = _NEWLINE
                count += 1
                slots[slot], slots[slot + ONE], starts[count] = key, count, end + ONE
            keys[column, row] = slots[slot + ONE] - ONE
    return count


@jit.inlined
def _same(text: Array, at: Any, stop: Any, store: Array, kept: Any) -> bool:
    while at < stop and text[at] == store[kept]:
        at, kept = at + ONE, kept + ONE
    return bool(at == stop and store[kept] == _NEWLINE)


@jit.kernel
def move_slots(old: Array, slots: Array) -> None:
    for at in range(0, len(old), 2):
        if old[at + 1]:
            slot = _home(old[at], slots)
            while slots[slot + ONE]:
                slot = (slot + index(2)) & index(len(slots) - 2)
            slots[slot], slots[slot + ONE] = old[at], old[at + 1]
