"""Writing a folder whole or not at all."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wclust_core._engine import InputError


def check_folder(path: str) -> None:
    """Refuse a destination before any long work is spent on it. No results are overwritten."""
    target = Path(path).resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(f"The output {path} exists already. Name a new folder, or remove it.")
    if target == Path.cwd():
        raise InputError("The output cannot be the current folder. Name a new one.")
    if not target.parent.is_dir():
        raise InputError(f"The output {path} is in a folder that does not exist. Make that first.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"The output {path} is in a folder that you cannot write to.")


@contextmanager
def new_folder(path: str) -> Iterator[Path]:
    """Provide a folder that appears at `path` only once it is complete."""
    target = Path(path).resolve()
    with tempfile.TemporaryDirectory(prefix=".wclust-", dir=target.parent) as private:
        draft = Path(private, "draft")  # One level down, it gets the permissions of any folder.
        draft.mkdir()
        yield draft
        if target.exists():
            target.rmdir()  # This fails unless it is still empty.
        draft.rename(target)
