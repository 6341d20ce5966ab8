"""igraph graphs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from typing import Any

import igraph
import numpy as np

from wclust_core._engine import Array, Edges, Floats, InputError

from .graph_host import GraphHost, Values
from .host import whole_number_below
from .igraph_capsule import edge_ends
from .raw_memory import unboxed


class IgraphHost(GraphHost):
    gap_value = None

    @property
    def size(self) -> int:
        return int(self.graph.vcount())

    @cached_property
    def _names(self) -> list[Any]:
        return _values(self.graph.vs, "name") or []

    @cached_property
    def labels(self) -> list[Any] | range:
        """The vertices' names if they are distinct strings, else their ids."""
        names = self._names
        named = all(isinstance(name, str) for name in names) and len(set(names)) == self.size
        return names if named else range(self.size)

    @cached_property
    def _by_name(self) -> dict[str, int | None]:
        """Each name's vertex, or None if several share it."""
        uses = Counter(name for name in self._names if isinstance(name, str))
        named = ((at, name) for at, name in enumerate(self._names) if isinstance(name, str))
        return {name: at if uses[name] == 1 else None for at, name in named}

    def position(self, node: Any) -> int | None:
        if isinstance(node, igraph.Vertex):
            if node.graph is not self.graph:
                raise InputError("That vertex belongs to another graph. Pass its id or name.")
            return int(node.index)
        if not isinstance(node, str):
            return whole_number_below(node, self.size)
        if self._by_name.get(node, 0) is None:
            raise InputError(f"Several vertices are named {node!r}. Pass vertex ids instead.")
        return self._by_name.get(node)

    def select(self, nodes: Any) -> int | Array | None:
        return super().select(list(nodes) if isinstance(nodes, igraph.VertexSeq) else nodes)

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def read_ends(self) -> tuple[Array, Array]:
        return edge_ends(self.graph)

    def attribute_names(self) -> list[str]:
        return list(self.graph.edge_attributes())

    def attribute(self, name: Any) -> Values | None:
        values = _values(self.graph.es, name)  # A copy, and so ours alone.
        floats = unboxed(values or [])
        return values if floats is None else floats

    def given_weights(self, weight: Any) -> Values | None:
        if isinstance(weight, (str, Mapping, Set)) or not isinstance(weight, Iterable):
            return None
        plain = type(weight) is np.ndarray and weight.ndim == 1
        values: Any = weight if plain else list(weight)
        if len(values) != self.graph.ecount():
            raise InputError(
                f"`weight` has {len(values):,} values, but the graph has "
                f"{self.graph.ecount():,} edges. Give one for each edge, in order of id."
            )
        return values  # type: ignore[no-any-return]

    def wrap(self, values: Floats, positions: Array | None) -> Any:
        return values.tolist()

    def store(self, name: str, values: Floats) -> None:
        self.graph.vs[name] = values.tolist()

    def stored(self, name: str) -> list[Any] | None:
        return _values(self.graph.vs, name)

    def restore(self, name: str, before: list[Any] | None) -> None:
        _restore(self.graph.vs, name, before)

    def store_edges(self, name: str, values: Floats) -> None:
        self.graph.es[name] = values.tolist()

    def stored_edges(self, name: str) -> list[Any] | None:
        return _values(self.graph.es, name)

    def restore_edges(self, name: str, before: list[Any] | None) -> None:
        _restore(self.graph.es, name, before)

    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Any:
        copy = self.graph.copy()
        if self.is_unweighted(name):
            copy.es[name] = 1.0
        return _extended(copy, sources, targets, weights, name)

    def rebuilt(self, edges: Edges, name: Any) -> Any:
        bare = self.graph.copy()
        bare.delete_edges()
        for each in bare.edge_attributes():
            del bare.es[each]
        (bare.to_directed if edges.directed else bare.to_undirected)()
        return _extended(bare, edges.sources, edges.targets, edges.weights, name)


def _values(sequence: Any, name: Any) -> list[Any] | None:
    """Return an attribute of the vertices or the edges."""
    return sequence.get_attribute_values(name) if name in sequence.attribute_names() else None


def _restore(sequence: Any, name: str, before: list[Any] | None) -> None:
    if before is not None:
        sequence[name] = before
    elif name in sequence.attribute_names():
        del sequence[name]


def _extended(graph: Any, sources: Array, targets: Array, weights: Any, name: str) -> Any:
    pairs = list(zip(sources.tolist(), targets.tolist(), strict=True))
    graph.add_edges(pairs, None if weights is None else {name: weights.tolist()})
    return graph
