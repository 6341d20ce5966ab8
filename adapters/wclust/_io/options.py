"""The keywords of `wclust.read` that settle what a file leaves open."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypedDict, cast

from wclust_core._engine import InputError, format_choices, unknown_choice_error


class ReadOptions(TypedDict, total=False):
    layout: Literal["edges", "matrix"] | None
    header: bool | None
    labels: Literal["rows", "columns", "union", "exact", "loose"] | None
    source: str | None
    target: str | None
    separator: str | None
    decimal: Literal[".", ","] | None
    comments: str | None
    encoding: str | None
    dataset: str | None


READ_CHOICES = {
    "layout": ("edges", "matrix"),
    "labels": ("rows", "columns", "union", "exact", "loose"),
    "decimal": (".", ","),
}


def check_read_options(options: ReadOptions) -> ReadOptions:
    """Return a copy, which unpacking may change, with the numbers of columns and such as text."""
    known, checked = ReadOptions.__annotations__, dict(options)
    for name, value in options.items():
        if name not in known:
            raise TypeError(
                f"Unexpected keyword argument {name!r}. Options: {format_choices(known)}."
            )
        if value is not None and value not in READ_CHOICES.get(name, (value,)):
            raise unknown_choice_error(f"value of `{name}`", value, READ_CHOICES[name])
        kind = bool if name == "header" else str
        if name in ("source", "target", "dataset") and type(value) is int:
            checked[name] = str(value)
        elif value is not None and not isinstance(value, kind):
            raise InputError(f"`{name}` must be a {kind.__name__}, not {value!r}.")
    return cast(ReadOptions, checked)


def choose_dataset(names: Sequence[str], asked: str | None, kind: str) -> str:
    """Pick one of a file's sheets, arrays or graphs."""
    if not names:
        raise InputError(f"The file has no {kind}.")
    if asked is None and len(names) > 1:
        raise InputError(
            f"The file has more than one {kind}: {format_choices(names)}. Pick one with `dataset`."
        )
    if asked is not None and asked not in names:
        raise unknown_choice_error(kind, asked, names)
    return names[0] if asked is None else asked
