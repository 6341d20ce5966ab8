"""`wclust.area`: one value for each subject and node, from its curve over density."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wclust_core._engine import InputError

from .curves import Curves

if TYPE_CHECKING:
    import pandas as pd


def area(table: pd.DataFrame) -> pd.DataFrame:
    """Return the area under each curve over density, by the trapezoid rule.

    Parameters
    ----------
    table : data frame
        What `cohort` returns with two or more `densities`. The rule uses the densities asked
        for, in ascending order, and not those reached.

    Returns
    -------
    A row for each `subject` and `node`, with the table's other numeric columns under the same
    names. A node that is NaN at any density has the area NaN.

    Examples
    --------
    >>> import numpy as np, wclust
    >>> paw = np.array([[0, 8, 4, 1], [8, 0, 2, 0], [4, 2, 0, 0], [1, 0, 0, 0]])
    >>> table = wclust.cohort([paw], methods="binary", densities=[1 / 2, 2 / 3])
    >>> wclust.area(table)["clustering_binary"].round(3).tolist()
    [0.111, 0.167, 0.167, 0.0]
    """
    return compute_areas(Curves(table))


def compute_areas(curves: Curves) -> pd.DataFrame:
    import pandas as pd

    if len(curves.densities) < 2:
        raise InputError(
            "An area needs at least two densities. Pass them to `wclust.cohort` as `densities`, "
            "or use this table as it is."
        )
    names = {"subject": curves.subjects[curves.subject_of], "node": curves.nodes[curves.node_of]}
    areas = {name: curves.summarised(curves.values(name)) for name in curves.names}
    return pd.DataFrame(names | areas)
