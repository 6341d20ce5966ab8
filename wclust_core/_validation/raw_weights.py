"""The interface between the validation rules and the storage formats."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from .._model import buffers
from .._model.arrays import Array, Floats
from .._model.errors import InvalidEdges
from .._model.graph import GraphInfo, WeightRange
from .._model.options import Merge

Validated = TypeVar("Validated", covariant=True)
WeightTest = Callable[[Floats], Array]
WeightChange = Callable[[Floats], Floats]

# An arc is far from its reverse if they differ by more than this share.
_FAR_DIFFERENCE = 0.01


class WeightSummary(NamedTuple):
    """The range and the count of edges leave out self-loops, and a matrix's zeros."""

    weight_range: WeightRange
    edges: int
    loops: int


class Asymmetry(NamedTuple):
    """Counts of a matrix's arcs, by how they compare with their reverses."""

    arcs: int = 0  # How many were compared. May be left at 0 if none is beyond rounding.
    unequal: int = 0  # Positive if any arc differs from its reverse. Not an exact count.
    beyond_rounding: int = 0
    far: int = 0  # Those that differ from their reverse by more than 1%.
    one_way: int = 0  # Those with no reverse.
    largest_difference: float = 0.0

    @classmethod
    def of(cls, forward: Floats, backward: Floats, tolerance: float) -> Asymmetry:
        """Compare the weights of some arcs with those of their reverses."""
        present = forward != 0
        arcs = int(np.count_nonzero(present))
        with np.errstate(all="ignore"):
            differences = np.subtract(forward, backward, out=buffers.empty_like(forward))
            np.abs(differences, out=differences)
            allowed = np.abs(forward, out=buffers.empty_like(forward))
            allowed *= tolerance
        if (differences <= allowed).all():  # Symmetric, so the other counts are not needed.
            return cls(arcs, unequal=int(differences.max(initial=0) > 0))

        unequal = present & (forward != backward)
        forward, backward = forward[unequal], backward[unequal]
        with np.errstate(all="ignore"):
            differences = np.abs(forward - backward)
            relative = differences / np.maximum(np.abs(forward), np.abs(backward))
        return cls(
            arcs,
            unequal=len(forward),
            beyond_rounding=int(np.count_nonzero(relative > tolerance)),
            far=int(np.count_nonzero(relative > _FAR_DIFFERENCE)),
            one_way=int(np.count_nonzero(backward == 0)),
            largest_difference=differences.max(initial=0),
        )

    @classmethod
    def across(cls, parts: Iterable[Asymmetry]) -> Asymmetry:
        """Add up the results for several parts of a matrix."""
        *counts, differences = zip(cls(), *parts, strict=True)
        return cls._make([*map(sum, counts), max(differences)])


def combine_arcs(forward: Floats, backward: Floats, rule: Merge) -> Floats:
    """Merge each arc with its reverse. An arc with no reverse keeps its own weight."""
    merged = buffers.empty_like(forward)
    with np.errstate(all="ignore"):
        if rule == "min":
            np.minimum(forward, backward, out=merged)
        elif rule == "max":
            np.maximum(forward, backward, out=merged)
        else:
            np.add(forward, backward, out=merged)
        if rule == "mean":
            merged *= 0.5
            overflowed = np.isinf(merged)
            if overflowed.any():
                merged = np.where(overflowed, forward / 2 + backward / 2, merged)
        # Only an absent arc has no bits set: an arc of weight zero is -0.0.
        one_way = (forward.view(np.int64) == 0) != (backward.view(np.int64) == 0)
        if one_way.any():
            merged = np.where(one_way, forward + backward, merged)
    merged += 0.0  # Turns -0.0 into 0.0.
    return merged


class RawWeights(Protocol[Validated]):
    """Weights in one storage format. Every change returns a new object, with its own summary."""

    @property
    def size(self) -> int: ...

    @property
    def directed(self) -> bool | None:
        """None for a matrix, until the rules have decided."""

    @property
    def weighted(self) -> bool: ...

    @property
    def summary(self) -> WeightSummary: ...

    def measure_asymmetry(self, tolerance: float) -> Asymmetry:
        """Compare each arc with its reverse. Rounding explains a relative `tolerance`."""

    def count_above_diagonal(self) -> int: ...

    def find_unobserved(self) -> Array:
        """Return the nodes that have missing entries and no others."""

    def has_missing_among(self, nodes: Array) -> bool:
        """Tell whether an entry is missing between two of the nodes that this mask selects."""

    def find_invalid(self, test: WeightTest) -> InvalidEdges | None:
        """Describe the edges for which `test` is true, if there are any."""

    def drop(self, test: WeightTest) -> RawWeights[Validated]:
        """Remove the edges for which `test` is true."""

    def map_weights(self, change: WeightChange) -> RawWeights[Validated]:
        """Apply a function, which must keep 0.0 at 0.0, to all weights."""

    def merge_parallel(self, rule: Merge) -> RawWeights[Validated]:
        """Merge the edges that join the same nodes in the same direction."""

    def to_undirected(self, rule: Merge | None) -> RawWeights[Validated]:
        """Merge the arcs between each pair. With no rule, they are known to be equal."""

    def to_directed(self) -> RawWeights[Validated]:
        """Turn each undirected edge into two arcs."""

    def finish(self, info: GraphInfo) -> Validated:
        """Return the validated graph, once all rules have been applied."""
