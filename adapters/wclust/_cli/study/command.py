"""`wclust study`: a cohort's coefficients and a group test, in a folder."""

from __future__ import annotations

import re
import shlex
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

from wclust_core._engine import InputError, capture_warnings, ensembles, format_names, warn

from ..destination import write_table
from ..flags import add_coefficient_flags, add_shared_flags
from ..messages import keywords_to_flags, print_message
from . import record as records
from .folder import check_folder, new_folder

ABOUT = "test a cohort's clustering between groups, and write tables, a record and a page"
# These say where things are and where the work is done. All other flags go into the record.
_NOT_OPTIONS = ("command", "files", "design", "node_names", "output", "rerun")
_RESOURCES = ("threads", "memory", "scheduler")
_OF_THE_DESIGN = ("effect", "covariates", "paired", "blocks", "categorical", "numeric")
_MOST_DENSITIES = 1000


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="*", metavar="FILE", help="a network for each subject, or one 3-D stack")
    add("-o", "--output", required=True, metavar="FOLDER", help="the new folder to write")
    add("--node-names", metavar="FILE", help="a name on each line, for matrices that have none")
    add("--seed", type=int, default=0, metavar="N", help="seed of all draws (default: 0)")
    add("--rerun", metavar="RECORD", help="repeat a study; list only the files that have moved")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler whose workers can read the files")
    add_coefficient_flags(command)

    add = command.add_argument_group("densities and null graphs").add_argument
    add("--densities", type=_densities, metavar="LIST", help="FIRST:LAST:STEP, or such as 0.1,0.2")
    add("--ties", choices=get_args(ensembles.Ties), help="edges that tie at a cut (default: keep)")
    add("--null", choices=get_args(ensembles.NullName), help="divide by the mean of such graphs")
    add("--samples", type=int, default=100, metavar="N", help="null graphs a cut (default: 100)")

    add = command.add_argument_group("group test").add_argument
    several: dict[str, Any] = {"action": "append", "default": [], "metavar": "COLUMN"}
    add("--design", metavar="FILE", help="a table with a column subject or participant_id")
    add("--effect", metavar="COLUMN", help="what to test: two groups, or a number")
    add("--covariate", dest="covariates", **several, help="what to adjust for; repeatable")
    add("--paired", metavar="COLUMN", help="what joins the two subjects of a pair")
    add("--blocks", metavar="COLUMN", help="permute only within these, such as sites")
    add("--categorical", **several, help="numbers that stand for groups; repeatable")
    add("--numeric", **several, help="numbers that are a quantity; repeatable")
    add("--skip-incomplete", action="store_true", help="leave out who lacks a file, row or value")
    add("--permutations", type=int, default=5000, metavar="N", help="how many (default: 5000)")
    add_shared_flags(command)


def run(given: Namespace) -> None:
    from .findings import compute_findings
    from .page import study_page
    from .plan import make_plan

    check_folder(given.output)
    record = _old_record(given) if given.rerun else _new_record(given)
    warnings: list[str] = []
    with _resources(given) as resources:
        with _noted(warnings):
            plan = make_plan(record, resources)
        print_message(
            f"subject {plan.subjects[0][0]}, first of {len(plan.subjects):,}: {plan.reading}"
        )
        for reason, names in plan.left_out.items():
            print_message(f"left out, with {reason}: {format_names(names)}")
        with _noted(warnings):
            findings = compute_findings(plan)
            checks = findings.checks()
            records.compare(record, checks)
    record = record._replace(versions=records.versions(), checks=checks)
    tables = findings.tables()
    page = study_page(plan, findings, list(tables), keywords_to_flags(plan.reading), warnings)
    with new_folder(given.output) as folder:
        for name, table in tables.items():
            write_table(table, str(folder / name))
        text = records.record_text(record, Path(given.output), warnings)
        (folder / "record.json").write_text(text, encoding="utf-8")
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    print_message(f"done: open {Path(given.output, 'report.html')}")


def _options(given: Namespace) -> dict[str, Any]:
    """Return what decides the numbers, under the library's names."""
    options = {name: value for name, value in vars(given).items() if name not in _NOT_OPTIONS}
    options["methods"] = options.pop("method") or ["continuous"]
    options["modes"] = options.pop("mode") or ["total"]
    own = (*_OF_THE_DESIGN, "weight", "densities", "ties", "null")
    return {
        name: value
        for name, value in options.items()
        if name not in _RESOURCES and (value is not None or name in own)
    }


def _new_record(given: Namespace) -> records.Record:
    if not given.files:
        raise InputError("Name the subjects' files, or a record with `rerun`.")
    if given.design is not None and given.effect is None:
        raise InputError("Name the design's column to test, with `effect`.")
    for name in (*_OF_THE_DESIGN, "skip_incomplete"):
        if given.design is None and getattr(given, name):
            raise InputError(f"`{name}` needs a table of the subjects. Name it with `design`.")
    files = [("network", path) for path in given.files]
    files += [(role, path) for role in ("design", "node_names") if (path := getattr(given, role))]
    inputs = [records.Input(role, path, path, records.checksum(path)) for role, path in files]
    return records.Record(_options(given), inputs, {}, {})


def _old_record(given: Namespace) -> records.Record:
    bare = ArgumentParser()
    add_arguments(bare)
    defaults = _options(bare.parse_args(["-o", ""]))
    for name, value in _options(given).items():
        if name not in defaults or value != defaults[name]:
            raise InputError(f"With `rerun` all options come from the record. Leave out `{name}`.")
    offered = [path for path in (*given.files, given.design, given.node_names) if path]
    record = records.read_record(given.rerun, offered)
    for name in record.options.keys() - vars(given).keys() - defaults.keys():
        raise InputError(f"The record has the option {name!r}, which is new. Upgrade wclust.")
    return record._replace(options=defaults | record.options)


@contextmanager
def _resources(given: Namespace) -> Iterator[dict[str, Any]]:
    local = {
        name: value for name in ("threads", "memory") if (value := getattr(given, name)) is not None
    }
    if given.scheduler is None:
        yield local
        return
    try:
        distributed: Any = import_module("distributed")
    except ModuleNotFoundError as error:
        raise InputError("`scheduler` needs Dask. Install wclust's `dask` extra.") from error
    try:
        # A client that is given a malformed address holds up the exit for a minute.
        distributed.comm.get_address_host_port(given.scheduler)
        client = distributed.Client(given.scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {given.scheduler} ({error}). Check its address."
        ) from error
    with client:
        yield local | {"executor": client}


@contextmanager
def _noted(warnings: list[str]) -> Iterator[None]:
    """Voice a step's doubts as it ends, and keep them for the page and the record."""
    try:
        with capture_warnings() as found:
            yield
    except InputError as error:
        raise InputError(_respelt(str(error))) from error
    for kind, message, category in found:
        warnings.append(_respelt(message))
        warn(kind, warnings[-1], category)


def _respelt(message: str) -> str:
    def flag(match: re.Match[str]) -> str:
        return f"--{'numeric' if match[2] == 'float' else 'categorical'} {shlex.quote(match[1])}"

    message = re.sub(r"`design\.astype\(\{.(.*?).: '(\w+)'\}\)`", flag, message)
    message = message.replace(
        "both the design and the networks", "the study with `skip_incomplete`"
    )
    return keywords_to_flags(message)


def _densities(text: str) -> list[float]:
    """Count in decimals, so that the third of 0.05:0.5:0.05 is 0.15 and the last is 0.5."""
    try:
        if ":" not in text:
            return sorted(map(float, text.split(",")))
        first, last, step = map(Decimal, text.split(":"))
        steps = (last - first) / step
        if step > 0 and 0 < steps <= _MOST_DENSITIES and steps % 1 == 0:
            return [float(first + at * step) for at in range(int(steps) + 1)]
    except (ArithmeticError, ValueError):
        pass
    raise ArgumentTypeError(
        f"{text!r} is neither a list such as 0.1,0.2 nor FIRST:LAST:STEP, with whole steps from "
        "first to last, such as 0.05:0.5:0.05"
    )
