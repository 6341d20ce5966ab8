"""The flags that commands share. Each mirrors a keyword of the library, under the same name."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from wclust_core._engine import CHOICES, METHODS, MODE_NAMES, InputError, Options, resolve_options

from .._io.options import READ_CHOICES, ReadOptions
from .._io.read import open_file

FILE_HELP = "a network, or - for standard input"
# What each of the library's options with fixed choices decides.
_DECIDES = {
    "negative": "what to do with negative weights",
    "missing": "what to do with empty, NaN and n/a weights",
    "parallel": "how parallel edges merge",
    "combine": "how --undirected merges arcs",
}


def add_coefficient_flags(command: ArgumentParser) -> None:
    for flag, names in (("--method", METHODS), ("--mode", MODE_NAMES)):
        about = f"{', '.join(names)} or all; repeatable (default: {next(iter(names))})"
        command.add_argument(flag, action="append", metavar="NAME", help=about)


def add_shared_flags(command: ArgumentParser) -> None:
    rules = command.add_argument_group("weights and direction")
    add = rules.add_mutually_exclusive_group().add_argument
    add(
        "--weight",
        default="weight",
        metavar="NAME",
        help="the column or attribute with the weights",
    )
    add("--unweighted", dest="weight", action="store_const", const=None, help="ignore the weights")
    add = rules.add_mutually_exclusive_group().add_argument
    add("--directed", action="store_const", const=True, help="read edges as arcs")
    add(
        "--undirected",
        dest="directed",
        action="store_const",
        const=False,
        help="merge the arcs between each pair",
    )
    add = rules.add_argument
    for name, choices in CHOICES.items():
        default = getattr(resolve_options({}), name)
        add(f"--{name}", choices=choices, help=f"{_DECIDES[name]} (default: {default})")
    add("--default-weight", type=float, metavar="X", help="the weight where a file has none")
    add(
        "--max-weight",
        type=scale,
        metavar="X",
        help="a fixed scale, or 'shared' for the largest weight in all files",
    )
    add("--undefined", type=float, metavar="X", help="the value of 0/0, such as nan (default: 0)")

    add = command.add_argument_group("ambiguous files").add_argument
    add("--layout", choices=READ_CHOICES["layout"], help="what the table is")
    add("--header", action=BooleanOptionalAction, help="whether the first row names the columns")
    add(
        "--labels",
        choices=READ_CHOICES["labels"],
        help="rows, columns: match a matrix's rows to its columns by position, and keep these "
        "labels; union: fill absent rows and columns with zeros; exact, loose: whether 2 and "
        "2.0, or Ann and ann, are two nodes or one",
    )
    add("--source", metavar="COLUMN", help="the column of sources, by name or number from 1")
    add("--target", metavar="COLUMN", help="the column of targets")
    add("--separator", metavar="CHAR", help="one character, or 'tab' or 'space'")
    add(
        "--decimal",
        choices=READ_CHOICES["decimal"],
        metavar="CHAR",
        help="the decimal mark: . or ,",
    )
    add("--comments", metavar="CHARS", help="characters that start a comment line; '' for none")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--dataset", metavar="NAME", help="the sheet, array, variable or graph to read")

    add = command.add_argument_group("resources").add_argument
    add(
        "--threads",
        type=int,
        metavar="N",
        help="threads for the coefficients (default: all usable CPUs)",
    )
    add("--memory", metavar="SIZE", help="working memory for a .npy matrix (default: 1GB)")


def scale(text: str) -> float | str:
    return text if text == "shared" else float(text)


def get_options(given: Namespace) -> Any:
    """Return the library's options that were given. A shared scale is the caller's to find."""
    options = _given(given, Options.__annotations__)
    if options.get("max_weight") == "shared":
        del options["max_weight"]
    return options


def make_reader(
    given: Namespace, reader: Callable[..., Any] = open_file
) -> Callable[[Any, Any], Any]:
    """Return a function of a path and a weight's name, which reads as the flags say."""
    files = getattr(given, "files", [])
    if files.count("-") > 1 or ("-" in files and len(files) > 1 and given.max_weight == "shared"):
        raise InputError("Standard input can be read only once. Save it to a file first.")
    return partial(reader, **_given(given, ReadOptions.__annotations__))


def display_name(path: str) -> str:
    return "standard input" if path == "-" else path


def _given(given: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(given, name, None)) is not None}
