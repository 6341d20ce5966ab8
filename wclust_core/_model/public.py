"""The decorator that every public function wears."""

from __future__ import annotations

import re
from collections.abc import Callable
from textwrap import indent
from typing import Any, TypeVar

from .docstrings import SHARED_TEXT

Function = TypeVar("Function", bound=Callable[..., Any])


def public_function(function: Function) -> Function:
    """Replace each docstring line such as `{weight}` by the shared text of that name."""
    if function.__doc__:  # `python -OO` removes docstrings.
        function.__doc__ = re.sub(r"(?m)^( *)\{(\w+)\}$", _shared_text, function.__doc__)
    return function


def _shared_text(placeholder: re.Match[str]) -> str:
    margin, name = placeholder.groups()
    return indent(SHARED_TEXT[name].strip("\n"), margin)
