"""Which row of a design belongs to which subject: by name, and never by position."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from wclust_core._engine import InputError, format_names

if TYPE_CHECKING:
    import pandas as pd

PARTICIPANT, _SESSION = "participant_id", "session_id"
NAME_COLUMNS = ("subject", PARTICIPANT, _SESSION)
# Only letters and digits follow a BIDS key, so sub-1 is never found in sub-10.
_ENTITY = r"(?<![^_/\\]){}-[A-Za-z0-9]+(?![^_./\\])"
_EXTENSIONS = re.compile(r"\.[A-Za-z][A-Za-z0-9]*(\.(gz|bz2|xz|zip))?$")


def repeated(names: Iterable[Any]) -> list[Any]:
    """Return the names that occur more than once."""
    return [name for name, count in Counter(names).items() if count > 1]


def _entity(key: str, path: str) -> str:
    found = re.findall(_ENTITY.format(key), path)
    return str(found[-1]) if found else ""


def _parts(path: str) -> list[str]:
    return ["", *re.split(r"[/\\]", path)]


def _stem(path: str) -> str:
    return _EXTENSIONS.sub("", _parts(path)[-1])


def _visit(path: str) -> str:
    subject, session = _entity("sub", path), _entity("ses", path)
    return f"{subject}_{session}" if subject and session else ""


# How a design may spell a subject that is named by its file. One way must serve for all.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda path: _parts(path)[-1],
    _stem,
    _visit,
    lambda path: _entity("sub", path),
    lambda path: _entity("sub", path).removeprefix("sub-"),
    lambda path: _stem(path).partition("_")[0],
    lambda path: _parts(path)[-2],
)


def short_names(paths: Sequence[str]) -> list[str]:
    """Name files by their BIDS subject, else by as little as tells them apart."""
    for spell in (lambda path: _entity("sub", path), _visit, _stem):
        names = list(map(spell, paths))
        if all(names) and len(set(names)) == len(names):
            return names
    return list(paths)


def design_names(design: pd.DataFrame) -> list[Any]:
    """Return the subject of each row."""
    columns = [next((each for each in ("subject", PARTICIPANT) if each in design), "")]
    if not columns[0]:
        raise InputError(
            f"The design needs a column 'subject' or {PARTICIPANT!r} with each subject's name, "
            f"since rows are never matched by position. It has {format_names(design, 20)}."
        )
    if columns == [PARTICIPANT] and _SESSION in design and design[PARTICIPANT].duplicated().any():
        columns.append(_SESSION)
    for column in columns:
        if design[column].isna().any():
            raise InputError(f"A row of the design has no {column!r}. Name it, or drop the row.")
    names: list[Any] = design[columns[0]].tolist()
    if _SESSION in columns:
        names = [f"{name}_{visit}" for name, visit in zip(names, design[_SESSION], strict=True)]
    if twice := repeated(map(str, names)):
        raise InputError(
            f"The design has more than one row for {format_names(twice)}. Keep one row for each network: "
            f"repeated scans need names of their own, or a column {_SESSION!r}."
        )
    return names


def found_rows(subjects: Sequence[Any], names: Sequence[Any]) -> list[int | None]:
    """Return each subject's row, or None, by the first spelling that fills the most rows."""
    exact = {name: at for at, name in enumerate(names)}
    spelt = {str(name): at for at, name in enumerate(names) if name != ""}
    rows = [exact.get(subject) for subject in subjects]
    for spell in _SPELLINGS:
        tried = [spelt.get(spell(str(subject))) for subject in subjects]
        rows = max(rows, tried, key=lambda found: len(set(found) - {None}))
    for row in repeated(each for each in rows if each is not None)[:1]:
        sharing = [subject for subject, at in zip(subjects, rows, strict=True) if at == row]
        raise InputError(
            f"The subjects {format_names(sharing)} all match the design's row for {names[row]!r}. Keep "
            f"one of them, or give each a row: by its full name, or with a column {_SESSION!r}."
        )
    return rows


def matched_rows(subjects: Sequence[Any], names: Sequence[Any], remedy: str) -> list[int]:
    """Return each subject's row, if every subject has one and every row a subject."""
    rows = found_rows(subjects, names)
    strays = [subject for subject, row in zip(subjects, rows, strict=True) if row is None]
    used = set(rows)
    unused = [name for at, name in enumerate(names) if at not in used]
    if strays or unused:
        problems = [f"The design has no row for {format_names(strays)}."] * bool(strays)
        problems += [f"There is no network for the design's {format_names(unused)}."] * bool(unused)
        if unused and is_numbered(subjects):
            remedy = (
                f"These have no names, so they are the subjects 0 to {len(subjects) - 1}: use "
                "those numbers in the design's column 'subject'."
            )
        elif _unpadded(strays) & _unpadded(unused):
            remedy = (
                "Leading zeros count: spell the names alike, and in pandas read them with "
                "dtype={'subject': str}."
            )
        raise InputError(" ".join(["Subjects are matched by name.", *problems, remedy]))
    return [row for row in rows if row is not None]


def is_numbered(subjects: Sequence[Any]) -> bool:
    """Tell whether subjects go by their positions, from which a design may be shifted."""
    return list(subjects) == list(range(len(subjects)))


def _unpadded(names: Sequence[Any]) -> set[str]:
    spellings = (spell(str(name)) for name in names for spell in _SPELLINGS[:-1])
    return {re.sub(r"(?<!\d)0+(?=\d)", "", each) for each in spellings if re.search(r"\d", each)}
