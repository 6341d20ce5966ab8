"""What the rules can ask of weights as they were found, and what they can do to them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from .._model.arrays import Array, Floats
from .._model.errors import InvalidEdges
from .._model.graph import GraphInfo, WeightRange
from .._model.options import Merge

Validated = TypeVar("Validated", covariant=True)
Test = Callable[[Floats], Array]
Change = Callable[[Floats], Floats]

# An arc is far from its reverse if they differ by more than this share.
_FAR = 0.01


class WeightSummary(NamedTuple):
    """All but `loops` leaves out loops, and a matrix's zeros."""

    weight_range: WeightRange
    edges: int
    loops: int


class Asymmetry(NamedTuple):
    """Counts of a matrix's arcs, by how they compare with their reverses."""

    arcs: int = 0  # How many were compared, if any differ.
    unequal: int = 0  # Zero or not is all that this tells.
    beyond_rounding: int = 0
    far: int = 0
    lone: int = 0  # With no reverse.
    widest: float = 0.0  # The largest difference.

    @classmethod
    def of(cls, forward: Floats, backward: Floats, tolerance: float) -> Asymmetry:
        with np.errstate(all="ignore"):
            gaps = np.abs(forward - backward)
            if (gaps <= tolerance * np.abs(forward)).all():  # Then no more need be known.
                return cls(int(np.count_nonzero(forward != 0)), int(gaps.max(initial=0) > 0))
        present = forward != 0
        differing = present & (forward != backward)
        there, back = forward[differing], backward[differing]
        with np.errstate(all="ignore"):
            gaps = np.abs(there - back)
            shares = gaps / np.maximum(np.abs(there), np.abs(back))
        counted = present, differing, shares > tolerance, shares > _FAR, back == 0
        return cls._make([*(int(np.count_nonzero(each)) for each in counted), gaps.max(initial=0)])

    @classmethod
    def across(cls, parts: Iterable[Asymmetry]) -> Asymmetry:
        *counts, widest = zip(cls(), *parts, strict=True)
        return cls._make([*map(sum, counts), max(widest)])


def combined(forward: Floats, backward: Floats, rule: Merge) -> Floats:
    """Merge the arcs that exist between each pair, given side by side."""
    with np.errstate(all="ignore"):
        if rule in ("min", "max"):
            both: Floats = (np.minimum if rule == "min" else np.maximum)(forward, backward)
        else:
            both = forward + backward
        if rule == "mean":
            both *= 0.5
            if np.isinf(both).any():
                both = np.where(np.isinf(both), forward / 2 + backward / 2, both)
        if (lone := (forward.view(np.int64) == 0) != (backward.view(np.int64) == 0)).any():
            both = np.where(lone, forward + backward, both)
    both += 0.0
    return both


class RawWeights(Protocol[Validated]):
    """Weights in one layout. A change gives a new object, to be surveyed anew."""

    @property
    def size(self) -> int: ...

    @property
    def directed(self) -> bool | None:
        """None for a matrix, until the rules have decided."""

    @property
    def weighted(self) -> bool: ...

    @property
    def summary(self) -> WeightSummary: ...

    def asymmetry(self, tolerance: float) -> Asymmetry: ...

    def count_above_diagonal(self) -> int: ...

    def unobserved(self) -> Array:
        """Return the nodes that have missing entries and no others."""

    def offenders(self, test: Test) -> InvalidEdges | None: ...

    def without(self, test: Test) -> RawWeights[Validated]: ...

    def mapped(self, change: Change) -> RawWeights[Validated]: ...

    def merged(self, rule: Merge) -> RawWeights[Validated]:
        """Make one edge of those that repeat."""

    def undirected(self, rule: Merge | None) -> RawWeights[Validated]:
        """Merge the arcs between each pair. With no rule, they are known to be equal."""

    def as_arcs(self) -> RawWeights[Validated]: ...

    def validated(self, info: GraphInfo) -> Validated: ...
