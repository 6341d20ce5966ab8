"""What the analyses share: a meter on the way in, and data frames on the way out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from wclust_core._engine import Options, ensembles, resolve_options, select_coefficients

from ..._io.progress import progress

if TYPE_CHECKING:
    import pandas as pd

Evaluator: TypeAlias = ensembles.Evaluator
Seed: TypeAlias = ensembles.Seed
_SUMMARY_ROWS, _OTHER_ROWS = 60, 10


class NotebookDisplay:
    """Shows a dataclass of data frames as tables in a notebook, the summary first."""

    def _repr_html_(self: Any) -> str:
        names = sorted((each.name for each in fields(self)), key=lambda name: name != "summary")
        parts = []
        for name in names:
            value = getattr(self, name)
            frame = value.to_frame() if getattr(value, "ndim", None) == 1 else value
            if hasattr(frame, "to_html"):
                rows = _SUMMARY_ROWS if name == "summary" else _OTHER_ROWS
                table = frame.to_html(max_rows=rows, show_dimensions="truncate")
                parts.append(f"<p><code>.{name}</code></p>{table}")
        return f"<div><p><b>{type(self).__name__}</b></p>{''.join(parts)}</div>"


@dataclass(frozen=True)
class Tables(NotebookDisplay):
    """What an analysis returns."""

    nodes: pd.DataFrame
    summary: pd.DataFrame


def make_evaluator(
    methods: Any, modes: Any, options: Options, label: str, only: Any = None
) -> Evaluator:
    wanted = select_coefficients(methods, modes, only)
    return Evaluator(wanted, resolve_options(options), partial(progress, label=label))


def by_coefficient(evaluator: Evaluator, columns: Any) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        columns, pd.Index([each.name for each in evaluator.wanted], name="coefficient")
    )


def by_node(key: str, keys: Sequence[Any], labels: Any, grids: Mapping[str, Any]) -> pd.DataFrame:
    """Lay out grids, which have a row for each key and a column for each node."""
    import pandas as pd

    nodes = labels.take(np.tile(np.arange(len(labels)), len(keys)))
    columns = {name: np.ravel(grid) for name, grid in grids.items()}
    return pd.DataFrame({key: np.repeat(keys, len(labels)), "node": nodes, **columns})
