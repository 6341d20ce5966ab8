"""`wclust.Network`: what `wclust.read` returns."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import CapturedWarning, as_floats

from .._hosts.graph_host import MISSING

if TYPE_CHECKING:
    import pandas as pd

    from .content import Content

_SHOWN_NAMES = 8


@dataclass(frozen=True)
class Reading:
    """What `read` was told and what it guessed. A later call may still overrule either."""

    weight: str | None  # None if there are no weights, or if the user asked for none.
    ignores_weights: bool = False
    directed: bool | None = None  # As the user asked.
    guessed: bool = False  # Whether the edges' own direction is a guess.
    # What must be said of the choice of weights, should they be used.
    warning: CapturedWarning | None = None
    refusal: str | None = None


class Network:
    """A network from `wclust.read`. Every wclust function takes it, and keys results by label.

    Printing it shows how the file was understood. It is not built directly.
    """

    def __init__(self, content: Content, reading: Reading) -> None:
        self._content, self._reading = content, reading

    @property
    def nodes(self) -> list[Any]:
        """The labels, in the order of results. Those from a file are text."""
        return list(self._content.labels)

    @property
    def node_attributes(self) -> dict[str, dict[Any, Any]]:
        """The file's node attributes and those from `annotate`: by name, then by label."""
        return self._content.node_attributes

    @property
    def edges(self) -> pd.DataFrame:
        """A new table of the edges as listed: `source`, `target`, then their attributes.

        Those from `annotate` are included. A matrix gives its nonzero entries, as `weight`.
        """
        import pandas as pd
        from scipy import sparse

        edges, matrix = self._content.edges, self._content.matrix
        if edges is None:
            entries = sparse.coo_matrix(matrix if sparse.issparse(matrix) else as_floats(matrix))
            sources, targets, attributes = entries.row, entries.col, {"weight": entries.data}
        else:
            sources, targets, attributes = edges.sources, edges.targets, edges.attributes
        labels = pd.Series(self._content.labels).to_numpy()
        columns = [labels[sources], labels[targets], *map(_with_nan, attributes.values())]
        table = pd.DataFrame(dict(enumerate(columns)))
        return table.set_axis(["source", "target", *attributes], axis="columns")

    def __repr__(self) -> str:
        content = self._content
        parts = [content.format, f"{len(content.labels):,} nodes"]
        if content.edges is not None:
            parts += [self._direction, f"weight {self._reading.weight!r}"]
        return f"<wclust network: {', '.join(parts + content.notes)}>"

    def _repr_html_(self) -> str:
        content, edges = self._content, self._content.edges
        rows = {"format": content.format, "nodes": f"{len(content.labels):,}"}
        rows["labels"] = _first(content.labels)
        if edges is not None:
            rows |= {"edges listed": f"{len(edges.sources):,}", "direction": self._direction}
            rows["weight"] = self._reading.weight or "none"
            rows["edge attributes"] = _first(list(edges.attributes))
        rows["node attributes"] = _first(list(content.node_attributes))
        rows["notes"] = "; ".join(content.notes)
        warning = self._reading.warning
        rows["doubt"] = self._reading.refusal or (warning.message if warning else "")
        left = 'style="text-align: left"'
        cells = "".join(
            f"<tr><th {left}>{name}</th><td {left}>{escape(text)}</td></tr>"
            for name, text in rows.items()
            if text
        )
        return f"<table><caption>wclust network</caption><tbody>{cells}</tbody></table>"

    @property
    def _direction(self) -> str:
        edges, asked = self._content.edges, self._reading.directed
        directed = bool(edges and edges.directed) if asked is None else asked
        return "directed" if directed else "undirected"


def _with_nan(values: Any) -> Any:
    if isinstance(values, np.ndarray):
        return values
    return [np.nan if value is MISSING else value for value in values]


def _first(names: list[Any]) -> str:
    return ", ".join(map(str, names[:_SHOWN_NAMES])) + ", ..." * (len(names) > _SHOWN_NAMES)
