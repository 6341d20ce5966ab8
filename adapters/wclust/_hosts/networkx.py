"""networkx graphs of all four classes, and their views."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np

from wclust_core._engine import Array, Edges, Floats

from .graph_host import MISSING, GraphHost, Values
from .host import DEFAULT_WEIGHT_NAME


class NetworkxHost(GraphHost):
    @cached_property
    def labels(self) -> list[Any]:
        return list(self.graph)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    @cached_property
    def _rows(self) -> list[Any]:
        # A view may list its rows and its nodes in different orders.
        rows = map(dict(self.graph.adjacency()).__getitem__, self.labels)
        # Its rows filter on every visit, and in a multigraph misreport their length.
        return [row if type(row) is dict else dict(iter(row.items())) for row in rows]

    @cached_property
    def _pairs(self) -> tuple[Array, Array, Array]:
        """Return the ends of each adjacency entry, and which entries to use."""
        size = len(self.labels)
        degrees = np.fromiter(map(len, self._rows), np.intp, size)
        neighbours: Iterable[Any] = chain.from_iterable(self._rows)
        if set(map(type, self.labels)) != {int} or self.labels != list(range(size)):
            neighbours = map(self._positions.__getitem__, neighbours)
        targets = np.fromiter(neighbours, np.int32, int(degrees.sum()))
        sources = np.repeat(np.arange(size, dtype=np.int32), degrees)
        return sources, targets, (sources <= targets) | self.is_directed()

    @cached_property
    def _entries(self) -> list[Any]:
        """Return each pair's attributes, or in a multigraph its edges by key."""
        entries = chain.from_iterable(row.values() for row in self._rows)
        return list(compress(entries, self._pairs[2].tobytes()))

    @cached_property
    def _edge_data(self) -> list[Any]:
        if not self.graph.is_multigraph():
            return self._entries
        return [data for keyed in self._entries for data in keyed.values()]

    def read_ends(self) -> tuple[Array, Array]:
        sources, targets, used = self._pairs
        if not self.graph.is_multigraph():
            return sources[used], targets[used]
        counts = np.fromiter(map(len, self._entries), np.intp, len(self._entries))
        return np.repeat(sources[used], counts), np.repeat(targets[used], counts)

    def attribute_names(self) -> Iterable[Any]:
        return dict.fromkeys(chain.from_iterable(self._edge_data))

    def attribute(self, name: Any, missing: Any = MISSING) -> Values:
        return [data.get(name, missing) for data in self._edge_data]

    def given_weights(self, weight: Any) -> Values | None:
        if not callable(weight):
            return None
        labels = self.labels
        edges = zip(*(end.tolist() for end in self.ends), self._edge_data, strict=True)
        return [0.0 if u == v else weight(labels[u], labels[v], data) for u, v, data in edges]

    def weight_name(self, weight: Any) -> Any:
        named = weight is not None and isinstance(weight, Hashable) and not callable(weight)
        return weight if named else DEFAULT_WEIGHT_NAME

    def wrap(self, values: Floats, positions: Array | None) -> dict[Any, float]:
        return dict(zip(self.chosen_labels(positions), values.tolist(), strict=True))

    @cached_property
    def _node_data(self) -> list[Any]:
        return list(map(self.graph.nodes.__getitem__, self.labels))

    def store(self, name: str, values: Floats) -> None:
        _assign(self._node_data, name, values.tolist())

    def stored(self, name: str) -> list[Any]:
        return [data.get(name, MISSING) for data in self._node_data]

    def restore(self, name: str, before: list[Any]) -> None:
        _assign(self._node_data, name, before)

    def store_edges(self, name: str, values: Floats) -> None:
        _assign(self._edge_data, name, values.tolist())

    def stored_edges(self, name: str) -> Values:
        return self.attribute(name)

    def restore_edges(self, name: str, before: list[Any]) -> None:
        _assign(self._edge_data, name, before)

    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Any:
        copy = self.graph.copy()
        if self.is_unweighted(name):
            for *_, data in copy.edges(data=True):
                data[name] = 1.0
        return self._extended(copy, sources, targets, weights, name)

    def rebuilt(self, edges: Edges, name: Any) -> Any:
        graph = self.graph
        if edges.directed == self.is_directed():
            bare = type(graph)()
        else:
            bare = (graph.to_directed_class() if edges.directed else graph.to_undirected_class())()
        bare.graph.update(graph.graph)
        bare.add_nodes_from(zip(self.labels, self._node_data, strict=True))
        return self._extended(bare, edges.sources, edges.targets, edges.weights, name)

    def _extended(self, graph: Any, sources: Array, targets: Array, weights: Any, name: Any) -> Any:
        ends = self.chosen_labels(sources), self.chosen_labels(targets)
        if weights is None:
            graph.add_edges_from(zip(*ends, strict=True))
        else:
            graph.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True), name)
        return graph


def _assign(owners: list[Any], name: str, values: list[Any]) -> None:
    for data, value in zip(owners, values, strict=True):
        if value is MISSING:
            data.pop(name, None)
        else:
            data[name] = value
