"""What a reader finds in a file, whatever its format."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from wclust_core._engine import Array


@dataclass
class EdgeTable:
    """Edges in file order. In an attribute, MISSING or NaN marks a gap."""

    sources: Array
    targets: Array
    attributes: dict[str, Sequence[Any] | Array]
    directed: bool | None  # None if the file does not say.
    weight: str | None = None  # The weights, if the layout itself says where they are.
    # Attributes that a table has before its ends, where row numbers and times stand.
    leading: tuple[str, ...] = ()
    presumed: bool = False  # Undirected only because that is the format's default.
    not_weights: tuple[str, ...] = ()  # Attributes to which the format gives another meaning.
    # Each edge's successive values of an attribute that changes. The attribute holds their sum.
    over_time: dict[str, list[list[float]]] = field(default_factory=dict)

    def rows(self, chosen: Array) -> "EdgeTable":
        """Return the edges at these positions."""
        positions = chosen.tolist()

        def taken(values: Any) -> Any:
            if isinstance(values, np.ndarray):
                return values[chosen]
            return [values[at] for at in positions]

        return replace(
            self,
            sources=self.sources[chosen],
            targets=self.targets[chosen],
            attributes={name: taken(values) for name, values in self.attributes.items()},
            over_time={name: taken(values) for name, values in self.over_time.items()},
        )


@dataclass
class Content:
    """One network: edges, or else a matrix."""

    format: str
    labels: list[Any]  # Text, unless they come from a table in memory.
    edges: EdgeTable | None = None
    matrix: Any = None
    gaps: Array | None = None  # Where a matrix has empty cells.
    node_attributes: dict[str, dict[Any, Any]] = field(default_factory=dict)
    graph_attributes: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class Stack:
    """A matrix for each subject of a cohort, with the names that the file gives."""

    format: str
    matrices: Array  # (subjects, nodes, nodes), in the file's own dtype.
    subjects: list[str] | None = None
    labels: list[str] | None = None
    notes: list[str] = field(default_factory=list)


def number_labels(size: int, first: int = 0) -> list[str]:
    return list(map(str, range(first, first + size)))
