"""Notes for a person who is watching, which a pipe or a log never gets."""

from __future__ import annotations

import sys
from functools import cache


def is_interactive() -> bool:
    """Tell whether standard error goes to a terminal or a notebook."""
    stream = sys.stderr
    return stream is not None and ("ipykernel" in sys.modules or stream.isatty())


@cache
def print_once(message: str) -> None:
    from multiprocessing import parent_process

    if is_interactive() and parent_process() is None:  # Or each worker of a pool would say it.
        print(message, file=sys.stderr, flush=True)
