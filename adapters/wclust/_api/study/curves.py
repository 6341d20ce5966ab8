"""A cohort's table, checked and laid out as curves over density."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import Array, Floats, InputError, format_names, inference

from .frames import as_frame as as_frame
from .frames import subject_table as subject_table
from .matching import repeated as repeated

if TYPE_CHECKING:
    import pandas as pd

NULL, RATIO = "_null", "_ratio"
_NO_VALUES = ("subject", "node", "density", "density_reached")


def _is_merged(table: pd.DataFrame, name: Any) -> bool:
    """Tell a design's column, merged into the table, from a coefficient of the same name."""
    if name not in table or "subject" not in table or name == "subject":
        return False
    return bool((table.groupby("subject", sort=False, observed=True)[name].nunique() <= 1).all())


class Curves:
    """A curve for each subject and node. A table without densities has curves of one point."""

    def __init__(self, table: Any, design_columns: Iterable[Any] = ()) -> None:
        import pandas as pd

        self.table = table = as_frame(table, "table")
        others = {*_NO_VALUES, *(name for name in design_columns if _is_merged(table, name))}
        self.names = [
            name for name in table if name not in others and table[name].dtype.kind in "iuf"
        ]
        if not (len(table) and self.names and "subject" in table and "node" in table):
            raise InputError(
                "The table needs rows, the columns 'subject' and 'node', and a column of numbers "
                f"of its own, as `wclust.cohort` gives. It has {len(table):,} rows and "
                f"{format_names(table)}."
            )
        subject, self.subjects = self._numbered("subject")
        node, self.nodes = self._numbered("node")
        self._curve, pairs = pd.factorize(subject * len(self.nodes) + node)
        self.subject_of, self.node_of = np.divmod(pairs, len(self.nodes))
        self._point, self.densities = np.zeros(len(table), np.intp), np.full(1, np.nan)
        if "density" in table:
            self._point, densities = self._numbered("density", sort=True)
            self.densities = np.asarray(densities, dtype=float)
        self._check_each_point_once()

    def values(self, name: str) -> Floats:
        """Return a column, with a row for each curve."""
        values = np.empty((len(self.subject_of), len(self.densities)))
        values[self._curve, self._point] = self.table[name].to_numpy(float, na_value=np.nan)
        if np.isinf(values).any():
            raise InputError(
                f"{self._named(np.argwhere(np.isinf(values))[0, 0])} has an infinite {name!r}. "
                "Make it NaN to leave it out."
            )
        return values

    def by_subject(self, name: str) -> Floats:
        """Return a column with the axes subject, node and density."""
        self._check_same_nodes()
        values = np.empty((len(self.subjects), len(self.nodes), len(self.densities)))
        values[self.subject_of, self.node_of] = self.values(name)
        return values

    def network(self, name: str) -> Floats:
        """Return each subject's curve of the mean over nodes. A ratio is a ratio of means."""
        observed = name.removesuffix(RATIO) if isinstance(name, str) else name
        if observed == name or not {observed, observed + NULL} <= set(self.names):
            return inference.defined_mean(self.by_subject(name), axis=1)
        both = np.stack([self.by_subject(observed), self.by_subject(observed + NULL)])
        both[:, np.isnan(both).any(axis=0)] = np.nan
        above, below = inference.defined_mean(both, axis=2)
        ratios: Floats = above / np.where(below == 0, np.nan, below)
        return ratios

    def summarised(self, curves: Floats) -> Floats:
        """Return the area under curves, or their value if they have one point."""
        if len(self.densities) == 1:
            return curves[..., 0]
        return inference.trapezoid_area(curves, self.densities)

    @property
    def measured(self) -> list[str]:
        """The columns that say something of the subjects, as a null mean does not."""
        nulls = {f"{name}{NULL}" for name in self.names}
        return [name for name in self.names if name not in nulls]

    def _numbered(self, column: str, sort: bool = False) -> tuple[Array, Any]:
        codes, distinct = self.table[column].factorize(sort=sort)
        if codes.min() < 0:
            raise InputError(f"A row of the table has no {column}. Fill it in, or drop the row.")
        return codes, distinct

    def _named(self, curve: Any) -> str:
        subject, node = self.subjects[self.subject_of[curve]], self.nodes[self.node_of[curve]]
        return f"Node {format_names([node])} of subject {format_names([subject])}"

    def _check_each_point_once(self) -> None:
        points = len(self.densities)
        cells = self._curve * points + self._point
        counts = np.bincount(cells, minlength=len(self.subject_of) * points)
        for cell in np.flatnonzero(counts != 1)[:1].tolist():
            curve, point = divmod(cell, points)
            where = f" at density {self.densities[point]}" * ("density" in self.table)
            if counts[cell]:
                raise InputError(
                    f"{self._named(curve)} has {counts[cell]} rows{where}. Give each subject a "
                    "name of its own, as with a mapping from names to graphs."
                )
            raise InputError(
                f"{self._named(curve)} has no row{where}. Areas can be compared only over the "
                "same densities: compute all subjects with the same ones."
            )

    def _check_same_nodes(self) -> None:
        short = np.flatnonzero(np.bincount(self.subject_of) < len(self.nodes))
        for subject in short[:1]:
            absent = np.setdiff1d(range(len(self.nodes)), self.node_of[self.subject_of == subject])
            other = self.subject_of[self.node_of == absent[0]][0]
            raise differing_nodes(self.subjects[subject], self.nodes[absent], self.subjects[other])


def differing_nodes(subject: Any, absent: Any, other: Any) -> InputError:
    return InputError(
        f"The subjects' nodes differ: {format_names([subject])} lacks {format_names(absent)}, unlike "
        f"{format_names([other])}. Give all the same nodes under the same names. An edge list leaves out "
        "a node with no edge, unless it has a loop."
    )
