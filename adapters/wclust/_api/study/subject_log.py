"""Who a cohort's subjects were, how each was understood, and what was doubted of them."""

from __future__ import annotations

from typing import Any

from wclust_core._engine import CapturedWarning, format_names, warn

from .curves import repeated

_MOST_NAMED = 10


class SubjectLog:
    def __init__(self) -> None:
        self.names: list[Any] = []
        self.descriptions: list[str] = []
        self.directed: list[bool] = []
        self.warned_subjects: dict[str, list[int]] = {}  # The subjects with each kind of doubt.
        self._first_doubts: dict[str, CapturedWarning] = {}
        self._any_guess = False

    def enter(
        self,
        name: Any,
        description: str,
        directed: bool,
        guessed: bool,
        doubts: list[CapturedWarning],
    ) -> None:
        for kind, first in {each.kind: each for each in reversed(doubts)}.items():
            self._first_doubts.setdefault(kind, first)
            self.warned_subjects.setdefault(kind, []).append(len(self.names))
        self.names.append(name)
        self.descriptions.append(description)
        self.directed.append(directed)
        self._any_guess |= guessed

    def emit_warnings(self) -> None:
        """Warn once for each kind of doubt, naming the subjects."""
        for kind, first in self._first_doubts.items():
            names = [self.names[at] for at in self.warned_subjects[kind]]
            who = f"Subject {format_names(names)}"
            if len(names) > 1:
                who = (
                    f"{len(names):,} of {len(self.names):,} subjects "
                    f"({format_names(names, _MOST_NAMED)}), as in {format_names(names[:1])}"
                )
            warn(kind, f"{who}: {first.message}", first.category)
        if self._any_guess and len(set(self.directed)) > 1:
            fewer = 2 * sum(self.directed) <= len(self.directed)
            odd = [
                name for name, its in zip(self.names, self.directed, strict=True) if its == fewer
            ]
            warn(
                "directions differ",
                f"The subjects' directions were guessed, and differ: {format_names(odd, _MOST_NAMED)} "
                f"came out {'directed' if fewer else 'undirected'}, unlike the rest. Say what all "
                "are, with `directed=False` or `directed=True`.",
            )
        if twice := repeated(self.names):
            warn(
                "repeated subjects",
                f"More than one subject is called {format_names(twice)}, so their rows cannot be told "
                "apart. List each once, or give each a name of its own.",
            )
