"""A column of a design, read as a number or as groups."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import Array, Floats, InputError, format_names, unknown_choice_error, warn

if TYPE_CHECKING:
    import pandas as pd

# How tables spell a gap. "None" is left out, since it is often a treatment.
_GAPS = ("", "n/a", "na", "nan", "#n/a", "null", ".", "?")
_CODES_FOR_GAPS = (99, 999, 9999, 99999)
_NAME_OF_GROUPS = re.compile(r"site|scanner|cent(er|re)|batch|group|cohort|diagnos|^dx", re.I)
_LARGEST_CODE, _SUBJECTS_PER_CODE = 20, 3


@dataclass(frozen=True)
class Variable:
    name: Any
    values: Array  # A number, or the position of a group in `groups`.
    groups: list[Any] | None

    @property
    def columns(self) -> Floats:
        """Its part of a model: itself, or an indicator of each group but the first."""
        if self.groups is None:
            return self.values[:, None]
        indicators: Floats = (self.values[:, None] == np.arange(1, len(self.groups))) * 1.0
        return indicators


def grouping(design: pd.DataFrame, name: Any, role: str) -> Variable:
    """Read a column as groups, in the order of its categories or else sorted."""
    import pandas as pd

    coded = pd.Categorical(_filled(design, name, role)).remove_unused_categories()
    groups = coded.categories.tolist()
    spellings: dict[str, Any] = {}
    for group in groups:
        other = spellings.setdefault(str(group).strip().casefold(), group)
        if other is not group and not _is_categorical(design[name]):
            raise InputError(
                f"The design's {name!r} has both {other!r} and {group!r}. Spell a group one way, "
                "or make the column categorical if they are two."
            )
    return Variable(name, np.asarray(coded.codes, dtype=np.intp), groups)


def variable(design: pd.DataFrame, name: Any, role: str) -> Variable:
    """Read a column by its type, where the values agree with it."""
    import pandas as pd

    column = _filled(design, name, role).infer_objects()
    if column.dtype.kind in "mMc":
        raise InputError(f"The design's {name!r} has the type {column.dtype}. Make it a number.")
    if _is_categorical(column) or column.dtype.kind == "b":
        return grouping(design, name, role)
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    if column.dtype.kind not in "iuf":
        _refuse_numbers_as_text(column, numbers)
        return grouping(design, name, role)
    if np.isinf(numbers).any():
        whose = format_names(column.index[np.isinf(numbers)])
        raise InputError(f"The design's {name!r} is infinite for {whose}. Correct it.")
    coded = np.isin(np.abs(numbers), _CODES_FOR_GAPS)
    if (
        coded.any()
        and np.abs(numbers[coded]).min() > 3 * np.abs(numbers[~coded]).max(initial=0) > 0
    ):
        warn(
            "coded gaps",
            f"The design's {name!r} is {numbers[coded][0]:g} for {format_names(column.index[coded])}, far "
            "from all others. If that stands for a missing value, write n/a in its place.",
        )
    if column.dtype.kind != "f" and _looks_coded(name, numbers):
        warn(
            "coded groups",
            f"The design's {name!r} has only the values {format_names(sorted(set(column)))}, and is taken "
            f"as a quantity. If they stand for groups, {retyping(name, 'category')}; if not, "
            f"{retyping(name, 'float')}.",
        )
    return Variable(name, numbers, None)


def shown_groups(design: pd.DataFrame | None, effect: Any, subjects: int) -> dict[str, Array]:
    """Return a label and a mask of subjects for each group. A quantity is split in two."""
    if design is None or effect is None:
        return {"all subjects": np.ones(subjects, bool)}
    found = variable(design, effect, "`effect`")
    if found.groups is not None:
        return {str(group): found.values == at for at, group in enumerate(found.groups)}
    distinct = np.unique(found.values)
    if len(distinct) <= 2:
        return {f"{effect} {value:g}": found.values == value for value in distinct}
    middle = min(np.median(found.values), distinct[-2])
    lower = found.values <= middle
    return {f"{effect} ≤ {middle:.4g}": lower, f"{effect} > {middle:.4g}": ~lower}


def retyping(name: Any, kind: str) -> str:
    """Word a remedy that the command line can respell as a flag."""
    return f"use `design.astype({{{name!r}: {kind!r}}})`"


def is_gap(column: pd.Series) -> pd.Series:
    return column.isna() | np.array([str(each).strip().lower() in _GAPS for each in column], bool)


def _filled(design: pd.DataFrame, name: Any, role: str) -> pd.Series:
    if name not in design:
        raise unknown_choice_error(role, name, map(str, design))
    column = design[name]
    gaps = is_gap(column)
    if gaps.any():
        raise InputError(
            f"The design's {name!r} is missing for {format_names(column.index[gaps])}. Fill it in, or "
            "leave those subjects out of both the design and the networks."
        )
    return column


def _is_categorical(column: pd.Series) -> bool:
    return bool(column.dtype.name == "category")


def _looks_coded(name: Any, numbers: Floats) -> bool:
    """Two values give one fit either way, so doubt starts at three."""
    codes = np.unique(numbers)
    small = 0 <= codes[0] <= 1 and codes[-1] <= _LARGEST_CODE
    repeated = 3 <= len(codes) <= len(numbers) / _SUBJECTS_PER_CODE
    return bool((small and repeated) or (len(codes) > 2 and _NAME_OF_GROUPS.search(str(name))))


def _refuse_numbers_as_text(column: pd.Series, numbers: Floats) -> None:
    """One stray cell must not turn an age into a group for each year."""
    name, unread = column.name, np.isnan(numbers)
    decimal_commas = column.astype(str).str.fullmatch(r"\s*-?\d+,\d+\s*").to_numpy(bool)
    if column.nunique() <= 2 or (unread & ~decimal_commas).mean() > 0.5:
        return
    if unread.any():
        raise InputError(
            f"The design's {name!r} holds numbers, but also {format_names(column[unread].unique())} (for "
            f"{format_names(column.index[unread])}). Correct that, or for groups "
            f"{retyping(name, 'category')}."
        )
    if not _looks_coded(name, numbers):
        raise InputError(
            f"The design's {name!r} holds numbers as text. For a quantity "
            f"{retyping(name, 'float')}, and for groups {retyping(name, 'category')}."
        )
