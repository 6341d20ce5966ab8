"""`wclust.group_test`: does clustering differ between groups, or change with a quantity?"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import check_integer, ensembles, inference, public_function

from ..analyses.results import NotebookDisplay
from .curves import Curves
from .frames import as_frame, subject_table
from .model import Model, align_design, build_model

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class GroupTest(NotebookDisplay):
    """The result of `group_test`, as three tables.

    Attributes
    ----------
    nodes : pandas.DataFrame
        A row for each ``coefficient`` and ``node``, with these columns.

        ``estimate``, ``t``
            The effect and its t statistic, as in ordinary least squares. A node that does not
            vary has NaN for t and the p-values.
        ``p_value``
            The two-sided permutation p-value, uncorrected.
        ``p_fdr``, ``p_fwe``
            The p-value corrected over that coefficient's nodes, for the false discovery rate and
            for the family-wise error rate.
        ``subjects``
            How many subjects were tested: those in which the node is not NaN.
        ``contrast``
            What the estimate measures. With "patient - control", a positive estimate means
            higher in patients.
    summary : pandas.DataFrame
        The test of the whole network, which is the mean over nodes. It is indexed by
        ``coefficient``, and has the same columns without the corrections. A network's ratio is
        its mean divided by its null mean, at each density.
    subjects : pandas.DataFrame
        A row for each ``subject``, with its design and the values that `summary` tests. A column
        of the design that is named like a value gains the suffix ``_design``.

    References
    ----------
    Freedman D, Lane D (1983). A nonstochastic interpretation of reported significance levels.
    Journal of Business and Economic Statistics 1, 292-298.
    """

    nodes: pd.DataFrame
    summary: pd.DataFrame
    subjects: pd.DataFrame


@public_function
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

    Each node's values y are fitted by the linear model ``y = x b + Z g + error``, where x is the
    effect, and Z holds the intercept and the covariates. The test of ``b = 0`` is two-sided, and
    follows Freedman and Lane (1983): regress y on Z, permute the residuals, and fit again. All
    nodes share each permutation.

    Parameters
    ----------
    table : pandas.DataFrame
        What `cohort` or `area` returns. With several densities, the areas are tested.
    design : pandas.DataFrame, polars.DataFrame or dict of columns
        A row for each subject, named in the column "subject" or, as in BIDS, "participant_id".
        Rows are matched by name: "sub-01" also matches the file data/sub-01_fc.csv.
    effect : str
        The column of the design to test: two groups, or a quantity such as age. For groups, the
        estimate is the second minus the first, in the order of a categorical column, or else in
        sorted order. For a quantity it is the slope.
    covariates : str or iterable of str, optional
        Columns to adjust for. Text and categories are groups, of which there may be many.
    paired : str, optional
        A column in which each value occurs twice, such as the person who had two scans. The model
        is fitted to the differences within pairs, whose signs are flipped at random.
    blocks : str, optional
        A column such as the site. Subjects are permuted only among those with the same value.
        That does not adjust the estimate, so name the column in `covariates` too.
    permutations : int, default 5000
        How many to draw. If no more than that exist, all are used and the p-values are exact.
    seed : int or numpy.random.Generator, optional
        Fixes the permutations.

    Returns
    -------
    GroupTest
        Three tables. ``nodes`` has each node's ``estimate``, ``t`` and ``p_value``, and the
        corrected ``p_fdr`` and ``p_fwe``. ``summary`` has the test of the mean over nodes.
        ``subjects`` has each subject's design, and its values in that test.

    Raises
    ------
    InputError
        If subjects and rows do not match, a value is missing from the design, or the model
        cannot be fitted.

    Warns
    -----
    InputWarning
        If the design may not mean what was taken from it, such as sites coded 1, 2 and 3.

    Notes
    -----
    A p-value is (1 + k) / (1 + permutations), where k permutations have a t at least as large in
    absolute value. The family-wise p-value compares with the most extreme node of each
    permutation (Winkler et al. 2014). The false discovery rate is Benjamini and Hochberg's
    (1995). Nothing is corrected for the number of coefficients.

    Subjects must be exchangeable under the null hypothesis. Groups of unequal size and unequal
    variance can give too many false positives.

    References
    ----------
    Freedman D, Lane D (1983). A nonstochastic interpretation of reported significance levels.
    Journal of Business and Economic Statistics 1, 292-298.

    Winkler AM, Ridgway GR, Webster MA, Smith SM, Nichols TE (2014). Permutation inference for
    the general linear model. NeuroImage 92, 381-397.

    Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and
    powerful approach to multiple testing. Journal of the Royal Statistical Society B 57, 289-300.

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
    permutations = check_integer("permutations", permutations)
    base_seed = ensembles.make_base_seed(seed)
    covariates = _as_list(covariates)
    design = as_frame(design, "design")
    curves = Curves(table, design.columns)
    design = align_design(design, curves.subjects)
    model = build_model(design, effect, covariates, paired, blocks, permutations)
    distinct_names = dict.fromkeys([effect, *covariates, paired, blocks])
    used_columns = [name for name in distinct_names if name is not None]
    return run_group_test(curves, design[used_columns], model, base_seed)


def run_group_test(curves: Curves, design: pd.DataFrame, model: Model, base_seed: int) -> GroupTest:
    """Test every coefficient and ratio, all with the same permutations."""
    import pandas as pd

    names = curves.measured
    network_values = {name: curves.area_or_value(curves.network(name)) for name in names}
    node_tables = []
    for name in names:
        result = model.test(curves.area_or_value(curves.by_subject(name)), base_seed)
        keys = {"coefficient": name, "node": curves.nodes}
        node_tables.append(pd.DataFrame(keys | _result_columns(result, model, corrected=True)))
    result = model.test(np.column_stack(list(network_values.values())), base_seed)
    summary = _result_columns(result, model, corrected=False)
    return GroupTest(
        nodes=pd.concat(node_tables, ignore_index=True),
        summary=pd.DataFrame(summary, index=pd.Index(names, name="coefficient")),
        subjects=subject_table(curves.subjects, design, network_values),
    )


def _result_columns(
    result: inference.PermutationResult, model: Model, corrected: bool
) -> dict[str, Any]:
    columns = {"estimate": result.estimate, "t": result.t, "p_value": result.p_value}
    if corrected:
        columns["p_fdr"] = inference.false_discovery_rates(result.p_value)
        columns["p_fwe"] = result.p_fwe
    return columns | {"subjects": result.sample_size, "contrast": model.contrast}


def _as_list(covariates: Any) -> list[Any]:
    if covariates is None:
        return []
    if isinstance(covariates, Iterable) and not isinstance(covariates, str):
        return list(covariates)
    return [covariates]
