"""The table of commands. Each is a module with `ABOUT`, `add_arguments` and `run`."""

from __future__ import annotations

import re
from argparse import ArgumentParser
from functools import cache
from typing import Any, NoReturn

import wclust

from . import compile_ahead, compute
from .report import command as report
from .study import command as study

COMMANDS = {"compute": compute, "report": report, "study": study, "compile": compile_ahead}


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a like-named flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"wclust: error: {message}. See '{self.prog} --help'.\n")


def parser() -> ArgumentParser:
    top = _Parser(prog="wclust", description="Weighted, directed clustering and closure.")
    top.add_argument("--version", action="version", version=f"wclust {wclust.__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        about = command.ABOUT
        command.add_arguments(commands.add_parser(name, help=about, description=about))
    return top


@cache
def every_flag() -> set[str]:
    usages = []
    for command in COMMANDS.values():
        command.add_arguments(each := ArgumentParser())
        usages.append(each.format_usage())
    return set(re.findall(r"--[\w-]+", " ".join(usages)))
