"""graph-tool graphs and views. Filtered vertices keep their ids, and removals leave gaps."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import graph_tool
import numpy as np

from wclust_core._engine import Array, Edges, Floats, InputError

from .graph_host import GraphHost, Values


class GraphToolHost(GraphHost):
    @cached_property
    def _ids(self) -> Array:
        return np.asarray(self.graph.get_vertices(), dtype=np.intp)

    @cached_property
    def labels(self) -> list[int]:
        return list(self._ids.tolist())

    @property
    def size(self) -> int:
        return len(self._ids)

    def position(self, node: Any) -> int | None:
        return super().position(int(node) if isinstance(node, graph_tool.VertexBase) else node)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    @cached_property
    def _edges(self) -> tuple[Array, Array, Array | slice]:
        """Return each edge's ends, and where the arrays of property maps hold it.

        Ends written to maps come in the weights' own order, in a quarter of `get_edges`' time.
        """
        graph = self.graph
        positions = graph.new_vertex_property("int32_t")
        positions.a[self._ids] = np.arange(self.size)
        whole = graph.num_edges() == graph.edge_index_range  # None is hidden or was removed.
        maps = [graph.new_edge_property("int32_t") for _ in range(2)]
        if not whole:
            maps[0].a[:] = -1
        with _one_openmp_thread():
            for end, each in zip(("source", "target"), maps, strict=True):
                graph_tool.edge_endpoint_property(graph, positions, end, each)
        indices = slice(None) if whole else np.flatnonzero(maps[0].a >= 0)
        # A plain view of a map's array would not keep the map alive.
        sources, targets = (np.array(each.a[indices]) for each in maps)
        return sources, targets, indices

    def read_ends(self) -> tuple[Array, Array]:
        return self._edges[:2]

    def attribute_names(self) -> list[str]:
        return list(self.graph.ep.keys())

    def attribute(self, name: Any) -> Values | None:
        return self._values(self.graph.ep[name]) if name in self.attribute_names() else None

    def given_weights(self, weight: Any) -> Values | None:
        if not isinstance(weight, graph_tool.PropertyMap):
            return None
        if weight.key_type() != "e":
            raise InputError("`weight` must be an edge property map, not a vertex or graph one.")
        owner = weight.get_graph()  # None if that graph is gone.
        if owner is None or owner.base is not self.graph.base:
            raise InputError(
                "`weight` is a property map of another graph. If the two have the same edges, "
                "bring it over with `G.copy_property(weight, g=other)`."
            )
        return self._values(weight)

    def _values(self, weight: Any) -> Values:
        if _is_numeric(weight) and weight.is_writable():
            return np.asarray(weight.a)[self._edges[2]]
        by_index = {self.graph.edge_index[edge]: weight[edge] for edge in self.graph.edges()}
        return [by_index[at] for at in sorted(by_index)]

    def wrap(self, values: Floats, positions: Array | None) -> Any:
        return values if positions is not None else self._property("v", values, None)

    def _property(self, key: str, values: Floats, before: Any) -> Any:
        """Return a new map. What is hidden keeps the value it had, or else gets NaN."""
        result = self.graph.new_property(key, "double")
        result.a[:] = before.a if before is not None and _is_numeric(before) else np.nan
        result.a[self._ids if key == "v" else self._edges[2]] = values
        return result

    @cached_property
    def _owners(self) -> list[Any]:
        """A view's maps do not reach its parent, and would be lost with the view."""
        return [self.graph] if self.graph.base is self.graph else [self.graph, self.graph.base]

    def store(self, name: str, values: Floats, key: str = "v") -> None:
        result = self._property(key, values, self.stored(name, key)[-1])
        for owner in self._owners:
            owner.properties[key, name] = owner.own_property(result)

    def stored(self, name: str, key: str = "v") -> list[Any]:
        return [owner.properties.get((key, name)) for owner in self._owners]

    def restore(self, name: str, before: list[Any], key: str = "v") -> None:
        for owner, previous in zip(self._owners, before, strict=True):
            if previous is not None:
                owner.properties[key, name] = previous
            elif (key, name) in owner.properties:
                del owner.properties[key, name]

    def store_edges(self, name: str, values: Floats) -> None:
        self.store(name, values, "e")

    def stored_edges(self, name: str) -> list[Any]:
        return self.stored(name, "e")

    def restore_edges(self, name: str, before: list[Any]) -> None:
        self.restore(name, before, "e")

    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Any:
        copy = graph_tool.Graph(self.graph, prune=True)  # Its ids are our positions.
        if name in copy.ep:
            copy.ep[name] = copy.ep[name].copy("double")
        else:
            copy.ep[name] = copy.new_edge_property("double", val=1.0)
        return _extended(copy, sources, targets, weights, name)

    def rebuilt(self, edges: Edges, name: Any) -> Any:
        bare = graph_tool.Graph(self.graph)
        bare.clear_filters()
        bare.clear_edges()
        for each in list(bare.ep.keys()):
            del bare.ep[each]
        bare.set_reversed(False)
        bare.set_directed(edges.directed)
        if edges.weights is not None:
            bare.ep[name] = bare.new_edge_property("double")
        _extended(bare, self._ids[edges.sources], self._ids[edges.targets], edges.weights, name)
        if self.size < bare.num_vertices():  # Hidden vertices stay so, and the others keep ids.
            shown = bare.new_vertex_property("bool")
            shown.a[self._ids] = True
            bare.set_vertex_filter(shown)
        return bare


def _is_numeric(values: Any) -> bool:
    return values.python_value_type() in (int, float, bool)


def _extended(graph: Any, sources: Array, targets: Array, weights: Any, name: str) -> Any:
    if len(sources):
        columns, maps = ([], []) if weights is None else ([weights], [graph.ep[name]])
        graph.add_edge_list(np.column_stack([sources, targets, *columns]), eprops=maps)
    return graph


@contextmanager
def _one_openmp_thread() -> Iterator[None]:
    """OpenMP's threads would spin beside ours, and hang after a fork. The limit is per thread."""
    if not graph_tool.openmp_enabled():
        yield
        return
    before = graph_tool.openmp_get_num_threads()
    graph_tool.openmp_set_num_threads(1)
    try:
        yield
    finally:
        graph_tool.openmp_set_num_threads(before)
