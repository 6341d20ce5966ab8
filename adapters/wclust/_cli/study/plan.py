"""Plan a study: read the design, match it to the networks, and check all before the long work."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from wclust_core._engine import InputError, Options, check_integer, format_names, warn

from ..._api.study.cohort import make_study
from ..._api.study.matching import (
    design_names,
    find_design_rows,
    find_duplicates,
    is_numbered,
    match_design_rows,
    short_names,
)
from ..._api.study.model import Model, align_design, build_model
from ..._api.study.one_subject import Study, compute_subject
from ..._api.study.subjects import NamedSubjects, Subject, is_path, stack_subjects
from ..._api.study.variables import find_missing_cells
from ..._io.content import Stack
from ..._io.options import ReadOptions
from ..._io.read import open_file
from ..messages import prefix_errors
from .design_file import read_design, read_node_names
from .record import InputFile, Record

if TYPE_CHECKING:
    import pandas as pd

LeftOut = dict[str, list[Any]]  # For each reason, such as "no network", the subjects' names.


@dataclass(frozen=True)
class Plan:
    """What a study will compute, and on which subjects."""

    options: Mapping[str, Any]  # As in the record.
    study: Study
    subjects: NamedSubjects
    first_description: str  # How the first subject's file was read.
    design: pd.DataFrame | None  # A row for each subject, in the order of `subjects`.
    model: Model | None
    left_out: LeftOut


def make_plan(record: Record, resources: Mapping[str, Any]) -> Plan:
    options = record.options
    study = _make_study(record, resources)
    subjects = _list_subjects([file for file in record.inputs if file.role == "network"], study)
    design = model = None
    left_out: LeftOut = {}
    if design_file := _get_input(record, "design"):
        with prefix_errors(design_file.name):
            design = read_design(design_file.path, options["categorical"], options["numeric"])
            subjects, design, left_out = _match_design(subjects, design, options)
        roles = {name: options[name] for name in ("effect", "covariates", "paired", "blocks")}
        permutations = check_integer("permutations", options["permutations"])
        model = build_model(design, **roles, permutations=permutations)
    elif is_path(subjects[0][1]):
        names = short_names([name for name, _ in subjects])
        subjects = [(name, path) for name, (_, path) in zip(names, subjects, strict=True)]
    # A quick local run of the first subject reveals a bad option, and how the files are read.
    trial = replace(study, samples=2, settings=replace(study.settings, executor=None))
    description = compute_subject(trial, Subject(0, *subjects[0])).description
    return Plan(options, study, subjects, description, design, model, left_out)


def used_columns(options: Mapping[str, Any]) -> list[str]:
    """Return the design's columns that the test uses."""
    names = (options["effect"], *options["covariates"], options["paired"], options["blocks"])
    return [name for name in dict.fromkeys(names) if name is not None]


def _get_input(record: Record, role: str) -> InputFile | None:
    return next((file for file in record.inputs if file.role == role), None)


def _make_study(record: Record, resources: Mapping[str, Any]) -> Study:
    def select(names: Iterable[str]) -> dict[str, Any]:
        return {name: record.options[name] for name in names if name in record.options}

    input_rules = select(Options.__annotations__)
    if input_rules.get("max_weight") == "shared":  # The run itself finds the largest weight.
        del input_rules["max_weight"]
    names_file = _get_input(record, "node_names")
    study = make_study(
        input_rules | dict(resources),
        partial(open_file, **select(ReadOptions.__annotations__)),
        labels=read_node_names(names_file.path) if names_file else None,
        **select(["weight", "methods", "modes", "densities", "ties", "null", "samples", "seed"]),
    )
    return replace(study, summarize=True)


def _list_subjects(files: list[InputFile], study: Study) -> NamedSubjects:
    """Return a subject for each matrix of a single 3-D array, or else one for each file."""
    if len(files) == 1:
        with prefix_errors(files[0].name):
            content = study.read(files[0].path, study.weight)
        if isinstance(content, Stack):
            subjects = stack_subjects(content, study.weight)
            checksums = [
                (name, hashlib.sha256(matrix.tobytes()).hexdigest())
                for (name, _), matrix in zip(subjects, content.matrices, strict=True)
            ]
            _warn_of_copies("matrices", checksums)
            return subjects
    if duplicates := find_duplicates(file.name for file in files):
        raise InputError(f"The file {duplicates[0]!r} is listed twice. List each subject once.")
    _warn_of_copies("files", [(file.name, file.sha256) for file in files])
    return [(file.name, file.path) for file in files]


def _warn_of_copies(noun: str, checksums: Iterable[tuple[Any, str]]) -> None:
    first_by_checksum: dict[str, Any] = {}
    original_by_copy = {}
    for name, checksum in checksums:
        if checksum in first_by_checksum:
            original_by_copy[name] = first_by_checksum[checksum]
        else:
            first_by_checksum[checksum] = name
    if original_by_copy:
        copy, original = next(iter(original_by_copy.items()))
        warn(
            "copied subjects",
            f"Some {noun} repeat another byte for byte: {format_names(original_by_copy)}. For "
            f"example, {copy!r} is a copy of {original!r}. Check that they are different subjects.",
        )


def _match_design(
    subjects: NamedSubjects, design: pd.DataFrame, options: Mapping[str, Any]
) -> tuple[NamedSubjects, pd.DataFrame, LeftOut]:
    """Return the subjects under the design's names, their rows, and who was left out."""
    row_names = design_names(design)
    network_names = [name for name, _ in subjects]
    rows = find_design_rows(network_names, row_names)  # For each network, its row or None.
    unused_rows = sorted(set(range(len(row_names))) - set(rows))

    nothing_matches = all(row is None for row in rows)
    # A 3-D array's subjects count from 0. A design that counts from 1 would match all but one of
    # them, each to the wrong row.
    may_be_shifted = bool(unused_rows) and is_numbered(network_names)
    if not options["skip_incomplete"] or nothing_matches or may_be_shifted:
        # This raises unless every network has a row, and every row a network.
        match_design_rows(network_names, row_names, "Correct the names, or use `skip_incomplete`.")

    left_out: LeftOut = {
        "no row in the design": [],
        "no network": [row_names[row] for row in unused_rows],
    }
    networks = {}
    for (name, network), row in zip(subjects, rows, strict=True):
        if row is None:
            left_out["no row in the design"].append(name)
        else:
            networks[row_names[row]] = network
    design = design.assign(subject=row_names)
    design = design[design["subject"].isin(networks)]
    if options["skip_incomplete"]:
        design, incomplete = _drop_incomplete_rows(design, options)
        left_out |= incomplete
        complete = set(design["subject"])
        networks = {name: network for name, network in networks.items() if name in complete}
    if not networks:
        raise InputError("No subject has all the values that the test needs. Drop a covariate.")
    left_out = {reason: names for reason, names in left_out.items() if names}
    return list(networks.items()), align_design(design, list(networks)), left_out


def _drop_incomplete_rows(
    design: pd.DataFrame, options: Mapping[str, Any]
) -> tuple[pd.DataFrame, LeftOut]:
    """Drop the subjects that lack a value for the test, and then those left without a partner."""
    left_out = {}
    for column in used_columns(options):
        if column in design:  # `build_model` reports an unknown column.
            missing = find_missing_cells(design[column])
            left_out[f"no {column}"] = design["subject"][missing].tolist()
            design = design[~missing]
    if options["paired"] in design:
        has_partner = design[options["paired"]].duplicated(keep=False)
        left_out["no partner"] = design["subject"][~has_partner].tolist()
        design = design[has_partner]
    return design, left_out
