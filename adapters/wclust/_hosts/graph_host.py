"""What hosts with edge attributes share: finding the weights by name, and writing back."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np

from wclust_core._engine import (
    Array,
    Edges,
    Floats,
    InputError,
    Settings,
    as_floats,
    format_choices,
    format_value,
    is_number_type,
)

from .host import DEFAULT_WEIGHT_NAME, Host

Values = Sequence[Any] | Array


class _Gap(Enum):  # An enum is still itself after a trip to another process.
    MISSING = "an edge does not carry the attribute"


MISSING: Any = _Gap.MISSING
_FILL_OR_DROP = (
    'Set it, fill the gaps with `default_weight=1`, or leave those edges out with `missing="drop"`.'
)


class GraphHost(Host):
    gap = "has no attribute"  # How a message says that an edge lacks a value.
    gap_value: Any = MISSING  # What `attribute` gives for such an edge.
    nan_is_gap = False  # Whether a NaN says the same.

    @abstractmethod
    def is_directed(self) -> bool: ...

    @abstractmethod
    def read_ends(self) -> tuple[Array, Array]:
        """Return the positions of each edge's ends. An undirected edge appears once."""

    @abstractmethod
    def attribute_names(self) -> Iterable[Any]: ...

    @abstractmethod
    def attribute(self, name: Any) -> Values | None:
        """Return a value or `gap_value` for each edge, or None if the name is unknown."""

    def declares(self, name: Any) -> bool:
        """Tell whether an attribute exists even if it has no values, as a file's column does."""
        return False

    def given_weights(self, weight: Any) -> Values | None:
        """Return the weights if `weight` gives them itself, and is not a name."""
        return None

    @abstractmethod
    def store(self, name: str, values: Floats) -> None:
        """Write one node attribute."""

    @abstractmethod
    def stored(self, name: str) -> Any:
        """Return what `restore` needs to undo `store`."""

    @abstractmethod
    def restore(self, name: str, before: Any) -> None: ...

    @abstractmethod
    def store_edges(self, name: str, values: Floats) -> None:
        """Write one edge attribute, in the order of `ends`."""

    @abstractmethod
    def stored_edges(self, name: str) -> Any: ...

    @abstractmethod
    def restore_edges(self, name: str, before: Any) -> None: ...

    def check_writable(self) -> None:
        pass

    def write(self, columns: Mapping[str, Floats]) -> None:
        _all_or_none(columns, self.store, self.stored, self.restore)

    def write_edges(self, admitted: Edges, columns: Mapping[str, Floats]) -> None:
        rows = _rows_in(admitted, *self.ends)
        spread = {name: np.append(values, np.nan)[rows] for name, values in columns.items()}
        _all_or_none(spread, self.store_edges, self.stored_edges, self.restore_edges)

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        return self.read_ends()

    def source(self, weight: Any, settings: Settings) -> Edges:
        needless = weight is None or settings.parallel == "count"
        weights = None if needless else self.weights(weight, settings)
        return Edges(self.size, *self.ends, weights, self.is_directed())

    def edge_numbers(self, name: Any) -> Floats:
        values = self._named(name, None, "Give those edges a value, or remove them.")
        if values is None:
            raise self._unknown_name(name, "")
        numbers = as_floats(values)
        for at in np.flatnonzero(np.isnan(numbers) & (self.ends[0] != self.ends[1]))[:1].tolist():
            raise InputError(
                f"Edge {self._edge(at)} has {name!r} {format_value(values[at])}, which is no number. "
                "Correct or remove it."
            )
        return numbers

    def is_unweighted(self, name: str) -> bool:
        return self._named(name, 1.0, "") is None

    def _edge(self, at: int) -> str:
        return f"({self.name(self.ends[0][at])}, {self.name(self.ends[1][at])})"

    def weights(self, weight: Any, settings: Settings) -> Values | None:
        """Return a weight for each edge, or None if the graph has none."""
        if not isinstance(weight, str):
            given = self.given_weights(weight)
            if given is not None:
                return given
            if not isinstance(weight, Hashable) or callable(weight):
                kind = type(weight).__name__
                raise TypeError(f"`weight` must be the name of an edge attribute, not a {kind}.")
        filler = settings.default_weight
        if filler is None and settings.missing == "drop":
            filler = np.nan
        values = self._named(weight, filler, _FILL_OR_DROP)
        if values is not None:
            return values
        if weight != DEFAULT_WEIGHT_NAME or _not_results(self._numeric_names()):
            raise self._unknown_name(weight, " Name one with `weight`, or use `weight=None`.")
        return self.unweighted_values(settings)

    def unweighted_values(self, settings: Settings) -> Floats | None:
        default = settings.default_weight
        return None if default is None else np.full(len(self.ends[0]), default)

    def _named(self, name: Any, filler: float | None, remedy: str) -> Values | None:
        """Return an attribute's values, or None if no edge but a loop carries it."""
        values = self.attribute(name)
        if values is None or (all(map(self.is_gap, values)) and not self.declares(name)):
            return None if np.not_equal(*self.ends).any() else np.zeros(len(self.ends[0]))
        numbers = as_floats(values)
        # Weights that came as floats can hide no gap, and the gate checks them anyway.
        if (numbers is values and not self.nan_is_gap) or not np.isnan(numbers).any():
            return numbers
        proper = np.not_equal(*self.ends)
        unread = np.flatnonzero(np.isnan(numbers) & proper)
        gaps = unread
        if numbers is not values:
            gaps = unread[[self.is_gap(values[at]) for at in unread.tolist()]]
        if 0 < len(gaps) == np.count_nonzero(proper) and not self.declares(name):
            return None
        if len(gaps) and filler is None:
            others = f", like {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
            raise InputError(f"Edge {self._edge(gaps[0])} {self.gap} {name!r}{others}. {remedy}")
        # The gate names whatever else is not a number, so that must stay as it was given.
        filled = numbers.copy() if len(gaps) == len(unread) else np.fromiter(values, object)
        filled[gaps] = filler
        return filled

    def is_gap(self, value: Any) -> bool:
        if self.nan_is_gap and isinstance(value, float):
            return value != value
        return value is self.gap_value

    def _numeric_names(self) -> list[Any]:
        proper = np.flatnonzero(self.ends[0] != self.ends[1]).tolist()

        def numeric(values: Values | None) -> bool:
            found = () if values is None else map(values.__getitem__, proper)
            return any(is_number_type(type(each)) and not self.is_gap(each) for each in found)

        return [name for name in self.attribute_names() if numeric(self.attribute(name))]

    def _unknown_name(self, name: Any, remedy: str) -> InputError:
        numeric = self._numeric_names()
        close = get_close_matches(str(name), [each for each in numeric if isinstance(each, str)], 1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        return InputError(
            f"No edge has the attribute {name!r}.{hint} "
            f"Numeric edge attributes: {format_choices(numeric) or 'none'}.{remedy}"
        )


def _not_results(names: list[Any]) -> list[Any]:
    """Leave out what `annotate` wrote, which gives an unweighted graph no weights to choose."""
    mark = "edge_clustering"
    prefixes = [name.removesuffix(mark) for name in map(str, names) if name.endswith(mark)]
    results = tuple(prefix + stem for prefix in prefixes for stem in (mark, "triangles"))
    return [name for name in names if not str(name).startswith(results)]


def _all_or_none(
    columns: Mapping[str, Floats],
    store: Callable[[str, Floats], None],
    stored: Callable[[str], Any],
    restore: Callable[[str, Any], None],
) -> None:
    undo = []
    try:
        for name, values in columns.items():
            undo.append((name, stored(name)))
            store(name, values)
    except BaseException:
        for name, before in undo:
            restore(name, before)
        raise


def _rows_in(admitted: Edges, sources: Array, targets: Array) -> Array:
    """Return where `admitted` lists each of these pairs, or -1 if it does not."""
    import pandas as pd

    def keys(tails: Array, heads: Array) -> Array:
        if not admitted.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return tails.astype(np.int64) * admitted.size + heads

    known = pd.Index(keys(admitted.sources, admitted.targets))
    return np.asarray(known.get_indexer(keys(sources, targets)))
