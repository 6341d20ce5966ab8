"""The adapter for what `wclust.read` returns."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from wclust_core._engine import Array, Edges, Floats, GraphInfo, InputError, Settings, warn

from .._hosts.graph_host import GraphHost, Values
from .._hosts.host import DEFAULT_WEIGHT_NAME
from .._hosts.matrix import check_matrix_weight, with_entries
from .content import Content, EdgeTable, number_labels
from .network import Network, Reading
from .network_summary import summary

_MERGES: dict[str, Any] = {"sum": np.sum, "mean": np.mean, "min": np.min, "max": np.max}


class NetworkHost(GraphHost):
    """Doubts that an option of the computing call can settle are voiced here, not by `read`."""

    graph: Network
    gap = "has no value for"
    nan_is_gap = True

    def __init__(self, graph: Network) -> None:
        super().__init__(graph)
        self.content, self._reading = graph._content, graph._reading
        self._voiced: set[str] = set()  # An analysis may pass the gate more than once.

    @property
    def labels(self) -> list[Any]:
        return self.content.labels

    @property
    def unweighted(self) -> bool:
        return self._reading.weight is None

    @property
    def guesses_direction(self) -> bool:
        """Whether neither the file nor the call to `read` said the direction."""
        unstated = self.content.edges is None or self._reading.guessed
        return unstated and self._reading.directed is None

    @property
    def numbered(self) -> bool:
        """Whether the labels are only the numbers of a matrix's rows."""
        counts = (number_labels(len(self.labels), first) for first in (0, 1))
        return self.content.edges is None and self.labels in counts

    @property
    def _edges(self) -> EdgeTable:
        if self.content.edges is None:
            raise InputError("A matrix has no edge attributes: its entries are the weights.")
        return self.content.edges

    def resolve(self, weight: Any, settings: Settings) -> tuple[Any, Settings]:
        """Fill in what `read` was told."""
        if _is_default(weight) and self._reading.ignores_weights:
            weight = None
        if settings.directed is None:
            settings = replace(settings, directed=self._reading.directed)
        return weight, settings

    def reads_arcs(self, settings: Settings) -> bool:
        """Tell whether a row is one arc. Being told so overrules a guess, but not the file."""
        asked = self.resolve(None, settings)[1].directed
        return self.is_directed() or (self._reading.guessed and bool(asked))

    def source(self, weight: Any, settings: Settings) -> Any:
        if self.content.edges is None:
            check_matrix_weight(weight)
            return self._matrix(settings)
        edges = replace(super().source(weight, settings), directed=self.reads_arcs(settings))
        if self._edges.presumed and self._reading.guessed and settings.directed is None:
            self._doubt(
                "unstated direction",
                f"The file states no direction, which in {self.content.format} means undirected, "
                "but some pair appears both ways. Say which with `directed=True` or "
                "`directed=False`.",
            )
        return edges

    def weights(self, weight: Any, settings: Settings) -> Values | None:
        if _is_default(weight):
            reading, weight = self._reading, self._reading.weight
            if reading.refusal is not None:
                raise InputError(reading.refusal)
            if reading.warning is not None:
                self._doubt(reading.warning.kind, reading.warning.message)
            if weight is None:
                return self.unweighted_values(settings)
        values = super().weights(weight, settings)
        changing = self._edges.over_time.get(weight)
        if values is None or changing is None:
            return values
        if "parallel" not in settings.given:
            self._doubt(
                "weights over time",
                f"The {weight!r} of some edges changes over time. Its values were added up, like "
                'parallel edges. Confirm it with `parallel="sum"`, or use "mean", "min" or "max".',
            )
        merge = _MERGES[settings.parallel]
        return [merge(all_) if all_ else one for one, all_ in zip(values, changing, strict=True)]

    def _doubt(self, kind: str, message: str) -> None:
        if kind not in self._voiced:
            self._voiced.add(kind)
            warn(kind, message)

    def _matrix(self, settings: Settings) -> Any:
        matrix, gaps = self.content.matrix, self.content.gaps
        if gaps is None:
            return matrix
        if settings.default_weight is not None:
            return np.where(gaps, settings.default_weight, matrix)
        if settings.missing != "drop":
            row, column = np.argwhere(gaps)[0]
            raise InputError(
                f"The cell for edge ({self.name(row)}, {self.name(column)}) is empty or NA, like "
                f"{gaps.sum():,} in all. If those mean no edge, use `default_weight=0`; if they "
                'were not measured, `missing="drop"`.'
            )
        return matrix

    def is_directed(self) -> bool:
        return bool(self._edges.directed)

    def read_ends(self) -> tuple[Array, Array]:
        return self._edges.sources, self._edges.targets

    def attribute_names(self) -> Iterable[str]:
        return self._edges.attributes

    def declares(self, name: Any) -> bool:
        return name in self._edges.attributes

    def attribute(self, name: Any) -> Values | None:
        return self._edges.attributes.get(name)

    def wrap(self, values: Floats, positions: Array | None) -> dict[Any, float]:
        return dict(zip(self.chosen_labels(positions), values.tolist(), strict=True))

    def store(self, name: str, values: Floats) -> None:
        self.content.node_attributes[name] = self.wrap(values, None)

    def stored(self, name: str) -> dict[Any, Any] | None:
        return self.content.node_attributes.get(name)

    def restore(self, name: str, before: dict[Any, Any] | None) -> None:
        _put(self.content.node_attributes, name, before)

    def store_edges(self, name: str, values: Floats) -> None:
        self._edges.attributes[name] = values

    def stored_edges(self, name: str) -> Values | None:
        return self.attribute(name)

    def restore_edges(self, name: str, before: Values | None) -> None:
        _put(self._edges.attributes, name, before)

    def rebuilt(self, edges: Edges, name: Any) -> Network:
        own = None if edges.weights is None else self._own_name(name)
        attributes = {} if own is None or edges.weights is None else {own: edges.weights}
        table = EdgeTable(edges.sources, edges.targets, attributes, bool(edges.directed))
        content = self._copy(edges=table, matrix=None, gaps=None)
        return Network(content, Reading(own))

    def with_edges(
        self, sources: Array, targets: Array, weights: Floats, name: str, directed: bool
    ) -> Network:
        old, own = self.content.edges, self._own_name(name)
        plain = self.unweighted and _is_default(name)
        if old is None:
            matrix, gaps = self.content.matrix, self.content.gaps
            matrix = matrix if gaps is None else np.where(gaps, 0, matrix)
            matrix = (matrix != 0) * 1.0 if plain else matrix
            matrix = with_entries(matrix, sources, targets, weights, directed)
            content = self._copy(matrix=matrix, gaps=None)
        else:
            attributes: dict[str, Values] = {
                key: np.append(np.fromiter(values, object), [np.nan] * len(weights))
                for key, values in old.attributes.items()
            }
            count = len(old.sources)
            attributes[own] = np.append(
                np.ones(count) if plain else attributes[own][:count], weights
            )
            ends = np.append(old.sources, sources), np.append(old.targets, targets)
            over_time = {key: [*each, *[[]] * len(weights)] for key, each in old.over_time.items()}
            content = self._copy(
                edges=EdgeTable(*ends, attributes, old.directed, over_time=over_time)
            )
        return Network(content, Reading(own, False, self._reading.directed, self._reading.guessed))

    def _own_name(self, name: Any) -> str:
        return (self._reading.weight if _is_default(name) else name) or DEFAULT_WEIGHT_NAME

    def _copy(self, **changes: Any) -> Content:
        attributes = deepcopy(self.content.node_attributes)
        return replace(self.content, node_attributes=attributes, **changes)

    def describe(self, info: GraphInfo, settings: Settings) -> str:
        return summary(self.content, self._reading, info, self.resolve(None, settings)[1])


def _is_default(weight: Any) -> bool:
    return isinstance(weight, str) and weight == DEFAULT_WEIGHT_NAME


def _put(attributes: dict[str, Any], name: str, values: Any) -> None:
    attributes.pop(name, None)
    if values is not None:
        attributes[name] = values
