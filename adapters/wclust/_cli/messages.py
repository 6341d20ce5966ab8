"""The library's messages, respelt to name flags in place of keywords."""

from __future__ import annotations

import re
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from wclust_core._engine import InputError

_SWITCHES = {
    "weight=None": "--unweighted",
    "directed=True": "--directed",
    "directed=False": "--undirected",
    "header=True": "--header",
    "header=False": "--no-header",
    "edges=True": "--edges",
}
# A repeatable flag has its keyword's name in the singular.
_SINGULAR = {"methods": "method", "modes": "mode", "covariates": "covariate"}


def print_message(message: str) -> None:
    """Print one line on standard error. A file's control characters never reach a terminal."""
    print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", keywords_to_flags(message)), file=sys.stderr)


def keywords_to_flags(message: str) -> str:
    return re.sub(r"`(\w+)(?:=([^`]*))?`", _as_flag, message)


@contextmanager
def print_warnings() -> Iterator[None]:
    """Print each warning about the input once, as a line, whatever Python's filters are.

    This changes the whole process, which the command line may do and the library may not.
    """
    print_once = cache(print_message)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        warnings.showwarning = lambda message, *_, **__: print_once(f"wclust: warning: {message}")
        yield


@contextmanager
def prefix_errors(title: str) -> Iterator[None]:
    """Put a file's name on any error in its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{title}: {error}") from error


def _as_flag(match: re.Match[str]) -> str:
    from .parser import every_flag  # It imports the commands, which import this.

    flag = "--" + _SINGULAR.get(match[1], match[1]).replace("_", "-")
    if flag not in every_flag():
        return match[0]
    if match[2] is None:
        return flag
    value = match[2].strip("\"'")
    return _SWITCHES.get(match[0].strip("`")) or f"{flag} {shlex.quote(value)}"
