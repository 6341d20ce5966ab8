"""Print the library's messages, with flags in place of the keywords that they name."""

from __future__ import annotations

import re
import shlex
import sys
import warnings
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wclust_core._engine import CapturedWarning, InputError, WarningLog, shorten_message

# Keyword arguments whose flag takes no value, or is spelt otherwise.
_SWITCHES = {
    "weight=None": "--unweighted",
    "directed=True": "--directed",
    "directed=False": "--undirected",
    "header=True": "--header",
    "header=False": "--no-header",
    "edges=True": "--edges",
    'undefined=float("nan")': "--undefined nan",
}
# A repeatable flag has its keyword's name in the singular.
_SINGULAR = {"methods": "method", "modes": "mode", "covariates": "covariate"}

_known_flags: set[str] = set()  # Of all commands. Filled as the parser is built.


def register_flags(parser: ArgumentParser) -> None:
    """Let `keywords_to_flags` use the flags of this command."""
    _known_flags.update(re.findall(r"--[\w-]+", parser.format_usage()))


def keywords_to_flags(message: str) -> str:
    """Rewrite `max_weight=1` as --max-weight 1. Other text in backticks stays as it is."""
    return re.sub(r"`(\w+)(?:=([^`]*))?`", _keyword_to_flag, message)


def print_message(message: str) -> None:
    """Print one line on standard error. A file's control characters never reach the terminal."""
    line = shorten_message(keywords_to_flags(message))
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line), file=sys.stderr)


@contextmanager
def print_warnings() -> Iterator[None]:
    """Print each warning about the input as one line, whatever Python's warning filters are.

    This affects the whole process, which the command line may do and the library may not.
    """
    log = WarningLog()

    def show_warning(message: Warning | str, *args: Any, **kwargs: Any) -> None:
        # Python's warnings have no kind, so the text serves as one: a repeat is not printed.
        text = str(message)
        if text not in log.first:
            log.add([CapturedWarning(text, text, UserWarning)])
            print_message(f"wclust: warning: {text}")

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        warnings.showwarning = show_warning
        yield


@contextmanager
def prefix_errors(file_name: str) -> Iterator[None]:
    """Start the message of any `InputError` with the name of the file that caused it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from error


def _keyword_to_flag(match: re.Match[str]) -> str:
    keyword, value = match.groups()
    flag = "--" + _SINGULAR.get(keyword, keyword).replace("_", "-")
    if flag not in _known_flags:
        return match[0]
    if value is None:
        return flag
    if switch := _SWITCHES.get(f"{keyword}={value}"):
        return switch
    return flag + " " + shlex.quote(value.strip("\"'"))
