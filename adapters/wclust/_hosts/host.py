"""What every adapter does: name nodes, hand over weights, wrap values and write them back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from wclust_core._engine import (
    Array,
    Coefficient,
    Edges,
    Floats,
    Graph,
    InputError,
    Route,
    Settings,
    prepare_route,
    validate,
)

DEFAULT_WEIGHT_NAME = "weight"


class Host(ABC):
    """A user's graph, whose nodes the core knows only by position."""

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    @property
    @abstractmethod
    def labels(self) -> Sequence[Any]:
        """The nodes, as the user knows them, in order of position."""

    @property
    def size(self) -> int:
        return len(self.labels)

    @abstractmethod
    def source(self, weight: Any, settings: Settings) -> Any:
        """Return `Edges` or a matrix for the input gate."""

    @abstractmethod
    def wrap(self, values: Floats, positions: Array | None) -> Any:
        """Put the values of the nodes at `positions`, or of all, in the host's container."""

    @abstractmethod
    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Any:
        """Return a copy with more edges. If it was unweighted, its own get the weight 1."""

    @abstractmethod
    def rebuilt(self, edges: Edges, name: Any) -> Any:
        """Return a new graph with our nodes and their attributes, and only these edges.

        It takes their direction, and holds their weights, if any, in the attribute `name`.
        """

    def weight_name(self, weight: Any) -> Any:
        """Return where a graph made from this one should hold its weights."""
        return weight if isinstance(weight, str) else DEFAULT_WEIGHT_NAME

    def edge_numbers(self, name: Any) -> Floats:
        """Return an edge attribute, in the order of `source`."""
        raise InputError(f"A matrix has no edge attributes, so none called {name!r}.")

    def write(self, columns: Mapping[str, Floats]) -> None:
        """Store all of the columns as node attributes, or none."""
        self.check_writable()

    def write_edges(self, admitted: Edges, columns: Mapping[str, Floats]) -> None:
        """Give each edge the values of its pair in `admitted`, in all columns or none."""
        self.check_writable()

    def check_writable(self) -> None:
        raise TypeError(
            "A matrix has no attributes to write. Use wclust.table or wclust.edge_table instead."
        )

    def route(self, weight: Any, wanted: Sequence[Coefficient], settings: Settings) -> Route:
        weight, settings = self.resolve(weight, settings)
        source = self.source(weight, settings)
        return prepare_route(source, wanted, settings, self.name, weight is not None)

    def simple_graph(
        self, weight: Any, settings: Settings, wanted: Sequence[Coefficient] = ()
    ) -> Graph:
        """Return the edges that pass the gate, for work that changes their weights."""
        weight, settings = self.resolve(weight, settings)
        return validate(
            self.source(weight, settings), settings, self.name, weight is not None, wanted
        )

    def resolve(self, weight: Any, settings: Settings) -> tuple[Any, Settings]:
        """Fill in any defaults that the graph itself carries."""
        return weight, settings

    def name(self, position: int) -> str:
        return _spelled(self.labels[position])

    def position(self, node: Any) -> int | None:
        """Find one node."""
        try:
            found = self._positions.get(node)
        except TypeError:  # Not hashable, so not a node.
            return None
        # True equals 1, so a mask would otherwise pass for a list of nodes 0 and 1.
        if found is not None and _is_bool(node) and not _is_bool(self.labels[found]):
            return None
        return found

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    def select(self, nodes: Any) -> int | Array | None:
        """Return the position of one node, the positions of several, or None for all."""
        if nodes is None:
            return None
        found = self.position(nodes)
        if found is not None:
            return found
        scalar = isinstance(nodes, (str, bytes)) or getattr(nodes, "ndim", None) == 0
        asked = list(nodes) if isinstance(nodes, Iterable) and not scalar else [nodes]
        positions = [self.position(node) for node in asked]
        if None in positions:
            known = f" Its first node is {self.name(0)}." if self.size else ""
            raise InputError(
                f"Node {_spelled(asked[positions.index(None)])} is not in the graph.{known} "
                "Pass one node, a list of nodes, or None for all; name a weight with `weight`."
            )
        return np.array(positions, dtype=np.intp)

    def chosen_labels(self, positions: Array | None) -> Sequence[Any]:
        labels = self.labels
        return labels if positions is None else [labels[at] for at in positions.tolist()]

    def index(self, positions: Array | None = None) -> Any:
        """Return the labels as a pandas index."""
        import pandas as pd

        labels = self.chosen_labels(positions)
        mixed = not isinstance(labels, range) and len(set(map(type, labels))) > 1
        return pd.Index(labels, name="node", dtype=object if mixed else None, tupleize_cols=False)


def whole_number_below(node: Any, size: int) -> int | None:
    """Read a node that is its own position."""
    whole = isinstance(node, (int, np.integer)) and not _is_bool(node)
    return int(node) if whole and 0 <= node < size else None


def _is_bool(value: object) -> bool:
    return isinstance(value, (bool, np.bool_))


def _spelled(label: Any) -> str:
    return repr(label.item() if isinstance(label, np.generic) else label)
