"""`wclust study`: compute a cohort's coefficients, test them, and write a folder of results."""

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

from ..._io.output import check_new_folder, create_folder_atomically
from ..destination import write_table
from ..flags import add_coefficient_flags, add_shared_flags, get_set_flags
from ..messages import keywords_to_flags, print_message
from .findings import compute_findings
from .page import render_study_page
from .plan import make_plan
from .record import (
    InputFile,
    Record,
    compute_checksum,
    format_record,
    installed_versions,
    read_record,
    warn_if_rerun_differs,
)

ABOUT = "test a cohort's clustering between groups, and write tables, a record and a page"

# These say where the files are and where the work is done. All other flags are recorded.
_PATH_FLAGS = ("files", "design", "node_names", "output", "rerun")
_RESOURCE_FLAGS = ("threads", "memory", "scheduler")
_DESIGN_COLUMN_FLAGS = ("effect", "covariates", "paired", "blocks", "categorical", "numeric")
# A record has these even if they are None. It leaves out any other flag that is not set.
_ALWAYS_RECORDED = (*_DESIGN_COLUMN_FLAGS, "weight", "densities", "ties", "null")
_MAX_DENSITY_STEPS = 1000


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a network for each subject, or one 3-D array")
    add("-o", "--output", required=True, metavar="FOLDER", help="the new folder to write")
    add("--node-names", metavar="FILE", help="a name on each line, for matrices that have none")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    add("--rerun", metavar="RECORD", help="repeat a study; list only the files that have moved")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler whose workers can read the files")
    add_coefficient_flags(parser)

    add = parser.add_argument_group("densities and null graphs").add_argument
    add(
        "--densities",
        type=_parse_densities,
        metavar="LIST",
        help="FIRST:LAST:STEP, or a list such as 0.1,0.2",
    )
    add(
        "--ties",
        choices=get_args(ensembles.Ties),
        help="how to treat edges tied at a cut (default: keep)",
    )
    add(
        "--null",
        choices=get_args(ensembles.NullName),
        help="divide values by their mean over these null graphs",
    )
    add(
        "--samples",
        type=int,
        default=100,
        metavar="N",
        help="null graphs per subject and density (default: 100)",
    )

    add = parser.add_argument_group("group test").add_argument
    repeatable: dict[str, Any] = {"action": "append", "default": [], "metavar": "COLUMN"}
    add("--design", metavar="FILE", help="a table with a column subject or participant_id")
    add("--effect", metavar="COLUMN", help="what to test: two groups, or a number")
    add("--covariate", dest="covariates", **repeatable, help="what to adjust for; repeatable")
    add("--paired", metavar="COLUMN", help="the column that names each pair")
    add("--blocks", metavar="COLUMN", help="permute only within these groups, such as sites")
    add(
        "--categorical",
        **repeatable,
        help="a column whose numbers are codes for groups; repeatable",
    )
    add("--numeric", **repeatable, help="a column whose numbers are a quantity; repeatable")
    add(
        "--skip-incomplete",
        action="store_true",
        help="leave out subjects that lack a file, row or value",
    )
    add(
        "--permutations",
        type=int,
        default=5000,
        metavar="N",
        help="permutations to draw (default: 5000)",
    )
    add_shared_flags(parser)


def run(args: Namespace) -> None:
    check_new_folder(args.output)
    record = _load_record(args) if args.rerun else _make_record(args)
    warnings: list[str] = []
    with _open_resources(args) as resources:
        with _collect_warnings(warnings):
            plan = make_plan(record, resources)
        first_name, _ = plan.subjects[0]
        print_message(
            f"subject {first_name}, first of {len(plan.subjects):,}: {plan.first_description}"
        )
        for reason, names in plan.left_out.items():
            print_message(f"left out, with {reason}: {format_names(names)}")
        with _collect_warnings(warnings):
            findings = compute_findings(plan)
            checks = findings.compute_checks()
            warn_if_rerun_differs(record, checks)
    record = record._replace(versions=installed_versions(), checks=checks)
    tables = findings.make_tables()
    page = render_study_page(plan, findings, list(tables), warnings)
    with create_folder_atomically(args.output) as folder:
        for name, table in tables.items():
            write_table(table, str(folder / name))
        record_text = format_record(record, Path(args.output), warnings)
        (folder / "record.json").write_text(record_text, encoding="utf-8")
        (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    print_message(f"done: open {Path(args.output, 'report.html')}")


def _get_recorded_options(args: Namespace) -> dict[str, Any]:
    """Return the flags that affect the results, under the library's names."""
    flags = dict(vars(args))
    flags["methods"] = flags.pop("method") or ["continuous"]
    flags["modes"] = flags.pop("mode") or ["total"]
    options = {}
    for name, value in flags.items():
        if name in ("command", *_PATH_FLAGS, *_RESOURCE_FLAGS):
            continue
        if value is not None or name in _ALWAYS_RECORDED:
            options[name] = value
    return options


def _make_record(args: Namespace) -> Record:
    """Start the record of a new study. Its versions and checks are added after the run."""
    if not args.files:
        raise InputError("Name the subjects' files, or a record with `rerun`.")
    if args.design is None:
        for name in (*_DESIGN_COLUMN_FLAGS, "skip_incomplete"):
            if getattr(args, name):
                raise InputError(f"`{name}` needs a table of the subjects. Name it with `design`.")
    elif args.effect is None:
        raise InputError("Name the design's column to test, with `effect`.")
    files = [("network", path) for path in args.files]
    if args.design:
        files.append(("design", args.design))
    if args.node_names:
        files.append(("node_names", args.node_names))
    inputs = [InputFile(role, path, path, compute_checksum(path)) for role, path in files]
    return Record(_get_recorded_options(args), inputs, versions={}, checks={})


def _load_record(args: Namespace) -> Record:
    """Read the record that `--rerun` names. Options that it lacks get their defaults."""
    parser = ArgumentParser()
    add_arguments(parser)
    defaults = _get_recorded_options(parser.parse_args(["--output", ""]))
    for name, value in _get_recorded_options(args).items():
        if name not in defaults or value != defaults[name]:
            raise InputError(f"With `rerun` all options come from the record. Leave out `{name}`.")
    moved_files = [path for path in (*args.files, args.design, args.node_names) if path]
    record = read_record(args.rerun, moved_files)
    for name in record.options:
        if name not in vars(args) and name not in defaults:
            raise InputError(
                f"The record has the option {name!r}, which this version lacks. Upgrade wclust."
            )
    return record._replace(options=defaults | record.options)


@contextmanager
def _open_resources(args: Namespace) -> Iterator[dict[str, Any]]:
    """Yield the options `threads` and `memory`, and a Dask `executor` for `--scheduler`."""
    resources = get_set_flags(args, ("threads", "memory"))
    if args.scheduler is None:
        yield resources
        return
    try:
        distributed: Any = import_module("distributed")
    except ModuleNotFoundError as error:
        raise InputError("`scheduler` needs Dask. Install wclust's `dask` extra.") from error
    try:
        # Parse the address first: a client with a malformed one delays the exit by a minute.
        distributed.comm.get_address_host_port(args.scheduler)
        client = distributed.Client(args.scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {args.scheduler} ({error}). Check its address."
        ) from error
    with client:
        yield resources | {"executor": client}


@contextmanager
def _collect_warnings(warnings: list[str]) -> Iterator[None]:
    """Show a step's warnings when it ends, and append them to a list for the page and record.

    Both its warnings and its errors are reworded for the command line.
    """
    try:
        with capture_warnings() as captured:
            yield
    except InputError as error:
        raise InputError(_reword_advice(str(error))) from error
    for warning in captured:
        message = _reword_advice(warning.message)
        warnings.append(message)
        warn(warning.kind, message, warning.category)


def _reword_advice(message: str) -> str:
    """Replace the advice that `group_test` gives a Python user by this command's flags."""

    def astype_to_flag(match: re.Match[str]) -> str:
        column, dtype = match.groups()
        flag = "--numeric" if dtype == "float" else "--categorical"
        return f"{flag} {shlex.quote(column)}"

    # For example, `design.astype({'site': 'category'})` becomes --categorical site.
    message = re.sub(r"`design\.astype\(\{.(.*?).: '(\w+)'\}\)`", astype_to_flag, message)
    message = message.replace(
        "both the design and the networks", "the study with `skip_incomplete`"
    )
    return keywords_to_flags(message)


def _parse_densities(text: str) -> list[float]:
    """Parse a list such as 0.1,0.2 or a range such as 0.05:0.5:0.05, which includes both ends."""
    try:
        if ":" not in text:
            return sorted(map(float, text.split(",")))
        # In floats, 0.05 + 2 * 0.05 would be 0.15000000000000002.
        first, last, step = map(Decimal, text.split(":"))
        steps = (last - first) / step
        if step > 0 and 0 < steps <= _MAX_DENSITY_STEPS and steps % 1 == 0:
            return [float(first + index * step) for index in range(int(steps) + 1)]
    except (ArithmeticError, ValueError):
        pass
    raise ArgumentTypeError(
        f"{text!r} is neither a list such as 0.1,0.2 nor FIRST:LAST:STEP, with whole steps from "
        "first to last, such as 0.05:0.5:0.05"
    )
