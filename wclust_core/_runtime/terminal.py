"""Messages for a terminal or a notebook, which are never written to a pipe or a log."""

from __future__ import annotations

import sys
from functools import cache


def is_interactive() -> bool:
    """Tell whether standard error goes to a terminal or a notebook."""
    stream = sys.stderr
    return stream is not None and ("ipykernel" in sys.modules or stream.isatty())


@cache
def print_once(message: str) -> None:
    """Print a message once, and only in the main process, so that workers do not repeat it."""
    from multiprocessing import parent_process

    if is_interactive() and parent_process() is None:
        print(message, file=sys.stderr, flush=True)
