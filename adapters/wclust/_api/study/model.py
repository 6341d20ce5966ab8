"""Building the linear model of a group test from a design, and checking that it can be fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wclust_core._engine import Array, Floats, InputError, format_names, inference, warn

from .frames import as_frame
from .matching import PARTICIPANT, design_names, find_duplicates, match_design_rows
from .variables import Variable, read_groups, read_variable

if TYPE_CHECKING:
    import pandas as pd

# A column is collinear if its R² on the others is 1, up to rounding.
_COLLINEAR_R_SQUARED = 1 - 1e-12
# Blocks can bias the estimate if their partial R² with the effect is above this.
_CONFOUNDED_R_SQUARED = 0.05


@dataclass(frozen=True)
class Model:
    """A linear model with a row for each subject or, in a paired test, for each pair."""

    effect: Floats  # The regressor that is tested.
    nuisance: Floats  # The intercept, unless the test is paired, and the covariates.
    rearrangements: inference.Rearrangements
    subjects: Array  # The position in the cohort of each row's subject.
    partners: Array | None  # In a paired test, a row is the partner minus the subject.
    effect_name: Any
    groups: Sequence[Any] | None  # The two that are compared, or None for a slope.

    @property
    def contrast(self) -> str:
        """What an estimate measures, such as "patient - control" or "per unit of age"."""
        if self.groups is None:
            return f"per unit of {self.effect_name}"
        return f"{self.groups[1]} - {self.groups[0]}"

    def meaning(self, sign: float) -> str:
        """Say what an estimate of this sign means, such as "rising with age"."""
        if self.groups is None:
            trend = "rising" if sign > 0 else "falling"
            return f"{trend} with {self.effect_name}"
        first, second = self.groups
        if sign > 0:
            return f"higher in {second} than in {first}"
        return f"higher in {first} than in {second}"

    def test(self, values: Floats, seed: int) -> inference.PermutationResult:
        """Test each column of an array that has a row for each subject of the cohort."""
        response = values[self.subjects]
        if self.partners is not None:
            response = inference.paired_differences(response, values[self.partners])
        result = inference.permutation_test(
            response, self.effect, self.nuisance, self.rearrangements, seed
        )
        if self.partners is not None:  # Report subjects, not pairs.
            result = result._replace(sample_size=2 * result.sample_size)
        return result


def align_design(design: Any, subjects: Sequence[Any]) -> pd.DataFrame:
    """Return the design's rows in the order of `subjects`, indexed by the design's own names."""
    import pandas as pd

    design = as_frame(design, "design")
    names = design_names(design)
    rows = match_design_rows(
        subjects, names, "Correct the names, or keep only the subjects in both."
    )
    return design.set_axis(pd.Index(names, tupleize_cols=False)).iloc[rows]


def build_model(
    design: pd.DataFrame,
    effect: Any,
    covariates: Sequence[Any],
    paired: Any,
    blocks: Any,
    permutations: int,
) -> Model:
    """Build the model for a design from `aligned`. The arguments are those of `group_test`."""
    _check_column_names(effect, covariates, paired, blocks)
    # Sort subjects by name, so that no p-value depends on the order of rows or files.
    order = np.argsort(list(map(str, design.index)))
    design = design.iloc[order]
    effect_term = _read_effect(design, effect)
    terms = [read_variable(design, name, "covariate") for name in covariates] + [effect_term]
    _warn_of_repeated_participants(design, paired, blocks)

    rearrangements: inference.Rearrangements
    if paired is None:
        # Measured from its first value, a column with a large offset, such as a date, does not
        # look collinear with the intercept.
        regressors = [term.columns - term.columns[0] for term in terms]
        matrix = _design_matrix(terms, regressors, "subject")
        _warn_of_group_of_one(design, effect_term)
        block_numbers = _read_blocks(design, blocks, effect, matrix)
        rearrangements = inference.Permutations(block_numbers, permutations)
        subjects = order
        partners = None
    else:
        if blocks is not None:
            raise InputError("A pair is a block already. With `paired`, leave out `blocks`.")
        first, second = _read_pairs(design, paired, effect_term)
        regressors = [term.columns[second] - term.columns[first] for term in terms]
        matrix = _design_matrix(terms, regressors, "pair")
        rearrangements = inference.SignFlips(len(first), permutations)
        subjects = order[first]
        partners = order[second]
    return Model(
        effect=matrix[:, -1],
        nuisance=matrix[:, :-1],
        rearrangements=rearrangements,
        subjects=subjects,
        partners=partners,
        effect_name=effect,
        groups=_compared_groups(effect_term),
    )


def _check_column_names(effect: Any, covariates: Sequence[Any], paired: Any, blocks: Any) -> None:
    arguments = [("effect", effect), ("paired", paired), ("blocks", blocks)]
    arguments += [("covariates", name) for name in covariates]
    for keyword, name in arguments:
        if isinstance(name, bool) or not isinstance(name, (str, int, type(None))):
            raise InputError(f"`{keyword}` must name one column of the design, not {name!r}.")
    if duplicates := find_duplicates([*covariates, effect]):
        name = duplicates[0]
        roles = "both `effect` and one of `covariates`" if name == effect else "twice a covariate"
        raise InputError(f"The design's {name!r} is {roles}. Name it once.")


def _read_effect(design: pd.DataFrame, name: Any) -> Variable:
    effect = read_variable(design, name, "`effect`")
    if effect.groups is not None and len(effect.groups) > 2:
        raise InputError(
            f"`effect` must be two groups or a number, but {name!r} has {len(effect.groups)} "
            f"groups: {format_names(effect.groups)}. Test two at a time, with only their subjects."
        )
    return effect


def _compared_groups(effect: Variable) -> list[Any] | None:
    """Name the two groups that the estimate compares, or return None if it is a slope."""
    if effect.groups is not None:
        return effect.groups
    # With codes one apart, such as 0 and 1, the slope is the difference between the groups.
    codes = np.unique(effect.values)
    if len(codes) == 2 and codes[1] == codes[0] + 1:
        return [f"{effect.name} {code:g}" for code in codes]
    return None


def _design_matrix(
    terms: Sequence[Variable], regressors: Sequence[Floats], unit: Literal["subject", "pair"]
) -> Floats:
    """Join each term's regressors, the effect's last, and check that the matrix has full rank."""
    for term, columns in zip(terms, regressors, strict=True):
        if not columns.any():
            where = "within every pair" if unit == "pair" else "for every subject"
            remedy = "It has no effect to test" if term is terms[-1] else "Leave it out"
            raise InputError(f"The design's {term.name!r} is the same {where}. {remedy}.")

    rows = len(regressors[0])
    # The intercept cancels in the differences within pairs.
    matrix = np.empty((rows, 0)) if unit == "pair" else np.ones((rows, 1))
    parameters = matrix.shape[1] + sum(columns.shape[1] for columns in regressors)
    if rows <= parameters:
        raise InputError(
            f"Too few subjects: this model needs at least {parameters + 1} {unit}s, and has "
            f"{rows}. Add subjects, or leave out covariates; one with k groups costs k - 1."
        )

    earlier_terms: list[Any] = []
    for term, columns in zip(terms, regressors, strict=True):
        for column in columns.T:
            if inference.explained_share(column, matrix) > _COLLINEAR_R_SQUARED:
                cause = format_names(earlier_terms) or "the pairs"
                raise InputError(
                    f"The design is collinear: {term.name!r} follows from {cause}, so their "
                    "effects cannot be told apart. Leave out a covariate."
                )
            matrix = np.column_stack([matrix, column])
        earlier_terms.append(term.name)
    return matrix


def _read_pairs(design: pd.DataFrame, paired: Any, effect: Variable) -> tuple[Array, Array]:
    """Return the rows of each pair's two members, the one with the lower effect first."""
    pairs = read_groups(design, paired, "column for `paired`")
    unpaired = np.bincount(pairs.values)[pairs.values] != 2
    if unpaired.any():
        raise InputError(
            f"Each value of {paired!r} must join two subjects, which it does not for "
            f"{format_names(design.index[unpaired])}. Leave those out, or use `blocks` for "
            "larger sets."
        )
    by_pair_then_effect = np.lexsort((effect.values, pairs.values))
    first, second = by_pair_then_effect.reshape(-1, 2).T
    same_group = effect.values[first] == effect.values[second]
    if same_group.any() and len(np.unique(effect.values)) == 2:
        example = design.index[[first[same_group][0], second[same_group][0]]]
        raise InputError(
            f"A pair needs one subject from each group of {effect.name!r}, but "
            f"{format_names(example)} are in the same. To compare groups of pairs, test one "
            "value for each pair, such as its difference."
        )
    return first, second


def _read_blocks(design: pd.DataFrame, name: Any, effect_name: Any, matrix: Floats) -> Array:
    """Return the number of each subject's block, and check that blocks do not hide the effect."""
    if name is None:
        return np.zeros(len(design), np.intp)
    blocks = read_groups(design, name, "column for `blocks`")
    intercept = matrix[:, :1]
    nuisance = matrix[:, :-1]
    effect = matrix[:, -1]
    r_squared = inference.explained_share(effect, np.hstack([intercept, blocks.columns]))
    if r_squared > _COLLINEAR_R_SQUARED:
        raise InputError(
            f"{effect_name!r} is constant within each block of {name!r}, so no permutation "
            "within blocks changes it, and the two cannot be told apart. Leave out `blocks`; if a "
            "block is one person's scans, test one value for each person."
        )
    unexplained = 1 - inference.explained_share(effect, nuisance)
    with_blocks = np.hstack([nuisance, blocks.columns])
    unexplained_with_blocks = 1 - inference.explained_share(effect, with_blocks)
    if 1 - unexplained_with_blocks / unexplained > _CONFOUNDED_R_SQUARED:
        warn(
            "uneven blocks",
            f"{effect_name!r} is uneven over the blocks of {name!r}. Blocks only restrict the "
            "permutations, so the estimates include the differences between blocks. To adjust for "
            f"those, also name {name!r} in `covariates`, as groups.",
        )
    return blocks.values


def _warn_of_group_of_one(design: pd.DataFrame, effect: Variable) -> None:
    _, first_rows, sizes = np.unique(effect.values, return_index=True, return_counts=True)
    if len(sizes) == 2 and sizes.min() == 1:
        alone = design.index[first_rows[sizes == 1]]
        warn(
            "a group of one",
            f"The design's {effect.name!r} sets {format_names(alone)} alone against all others, "
            "so the test is about that one subject. Check the groups.",
        )


def _warn_of_repeated_participants(design: pd.DataFrame, paired: Any, blocks: Any) -> None:
    if PARTICIPANT not in design or paired is not None or blocks == PARTICIPANT:
        return
    if participants := find_duplicates(design[PARTICIPANT]):
        warn(
            "repeated participants",
            f"The participants {format_names(participants)} have several networks, which are "
            "tested as if they came from different people, so p-values can be too small. Keep one "
            f'of each, or use `paired="{PARTICIPANT}"` or `blocks="{PARTICIPANT}"`.',
        )
