"""From a design to the numbers of a linear model, or to the reason why it has none."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import Array, Floats, InputError, format_names, inference, warn

from .curves import as_frame, repeated
from .matching import PARTICIPANT, design_names, matched_rows
from .variables import Variable, grouping, variable

if TYPE_CHECKING:
    import pandas as pd

# Shares of a column that others explain: all but rounding, and enough to bias an estimate.
_COLLINEAR, _CONFOUNDED = 1 - 1e-12, 0.05


@dataclass(frozen=True)
class Model:
    """Its rows are the subjects at `first`, or their differences from those at `second`."""

    effect: Floats
    nuisance: Floats
    rearrangements: inference.Rearrangements
    first: Array
    second: Array | None
    name: Any
    groups: Sequence[Any] | None

    @property
    def contrast(self) -> str:
        """What an estimate is."""
        if self.groups is None:
            return f"per unit of {self.name}"
        return f"{self.groups[1]} - {self.groups[0]}"

    def meaning(self, sign: float) -> str:
        if self.groups is None:
            return f"{'rising' if sign > 0 else 'falling'} with {self.name}"
        lower, higher = self.groups if sign > 0 else self.groups[::-1]
        return f"higher in {higher} than in {lower}"

    def test(self, values: Floats, seed: int) -> inference.PermutationResult:
        """Test an array with a row for each subject."""
        rows = values[self.first]
        if self.second is not None:
            rows = inference.paired_differences(rows, values[self.second])
        tested = inference.permutation_test(
            rows, self.effect, self.nuisance, self.rearrangements, seed
        )
        return tested._replace(rows=tested.rows * (1 if self.second is None else 2))


def aligned(design: Any, subjects: Sequence[Any]) -> pd.DataFrame:
    """Return the design's row for each subject, indexed by the design's own names."""
    import pandas as pd

    design = as_frame(design, "design")
    names = design_names(design)
    rows = matched_rows(subjects, names, "Correct the names, or keep only the subjects in both.")
    return design.set_axis(pd.Index(names, tupleize_cols=False)).iloc[rows]


def covariate_names(covariates: Any) -> list[Any]:
    several = isinstance(covariates, Iterable) and not isinstance(covariates, str)
    return list(covariates) if several else [] if covariates is None else [covariates]


def build_model(
    design: pd.DataFrame,
    effect: Any,
    covariates: Sequence[Any],
    paired: Any,
    blocks: Any,
    permutations: int,
) -> Model:
    """Build the model for an `aligned` design."""
    named = [("effect", effect), ("paired", paired), ("blocks", blocks)]
    for role, name in (*named, *(("covariates", each) for each in covariates)):
        if isinstance(name, bool) or not isinstance(name, (str, int, type(None))):
            raise InputError(f"`{role}` must name one column of the design, not {name!r}.")
    for name in repeated([*covariates, effect])[:1]:
        roles = "both `effect` and one of `covariates`" if name == effect else "twice a covariate"
        raise InputError(f"The design's {name!r} is {roles}. Name it once.")
    # In the order of their names, so that no p-value depends on the order of rows or files.
    order = np.argsort(list(map(str, design.index)))
    design = design.iloc[order]
    tested = _effect(design, effect)
    terms = [variable(design, name, "covariate") for name in covariates] + [tested]
    names = effect, _two_groups(tested)
    _doubt_independence(design, paired, blocks)
    if paired is not None:
        if blocks is not None:
            raise InputError("A pair is a block already. With `paired`, leave out `blocks`.")
        first, second = _pairs(design, paired, tested)
        parts = [term.columns[second] - term.columns[first] for term in terms]
        columns = _independent(np.empty((len(first), 0)), terms, parts, "pair")
        flips = inference.SignFlips(len(first), permutations)
        return Model(columns[:, -1], columns[:, :-1], flips, order[first], order[second], *names)
    # Shifted, a large offset such as a date's cannot pass for the intercept.
    parts = [term.columns - term.columns[0] for term in terms]
    columns = _independent(np.ones((len(design), 1)), terms, parts, "subject")
    _doubt_lone_member(design, tested)
    members = np.zeros(len(design), np.intp)
    if blocks is not None:
        members = _blocks(grouping(design, blocks, "column for `blocks`"), effect, columns)
    rearrangements = inference.Permutations(members, permutations)
    return Model(columns[:, -1], columns[:, :-1], rearrangements, order, None, *names)


def _effect(design: pd.DataFrame, name: Any) -> Variable:
    effect = variable(design, name, "`effect`")
    if effect.groups is not None and len(effect.groups) > 2:
        raise InputError(
            f"`effect` must be two groups or a number, but {name!r} has {len(effect.groups)} "
            f"groups: {format_names(effect.groups)}. Test two at a time, with only their subjects."
        )
    return effect


def _doubt_lone_member(design: pd.DataFrame, effect: Variable) -> None:
    _, first, counts = np.unique(effect.values, return_index=True, return_counts=True)
    if len(counts) == 2 and counts.min() == 1:
        warn(
            "a group of one",
            f"The design's {effect.name!r} sets {format_names(design.index[first[counts == 1]])} alone "
            "against all others, so the test is about that one subject. Check the groups.",
        )


def _two_groups(effect: Variable) -> list[Any] | None:
    """Name the groups. With codes such as 0 and 1, a slope is their difference too."""
    low, *higher = np.unique(effect.values)
    if effect.groups is None and higher == [low + 1]:
        return [f"{effect.name} {code:g}" for code in (low, low + 1)]
    return effect.groups


def _independent(
    columns: Floats, terms: Sequence[Variable], parts: Sequence[Floats], unit: str
) -> Floats:
    """Join the terms' columns to the given ones, if each adds something."""
    for term, part in zip(terms, parts, strict=True):
        if not part.any():
            where = "within every pair" if unit == "pair" else "for every subject"
            remedy = "It has no effect to test" if term is terms[-1] else "Leave it out"
            raise InputError(f"The design's {term.name!r} is the same {where}. {remedy}.")
    needed = columns.shape[1] + sum(part.shape[1] for part in parts) + 1
    if len(columns) < needed:
        raise InputError(
            f"Too few subjects: this model needs at least {needed} {unit}s, and has "
            f"{len(columns)}. Add subjects, or leave out covariates; one with k groups costs k - 1."
        )
    for at, (term, part) in enumerate(zip(terms, parts, strict=True)):
        for column in part.T:
            if inference.explained_share(column, columns) > _COLLINEAR:
                others = format_names(each.name for each in terms[:at])
                raise InputError(
                    f"The design is collinear: {term.name!r} follows from {others or 'the pairs'}"
                    ", so their effects cannot be told apart. Leave out a covariate."
                )
            columns = np.column_stack([columns, column])
    return columns


def _pairs(design: pd.DataFrame, paired: Any, effect: Variable) -> tuple[Array, Array]:
    """Return the rows of each pair's member with the lower effect, and with the higher."""
    pairs = grouping(design, paired, "column for `paired`")
    sizes = np.bincount(pairs.values)[pairs.values]
    if (sizes != 2).any():
        raise InputError(
            f"Each value of {paired!r} must join two subjects, which it does not for "
            f"{format_names(design.index[sizes != 2])}. Leave those out, or use `blocks` for larger sets."
        )
    first, second = np.lexsort((effect.values, pairs.values)).reshape(-1, 2).T
    alike = effect.values[first] == effect.values[second]
    if alike.any() and len(np.unique(effect.values)) == 2:
        raise InputError(
            f"A pair needs one subject from each group of {effect.name!r}, but "
            f"{format_names(design.index[[first[alike][0], second[alike][0]]])} are in the same. To "
            "compare groups of pairs, test one value for each pair, such as its difference."
        )
    return first, second


def _blocks(blocks: Variable, effect: Any, columns: Floats) -> Array:
    tested, nuisance = columns[:, -1], columns[:, :-1]
    if inference.explained_share(tested, np.hstack([nuisance[:, :1], blocks.columns])) > _COLLINEAR:
        raise InputError(
            f"{effect!r} is constant within each block of {blocks.name!r}, so no permutation "
            "within blocks changes it, and the two cannot be told apart. Leave out `blocks`; if a "
            "block is one person's scans, test one value for each person."
        )
    left, left_within = (
        1 - inference.explained_share(tested, by)
        for by in (nuisance, np.hstack([nuisance, blocks.columns]))
    )
    if 1 - left_within / left > _CONFOUNDED:
        warn(
            "uneven blocks",
            f"{effect!r} is uneven over the blocks of {blocks.name!r}. Blocks only restrict the "
            "permutations, so the estimates include the differences between blocks. To adjust for "
            f"those, also name {blocks.name!r} in `covariates`, as groups.",
        )
    return blocks.values


def _doubt_independence(design: pd.DataFrame, paired: Any, blocks: Any) -> None:
    if PARTICIPANT in design and paired is None and blocks != PARTICIPANT:
        twice = repeated(design[PARTICIPANT])
        if twice:
            warn(
                "repeated participants",
                f"The participants {format_names(twice)} have several networks, which are tested as if "
                "they came from different people, so p-values can be too small. Keep one of each, "
                f'or use `paired="{PARTICIPANT}"` or `blocks="{PARTICIPANT}"`.',
            )
