"""The library's error, and wording that its messages share.

Messages put each option in backticks, so that a caller can respell it, say as a flag.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

NodeNamer = Callable[[int], str]


class InputError(ValueError):
    """The graph or an argument cannot be used. The message gives cause and remedy."""


@dataclass(frozen=True, order=True)
class InvalidEdges:
    """The first of the edges that break a rule, and how many do."""

    source: int
    target: int
    weight: str
    count: int

    def error(self, name: NodeNamer, problem: str) -> InputError:
        others = f" (and {self.count - 1:,} more like it)" if self.count > 1 else ""
        edge = f"({name(self.source)}, {name(self.target)})"
        return InputError(f"Edge {edge} has weight {self.weight}{others}: {problem}")


def format_choices(names: Iterable[object]) -> str:
    return ", ".join(repr(name) for name in names)


def format_names(names: Iterable[object], limit: int = 5) -> str:
    """List the first few names and count the rest, as in "'a', 'b' and 3 more"."""
    names = list(names)
    first = [name.item() if isinstance(name, np.generic) else name for name in names[:limit]]
    if len(names) <= limit:
        return format_choices(first)
    return f"{format_choices(first)} and {len(names) - limit:,} more"


def unknown_choice_error(kind: str, value: object, choices: Iterable[str]) -> InputError:
    choices = list(choices)
    close = get_close_matches(str(value).lower(), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"Unknown {kind} {value!r}.{hint} Choose from {format_choices(choices)}.")
