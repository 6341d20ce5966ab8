"""Recognising the names that headers give to the two ends of an edge."""

from __future__ import annotations

import re
from collections.abc import Sequence

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("pre", "post"),
    ("presynaptic", "postsynaptic"),
    ("sender", "receiver"),
)


def named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns of the source and the target, if a row names both."""
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    stems = [re.sub(r"(node|vertex|neuron)?(id|name)?$", "", word) for word in words]
    for names in (words, stems):
        for source, target in _END_NAMES:
            if source in names and target in names:
                return names.index(source), names.index(target)
    return None


def paired_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """Find columns named like gene1 and gene2. Labels can look the same, so this proves little."""
    names = [cell.lower() for cell in cells]
    for at, name in enumerate(names):
        for first, second in ("12", "ab", "uv", "ij"):
            partner = name[:-1] + second
            if name.endswith(first) and partner in names and not name[:-1].isdigit():
                return at, names.index(partner)
    return None
