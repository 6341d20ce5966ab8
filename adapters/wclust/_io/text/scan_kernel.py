"""Kernels that cut plain rows into cells, parse their numbers and number their labels.

Offsets into the text are unsigned, which spares numba its check for negative indices. A cell's
span is its start offset in the upper half of a 64-bit word, and its end in the lower half.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from wclust_core._engine import Array, jit

ONE, ZERO, index, mix, prefetch = jit.ONE, jit.ZERO, jit.index, jit.mix, jit.prefetch

_TAB, _NEWLINE, _SPACE, _QUOTE, _PLUS, _MINUS, _DIGIT, _E, _SMALL_E = b'\t\n "+-0Ee'
_HALF_WORD = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)
_PACKED_BYTES = np.uint64(7)  # A label this short is its own key. Others are hashed, and compared.
_HASHED = np.uint64(0xFF << 56)  # These bits mark a key as a hash.
_PREFETCH_ROWS = 16
_MAX_DIGITS = 19  # As many as always fit 64 bits.
_MAX_POWER = 250


def _leading_bits(power: int) -> tuple[int, float]:
    """Return the first 64 bits of 10**power, and 2**64 times the value of the last of them."""
    scaled = (10 ** (power + _MAX_POWER) << 1024) // 10**_MAX_POWER
    dropped = scaled.bit_length() - 64
    return scaled >> dropped, 2.0 ** (dropped - 1024 + 64)


_POWERS = [_leading_bits(power) for power in range(-_MAX_POWER, _MAX_POWER + 1)]
_POWER_BITS = np.array([bits for bits, _ in _POWERS], np.uint64)
_POWER_UNITS = np.array([unit for _, unit in _POWERS])


@jit.kernel
def count_lines(text: Array) -> int:
    count = 0
    for offset in range(len(text)):
        count += 1 if text[offset] == _NEWLINE else 0
    return count


@jit.kernel
def scan_rows(
    text: Array,
    separator: int,
    decimal: int,
    is_numeric: Array,
    cells: Array,
    spans: Array,
    is_integer: Array,
) -> int:
    """Fill in a key or a float for each cell, and where it lies. The text ends in a newline.

    A number that this cannot read is NaN. `is_integer` is cleared for a column with any other form.
    Return the count of rows, or -1 if one is ragged or has quotes in a cell.
    """
    floats = cells.view(np.float64)
    # Where spaces separate cells, tabs do too.
    blank = _TAB if separator == _SPACE else _SPACE
    other_separator = _TAB if separator == _SPACE else separator
    last_column = len(is_numeric) - 1
    offset = ZERO
    row = 0
    while offset < index(len(text)):
        for column in range(last_column + 1):
            while text[offset] == _SPACE or text[offset] == blank:
                offset += ONE
            if column == 0 and text[offset] == _NEWLINE:
                row -= 1  # An empty line is not a row.
                break
            quoted = text[offset] == _QUOTE
            offset += index(quoted)
            start = offset
            value = np.nan
            cell_is_integer = False
            if is_numeric[column]:
                value, offset, cell_is_integer = _read_number(text, offset, decimal)
            number_end = offset
            end_mark, other_end_mark = separator, other_separator
            if quoted:
                end_mark = other_end_mark = _QUOTE
            key = ZERO
            while (
                text[offset] != end_mark
                and text[offset] != other_end_mark
                and text[offset] != _NEWLINE
            ):
                key = key << index(8) | index(text[offset])
                offset += ONE
            spans[column, row] = start << _HALF_WORD | offset
            if is_numeric[column]:
                floats[column, row] = value if number_end == offset else np.nan
                is_integer[column] &= cell_is_integer and number_end == offset
            else:
                cells[column, row] = (
                    key if offset - start <= _PACKED_BYTES else _hash(text, start, offset)
                )
            if quoted and text[offset] != _QUOTE:
                return -1
            offset += index(quoted)
            ended = text[offset] in (separator, other_separator)
            if column == last_column:
                while text[offset] == _SPACE or text[offset] == blank:
                    offset += ONE
                if text[offset] != _NEWLINE:
                    return -1
            elif ended:
                offset += ONE
            else:
                return -1
        offset += ONE
        row += 1
    return row


@jit.inlined
def _read_number(text: Array, offset: Any, decimal: int) -> tuple[float, Any, bool]:
    """Return the number that starts here or NaN, where it ends, and whether it is an integer."""
    sign = -1.0 if text[offset] == _MINUS else 1.0
    offset += index(text[offset] == _MINUS or text[offset] == _PLUS)
    start = offset
    power = 0
    digits, count, offset = _read_digits(text, offset, ZERO, 0)
    is_integer = True
    malformed = offset == start
    if text[offset] == decimal:
        start = offset + ONE
        digits, count, offset = _read_digits(text, start, digits, count)
        is_integer = False
        malformed = malformed and offset == start
        power = -int(np.int64(offset - start))
    if text[offset] == _E or text[offset] == _SMALL_E:
        exponent_sign = -1 if text[offset + ONE] == _MINUS else 1
        start = offset + ONE + index(exponent_sign < 0 or text[offset + ONE] == _PLUS)
        exponent, length, offset = _read_digits(text, start, ZERO, 0)
        is_integer = False
        malformed = malformed or offset == start or length > 3
        if not malformed:
            power += exponent_sign * int(np.int64(exponent))
    if malformed or count > _MAX_DIGITS or abs(power) > _MAX_POWER:
        return np.nan, offset, False
    if not digits or (power == 0 and digits < index(2**53)):
        return sign * float(digits), offset, is_integer
    if is_integer:  # A float would round it, and it may be an id.
        return np.nan, offset, False
    return sign * _nearest_float(digits, power), offset, False


@jit.inlined
def _read_digits(text: Array, offset: Any, digits: Any, count: int) -> tuple[Any, int, Any]:
    """Append to `digits`. Leading zeros are not counted."""
    while not digits and text[offset] == _DIGIT:
        offset += ONE
    while _DIGIT <= text[offset] <= _DIGIT + 9:
        digits = digits * index(10) + (index(text[offset]) - index(_DIGIT))
        count += 1
        offset += ONE
    return digits, count, offset


@jit.inlined
def _nearest_float(digits: Any, power: int) -> float:
    """Round digits * 10**power correctly, or return NaN if it is too near a tie to tell.

    Both factors are scaled to 64 bits. The upper word of their product is then less than two
    units below the truth, and holds 10 or 11 bits more than a float does.
    """
    shift = ZERO
    for step in (32, 16, 8, 4, 2, 1):  # Shift out the leading zeros, with no branch.
        zeros = index(step) * index(digits >> index(64 - step) == ZERO)
        digits <<= zeros
        shift += zeros
    upper = _upper_word(digits, _POWER_BITS[power + _MAX_POWER])
    half = index(512) << (upper >> index(63))
    rest = upper & (half + half - ONE)
    if rest == half or rest + ONE == half:
        return np.nan
    rounded = float(upper - rest) + (2.0 * float(half) if rest > half else 0.0)
    return float(rounded / float(ONE << shift) * _POWER_UNITS[power + _MAX_POWER])


@jit.inlined
def _upper_word(left: Any, right: Any) -> Any:
    """Return the upper 64 bits of a 128-bit product, from the halves of its factors."""
    a, b = left >> _HALF_WORD, left & _LOW_HALF
    c, d = right >> _HALF_WORD, right & _LOW_HALF
    middle = a * d + (b * d >> _HALF_WORD)
    return a * c + (middle >> _HALF_WORD) + ((middle & _LOW_HALF) + b * c >> _HALF_WORD)


@jit.inlined
def _hash(text: Array, offset: Any, stop: Any) -> Any:
    key = ZERO
    while offset < stop:
        key = key * index(0x100000001B3) + index(text[offset])
        offset += ONE
    return mix(key) | _HASHED


@jit.inlined
def _first_slot(key: Any, slots: Array) -> Any:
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
            prefetch(slots, _first_slot(keys[column, min(row + _PREFETCH_ROWS, rows - 1)], slots))
            key, span = keys[column, row], spans[column, row]
            start, stop = span >> _HALF_WORD, span & _LOW_HALF
            slot = _first_slot(key, slots)
            while slots[slot + ONE] and not (
                slots[slot] == key
                and (
                    key < _HASHED
                    or _equals_stored(text, start, stop, store, starts[slots[slot + ONE] - ONE])
                )
            ):
                slot = (slot + index(2)) & index(len(slots) - 2)
            if not slots[slot + ONE]:  # A new label.
                end = starts[count]
                while start < stop:
                    store[end] = text[start]
                    start, end = start + ONE, end + ONE
                store[end] = _NEWLINE
                count += 1
                slots[slot], slots[slot + ONE] = key, count
                starts[count] = end + ONE
            keys[column, row] = slots[slot + ONE] - ONE
    return count


@jit.inlined
def _equals_stored(text: Array, offset: Any, stop: Any, store: Array, stored: Any) -> bool:
    while offset < stop and text[offset] == store[stored]:
        offset, stored = offset + ONE, stored + ONE
    return bool(offset == stop and store[stored] == _NEWLINE)


@jit.kernel
def rehash(old: Array, slots: Array) -> None:
    """Copy the pairs of a hash table into a larger, empty one."""
    for offset in range(0, len(old), 2):
        if old[offset + 1]:
            slot = _first_slot(old[offset], slots)
            while slots[slot + ONE]:
                slot = (slot + index(2)) & index(len(slots) - 2)
            slots[slot], slots[slot + ONE] = old[offset], old[offset + 1]
