"""`wclust.group_test`: does clustering differ between groups, or follow a number?"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import check_integer, ensembles, inference

from ..analyses.results import NotebookDisplay
from .curves import Curves, as_frame, subject_table
from .model import Model, aligned, build_model, covariate_names

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class GroupTest(NotebookDisplay):
    """The tables that `wclust.group_test` returns."""

    nodes: pd.DataFrame
    summary: pd.DataFrame
    subjects: pd.DataFrame


def group_test(
    table: pd.DataFrame,
    design: pd.DataFrame,
    effect: str,
    *,
    covariates: str | Iterable[str] = (),
    paired: str | None = None,
    blocks: str | None = None,
    permutations: int = 5000,
    seed: ensembles.Seed = None,
) -> GroupTest:
    """Test an effect on each node and on the whole network, by permutation.

    This is the two-sided test of Freedman and Lane (1983) on a linear model.

    Parameters
    ----------
    table : data frame
        What `cohort` or `area` returns. With several densities, it is tested on its areas.
    design : data frame
        A row for each subject, named in the column `subject`, or BIDS's `participant_id`.
    effect : str
        The design's column to test: a number, or two groups. An estimate is the second group
        minus the first, in the order of a categorical column, or else sorted.
    covariates : str or iterable of str
        Columns to adjust for. Text and categories are groups, of which there may be many.
    paired : str, optional
        A column whose values each join two subjects, such as one person's two scans. The signs
        of their differences are flipped.
    blocks : str, optional
        A column, such as the site, within whose values subjects are permuted.
    permutations : int
        How many to draw. If no more than that exist, all are used and p-values are exact.

    Returns
    -------
    An object with three data frames.

    nodes
        A row for each `coefficient` and `node`: the `estimate`, its `t` and `p_value`, and the
        p-value corrected over that coefficient's nodes for the false discovery rate (`p_fdr`)
        and the family-wise error (`p_fwe`). `subjects` counts those in which the node is not
        NaN, and only they are tested. A node that does not vary has no t and no p-values.
        `contrast` says what the estimate is, such as "patient - control": there a positive
        one means higher in patients.
    summary
        The same without corrections, indexed by `coefficient`, for the mean over nodes. A
        network's ratio is its mean over its null mean, at each density.
    subjects
        A row for each `subject`, with its design and the values that `summary` tests. A column
        of the design that is named like a value gains the suffix `_design`.

    Examples
    --------
    >>> import pandas as pd, wclust
    >>> table = pd.DataFrame({"subject": range(6), "node": "a", "clustering": [1, 2, 3, 4, 5, 6]})
    >>> design = pd.DataFrame({"subject": range(6), "group": ["control"] * 3 + ["patient"] * 3})
    >>> wclust.group_test(table, design, "group").summary.round(3)
                 estimate      t  p_value  subjects           contrast
    coefficient
    clustering        3.0  3.674      0.1         6  patient - control
    """
    permutations, base_seed = (
        check_integer("permutations", permutations),
        ensembles.make_base_seed(seed),
    )
    design, covariates = as_frame(design, "design"), covariate_names(covariates)
    curves = Curves(table, design.columns)
    design = aligned(design, curves.subjects)
    model = build_model(design, effect, covariates, paired, blocks, permutations)
    used = [name for name in (effect, *covariates, paired, blocks) if name is not None]
    return run_group_test(curves, design[list(dict.fromkeys(used))], model, base_seed)


def run_group_test(curves: Curves, design: pd.DataFrame, model: Model, base_seed: int) -> GroupTest:
    """Test every measured column, each with the same permutations."""
    import pandas as pd

    names = curves.measured
    nodes, networks = [], {name: curves.summarised(curves.network(name)) for name in names}
    for name in names:
        found = model.test(curves.summarised(curves.by_subject(name)), base_seed)
        corrected = {"p_fdr": inference.false_discovery_rates(found.p_value), "p_fwe": found.p_fwe}
        labels = {"coefficient": name, "node": curves.nodes}
        nodes.append(pd.DataFrame(labels | _columns(found, corrected, model)))
    found = model.test(np.column_stack(list(networks.values())), base_seed)
    return GroupTest(
        pd.concat(nodes, ignore_index=True),
        pd.DataFrame(_columns(found, {}, model), pd.Index(names, name="coefficient")),
        subject_table(curves.subjects, design, networks),
    )


def _columns(
    found: inference.PermutationResult, corrected: dict[str, Any], model: Model
) -> dict[str, Any]:
    plain = {"estimate": found.estimate, "t": found.t, "p_value": found.p_value}
    return plain | corrected | {"subjects": found.rows, "contrast": model.contrast}
