"""The command line: one message and an exit code for whatever goes wrong."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from glob import glob

from wclust_core._engine import InputError

from .messages import print_message, print_warnings
from .parser import COMMANDS, parser

_FAILED, _INTERRUPTED = 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # The process is ours, and a last search for cycles would be wasted.
        atexit.register(gc.freeze)
    given = parser().parse_args(arguments)
    if given.command in ("compute", "study"):
        given.files = [path for name in given.files for path in _matches(name)]
    try:
        with print_warnings():
            COMMANDS[given.command].run(given)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all it wants. Python's own flush at exit must not complain either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, ModuleNotFoundError) as error:
        return _fail(str(error))
    except OSError as error:
        known = error.filename and error.strerror
        return _fail(f"{error.filename}: {error.strerror}." if known else str(error))
    except MemoryError:
        return _fail("Out of memory. A large matrix saved as .npy is worked in blocks.")
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def _matches(name: str) -> list[str]:
    """Expand a `*` that the shell left: on Windows, or quoted because the files are too many."""
    return (sorted(glob(name)) if "*" in name and not os.path.exists(name) else []) or [name]


def _fail(message: str) -> int:
    print_message(f"wclust: error: {message}")
    return _FAILED
