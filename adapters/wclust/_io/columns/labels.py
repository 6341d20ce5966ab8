"""One node under two spellings: joining those that look the same, and doubting near ones."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from wclust_core._engine import Array, warn

from ..text.numbers import GAPS

_UNSEEN = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_TWINS = str.maketrans("\u2010\u2011\u00b5", "--\u03bc") | _UNSEEN
_NEAR_TWINS = str.maketrans("_\u2012\u2013\u2014\u2212\u2018\u2019`", " ----'''")
_NUMERAL = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?", re.ASCII)
_ROUNDED_ID = re.compile(r"(?m)^\d[.,]\d{1,5}E\+1[1-9]$|^\d\.\d{1,16}e\+1[6-9]$")


def respell(labels: list[Any], loosely: bool) -> tuple[Array | None, list[Any]]:
    """Join the labels that are one node. Return each one's new number, if any changes."""
    keys = list(map(loose_form if loosely else _visible_form, labels))
    if len(set(keys)) == len(keys):
        return None, labels
    kept: dict[Hashable, Any] = {}
    for key, label in zip(keys, labels, strict=True):
        if key not in kept or label == key:
            kept[key] = label
    places = {key: at for at, key in enumerate(kept)}
    return np.array([places[key] for key in keys], np.int32), list(kept.values())


def doubt_spellings(labels: list[Any]) -> bool:
    """Warn of labels that may not tell their nodes apart as meant. Tell whether two are near."""
    if rounded := _ROUNDED_ID.search("\n".join(map(str, labels))):
        warn(
            "rounded labels",
            f"The label {rounded[0]!r} looks like a long id that was rounded, which can make one "
            'node of several. Export the ids as text, or confirm them with `labels="exact"`.',
        )
    words = list(islice((each for each in labels if not str(each).isdigit()), 2))
    if len(labels) > 3 and len(words) == 1 and words[0] in GAPS:
        warn(
            "a gap as a node",
            f"Among numbered nodes, {words[0]!r} is read as one more. If it marks an unknown end, "
            'remove those rows. If it is a node, use `labels="exact"`.',
        )
    twins = _first_twins(labels)
    if twins:
        warn(
            "two spellings",
            f"The labels {twins[0]!r} and {twins[1]!r} are read as two nodes. Use "
            '`labels="loose"` to join labels that differ only in case, punctuation or how a number '
            'is written, or `labels="exact"` to keep them apart.',
        )
    return bool(twins)


def loose_form(label: Any) -> str:
    """Spell a label so that 2, 2.0 and 02 agree, and so do Ann Lee and ann_lee."""
    text = str(label)
    if text.isdigit() and text.isascii():
        return text.lstrip("0") or "0"
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TWINS))
    text = " ".join(text.translate(_NEAR_TWINS).split())
    folded = text.casefold()
    if _NUMERAL.fullmatch(folded):
        digits = f"{Decimal(folded):f}"
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return folded.removesuffix(".") if len(text) > 1 else text  # Nodes a and A are seldom a slip.


def _visible_form(label: Any) -> Any:
    if not isinstance(label, str):
        return label
    text = label if label.isascii() else unicodedata.normalize("NFC", label.translate(_TWINS))
    return " ".join(text.split())


def _first_twins(labels: list[Any]) -> tuple[Any, Any] | None:
    seen: dict[str, Any] = {}
    for label in labels:
        first = seen.setdefault(loose_form(label), label)
        if first is not label:
            return first, label
    return None


def are_plain_numerals(labels: list[Any]) -> bool:
    """Recognise at once the usual case for millions of nodes, which has only one spelling."""
    try:
        text = "\n".join(["", *labels]).encode(errors="replace")
    except TypeError:
        return set(map(type, labels)) == {int}
    padded = text.count(b"\n0") > (b"\n0\n" in text or text.endswith(b"\n0"))
    return not padded and not text.translate(None, b"0123456789\n")
