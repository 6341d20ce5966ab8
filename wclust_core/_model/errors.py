"""The library's error, and wording that its messages share.

Messages put each option in backticks, so that a caller can respell it, say as a flag.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

NodeNamer = Callable[[int], str]

# A typing error passes ("wieght" is 0.83 like "weight"). Another word does not ("nodes" is
# 0.8 like "modes", and "threshold" 0.75 like "threads").
_MIN_SIMILARITY = 0.82


class InputError(ValueError):
    """The graph or an argument cannot be used.

    The message names the cause and a remedy. This is a kind of `ValueError`.

    Examples
    --------
    >>> import numpy as np, wclust
    >>> try:
    ...     wclust.clustering(np.ones((3, 3)), max_weight=0)
    ... except wclust.InputError as error:
    ...     print(error)
    `max_weight` must be positive and finite, not 0.0.
    """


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


def unknown_choice_error(
    kind: str, value: object, choices: Iterable[str], synonyms: Mapping[str, str] | None = None
) -> InputError:
    """Return the error for a value that is none of the choices. See `suggest` for `synonyms`."""
    choices = list(choices)
    hint = suggest(value, choices, synonyms)
    return InputError(f"Unknown {kind} {value!r}.{hint} Choose from {format_choices(choices)}.")


def suggest(
    value: object, choices: Iterable[str], synonyms: Mapping[str, str] | None = None
) -> str:
    """Return " Did you mean 'x'?" if the value is a misspelling of a choice, or else "".

    `synonyms` maps other names to the choice that they mean, as {"configuration": "degrees"}.
    """
    meanings = {choice.lower(): choice for choice in choices}
    for synonym, choice in (synonyms or {}).items():
        if choice in meanings.values():
            meanings.setdefault(synonym.lower(), choice)
    matches = get_close_matches(str(value).lower(), meanings, n=1, cutoff=_MIN_SIMILARITY)
    if not matches:
        return ""
    return f" Did you mean {meanings[matches[0]]!r}?"
