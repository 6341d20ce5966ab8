"""Reading a column of a design as a quantity, such as age, or as groups, such as site."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import (
    MISSING_WORDS,
    Array,
    Floats,
    InputError,
    as_floats,
    format_names,
    unknown_choice_error,
    warn,
)

from ..._io.numbers import parse_number

if TYPE_CHECKING:
    import pandas as pd

# In a design, these three words often name a group: no treatment, or a negative test or genotype.
_MISSING_IN_DESIGN = MISSING_WORDS - {"none", "-", "--"}
# Numbers that often stand for a missing value, with either sign. One is suspect if it is this
# many times as large as every other value.
_MISSING_CODES = (99, 999, 9999, 99999)
_OUTLIER_FACTOR = 3
# Whole numbers may be codes for groups if they are small and each is shared by several subjects,
# or if the column has a name like these.
_LARGEST_GROUP_CODE = 20
_MIN_SUBJECTS_PER_GROUP = 3
_GROUP_COLUMN_NAME = re.compile(r"site|scanner|cent(er|re)|batch|group|cohort|diagnos|^dx", re.I)


@dataclass(frozen=True)
class Variable:
    """A column of a design."""

    name: Any
    values: Array  # Each subject's number, or the position of its group in `groups`.
    groups: list[Any] | None  # None for a quantity.

    @property
    def columns(self) -> Floats:
        """Its regressors: a quantity itself, or a dummy variable for each group but the first."""
        if self.groups is None:
            return self.values[:, None]
        dummies: Floats = (self.values[:, None] == np.arange(1, len(self.groups))).astype(float)
        return dummies


def read_variable(design: pd.DataFrame, name: Any, role: str) -> Variable:
    """Read numbers as a quantity, and text, booleans and categories as groups.

    `role` is what an error calls the column, such as "covariate".
    """
    column = _complete_column(design, name, role).infer_objects()
    if column.dtype.kind in "mMc":  # Durations, dates and complex numbers.
        raise InputError(f"The design's {name!r} has the type {column.dtype}. Make it a number.")
    if _is_categorical(column) or column.dtype.kind == "b":
        return read_groups(design, name, role)
    if column.dtype.kind not in "iuf":
        _refuse_numbers_as_text(column)
        return read_groups(design, name, role)

    numbers = column.to_numpy(float, na_value=np.nan)
    if np.isinf(numbers).any():
        subjects = format_names(column.index[np.isinf(numbers)])
        raise InputError(f"The design's {name!r} is infinite for {subjects}. Correct it.")
    _warn_of_missing_codes(column, numbers)
    if column.dtype.kind != "f" and _looks_like_group_codes(name, numbers):
        warn(
            "coded groups",
            f"The design's {name!r} has only the values {format_names(sorted(set(column)))}, and "
            f"is taken as a quantity. If they stand for groups, {_advise_type(name, 'category')}; "
            f"if not, {_advise_type(name, 'float')}.",
        )
    return Variable(name, numbers, groups=None)


def read_groups(design: pd.DataFrame, name: Any, role: str) -> Variable:
    """Read any column as groups, in the order of its categories or else sorted."""
    import pandas as pd

    column = _complete_column(design, name, role)
    categorical = pd.Categorical(column).remove_unused_categories()
    groups = categorical.categories.tolist()
    if not _is_categorical(column):
        _refuse_variant_spellings(name, groups)
    return Variable(name, np.asarray(categorical.codes, dtype=np.intp), groups)


def split_into_groups(design: pd.DataFrame | None, effect: Any, subjects: int) -> dict[str, Array]:
    """Return a label and a mask for each group to display. A quantity is split at its median."""
    if design is None or effect is None:
        return {"all subjects": np.ones(subjects, bool)}
    column = read_variable(design, effect, "`effect`")
    if column.groups is not None:
        return {str(group): column.values == code for code, group in enumerate(column.groups)}
    distinct = np.unique(column.values)
    if len(distinct) <= 2:
        return {f"{effect} {value:g}": column.values == value for value in distinct}
    split = min(np.median(column.values), distinct[-2])  # The upper half is never empty.
    lower = column.values <= split
    return {f"{effect} ≤ {split:.4g}": lower, f"{effect} > {split:.4g}": ~lower}


def find_missing_cells(column: pd.Series) -> pd.Series:
    """Return a mask of the missing values in a column of a design: NaN, or text such as n/a."""
    says_missing = [str(cell).strip().lower() in _MISSING_IN_DESIGN for cell in column]
    return column.isna() | np.array(says_missing, bool)


def _complete_column(design: pd.DataFrame, name: Any, role: str) -> pd.Series:
    """Return a column, which must exist and have a value for every subject."""
    if name not in design:
        raise unknown_choice_error(role, name, map(str, design))
    column = design[name]
    missing = find_missing_cells(column)
    if missing.any():
        raise InputError(
            f"The design's {name!r} is missing for {format_names(column.index[missing])}. Fill it "
            "in, or leave those subjects out of both the design and the networks."
        )
    return column


def _is_categorical(column: pd.Series) -> bool:
    return bool(column.dtype.name == "category")


def _advise_type(name: Any, dtype: str) -> str:
    """Advise a column's type, in the form that `wclust study` rewrites as a flag."""
    return f"use `design.astype({{{name!r}: {dtype!r}}})`"


def _refuse_variant_spellings(name: Any, groups: list[Any]) -> None:
    """Raise if two groups differ only in case or in surrounding spaces, as "Oslo" and "oslo "."""
    seen: dict[str, Any] = {}
    for group in groups:
        key = str(group).strip().casefold()
        if key in seen:
            raise InputError(
                f"The design's {name!r} has both {seen[key]!r} and {group!r}. Spell a group one "
                "way, or make the column categorical if they are two."
            )
        seen[key] = group


def _warn_of_missing_codes(column: pd.Series, numbers: Floats) -> None:
    sizes = np.abs(numbers)
    is_code = np.isin(sizes, _MISSING_CODES)
    largest_other = sizes[~is_code].max(initial=0)
    if not is_code.any() or largest_other == 0:
        return
    if sizes[is_code].min() > _OUTLIER_FACTOR * largest_other:
        warn(
            "coded gaps",
            f"The design's {column.name!r} is {numbers[is_code][0]:g} for "
            f"{format_names(column.index[is_code])}, far from all others. If that stands for a "
            "missing value, write n/a in its place.",
        )


def _looks_like_group_codes(name: Any, numbers: Floats) -> bool:
    codes = np.unique(numbers)
    if len(codes) <= 2:  # Two values give the same test as groups and as a quantity.
        return False
    if _GROUP_COLUMN_NAME.search(str(name)):
        return True
    small = 0 <= codes[0] <= 1 and codes[-1] <= _LARGEST_GROUP_CODE
    return bool(small and len(numbers) >= _MIN_SUBJECTS_PER_GROUP * len(codes))


def _refuse_numbers_as_text(column: pd.Series) -> None:
    """Raise if text is mostly numbers: one "89+" must not turn age into a group for each year."""
    if column.nunique() <= 2:
        return
    numbers = as_floats([parse_number(cell) if isinstance(cell, str) else cell for cell in column])
    unparsed = np.isnan(numbers)
    parses_with_comma = np.array([parse_number(str(cell), ",") is not None for cell in column])
    is_word = unparsed & ~parses_with_comma
    if is_word.mean() > 0.5:
        return
    name = column.name
    if unparsed.any():
        raise InputError(
            f"The design's {name!r} holds numbers, but also "
            f"{format_names(column[unparsed].unique())} (for "
            f"{format_names(column.index[unparsed])}). Correct that, or for groups "
            f"{_advise_type(name, 'category')}."
        )
    if not _looks_like_group_codes(name, numbers):
        raise InputError(
            f"The design's {name!r} holds numbers as text. For a quantity "
            f"{_advise_type(name, 'float')}, and for groups {_advise_type(name, 'category')}."
        )
