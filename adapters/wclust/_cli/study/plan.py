"""All that can be settled and checked before the long work."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from wclust_core._engine import InputError, Options, check_integer, format_names, warn

from ..._api.study.cohort import make_study
from ..._api.study.curves import repeated
from ..._api.study.matching import design_names, found_rows, is_numbered, matched_rows, short_names
from ..._api.study.model import Model, aligned, build_model
from ..._api.study.one_subject import Study, outcome
from ..._api.study.subjects import NamedSubjects, Subject, is_path, stack_subjects
from ..._api.study.variables import is_gap
from ..._io.content import Stack
from ..._io.options import ReadOptions
from ..._io.read import open_file
from .design_file import read_design, read_names
from .record import Input, Record

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Plan:
    options: Mapping[str, Any]
    study: Study
    subjects: NamedSubjects
    reading: str  # How the first subject was understood.
    design: pd.DataFrame | None  # A row for each subject, in their order.
    model: Model | None
    left_out: dict[str, list[Any]]  # By reason.


def make_plan(record: Record, resources: Mapping[str, Any]) -> Plan:
    options = record.options
    study = _study(record, resources)
    subjects = _listed([each for each in record.inputs if each.role == "network"], study)
    design, model = None, None
    left_out: dict[str, list[Any]] = {}
    if file := _input(record, "design"):
        with _errors_in(file):
            design = read_design(file.path, options["categorical"], options["numeric"])
            subjects, design, left_out = _matched(subjects, design, options)
        roles = {name: options[name] for name in ("effect", "covariates", "paired", "blocks")}
        permutations = check_integer("permutations", options["permutations"])
        model = build_model(design, **roles, permutations=permutations)
    elif is_path(subjects[0][1]):
        names = short_names([name for name, _ in subjects])
        subjects = [(name, path) for name, (_, path) in zip(names, subjects, strict=True)]
    trial = replace(study, samples=2, settings=replace(study.settings, executor=None))
    reading = outcome(trial, Subject(0, *subjects[0])).description
    return Plan(options, study, subjects, reading, design, model, left_out)


def used_columns(options: Mapping[str, Any]) -> list[str]:
    names = (options["effect"], *options["covariates"], options["paired"], options["blocks"])
    return [name for name in dict.fromkeys(names) if name is not None]


def _study(record: Record, resources: Mapping[str, Any]) -> Study:
    options, names = record.options, _input(record, "node_names")
    rules, reading = (
        {name: options[name] for name in kind.__annotations__ if name in options}
        for kind in (Options, ReadOptions)
    )
    if rules.get("max_weight") == "shared":
        del rules["max_weight"]
    own = ("weight", "methods", "modes", "densities", "ties", "null", "samples", "seed")
    study = make_study(
        rules | dict(resources),
        partial(open_file, **reading),
        labels=read_names(names.path) if names else None,
        **{name: options[name] for name in own},
    )
    return replace(study, summarize=True)


def _listed(files: list[Input], study: Study) -> NamedSubjects:
    """Return the subjects of one stack, or else a subject for each file."""
    if len(files) == 1:
        with _errors_in(files[0]):
            content = study.read(files[0].path, study.weight)
        if isinstance(content, Stack):
            subjects = stack_subjects(content, study.weight)
            digests = (hashlib.sha256(each.tobytes()).hexdigest() for each in content.matrices)
            _doubt_copies("matrices", zip((name for name, _ in subjects), digests, strict=True))
            return subjects
    if twice := repeated(each.name for each in files):
        raise InputError(
            f"The file {format_names(twice[:1])} is listed twice. List each subject once."
        )
    _doubt_copies("files", ((each.name, each.sha256) for each in files))
    return [(each.name, each.path) for each in files]


def _doubt_copies(what: str, digests: Iterable[tuple[Any, str]]) -> None:
    first_with: dict[str, Any] = {}
    originals = [(name, first_with.setdefault(digest, name)) for name, digest in digests]
    copies = {name: original for name, original in originals if name != original}
    for copy, original in list(copies.items())[:1]:
        warn(
            "copied subjects",
            f"Some {what} repeat another byte for byte: {format_names(copies)}, as {copy!r} does "
            f"{original!r}. Check that they are different subjects.",
        )


def _matched(
    subjects: NamedSubjects, design: pd.DataFrame, options: Mapping[str, Any]
) -> tuple[NamedSubjects, pd.DataFrame, dict[str, list[Any]]]:
    """Give subjects the design's names, and return those kept, their rows, and who is not."""
    names, given = design_names(design), [name for name, _ in subjects]
    design, rows = design.assign(subject=names), found_rows(given, names)
    unused = sorted(set(range(len(names))) - set(rows))
    # Were a stack's rows allowed to go unused, a design numbered from 1 would shift everyone.
    if not options["skip_incomplete"] or set(rows) == {None} or (unused and is_numbered(given)):
        matched_rows(given, names, "Correct the names, or use `skip_incomplete`.")
    reasons = {
        "no row in the design": [name for name, at in zip(given, rows, strict=True) if at is None],
        "no network": [names[at] for at in unused],
    }
    kept = {
        names[at]: graph for (_, graph), at in zip(subjects, rows, strict=True) if at is not None
    }
    design = design[design["subject"].isin(kept)]
    if options["skip_incomplete"]:
        for column in filter(design.__contains__, used_columns(options)):
            gaps = is_gap(design[column])
            reasons[f"no {column}"], design = design["subject"][gaps].tolist(), design[~gaps]
        if options["paired"] in design:
            whole = design[options["paired"]].duplicated(keep=False)
            reasons["no partner"], design = design["subject"][~whole].tolist(), design[whole]
        complete = set(design["subject"])
        kept = {name: graph for name, graph in kept.items() if name in complete}
    if not kept:
        raise InputError("No subject has all the values that the test needs. Drop a covariate.")
    left_out = {why: who for why, who in reasons.items() if who}
    return list(kept.items()), aligned(design, list(kept)), left_out


def _input(record: Record, role: str) -> Input | None:
    return next((each for each in record.inputs if each.role == role), None)


@contextmanager
def _errors_in(file: Input) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from error
