"""Replacing an output file. An existing file is replaced whole or left untouched."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from wclust_core._engine import InputError


def check_destination(path: str, inputs: Sequence[str]) -> None:
    """Refuse an output path before any long work is spent on it."""
    target = Path(path)
    if target.is_dir() or not target.parent.is_dir():
        problem = "is a folder" if target.is_dir() else "is in a folder that does not exist"
        raise InputError(f"The output {path} {problem}. Choose another path.")
    if target.exists() and any(Path(each).exists() and target.samefile(each) for each in inputs):
        raise InputError(f"The output {path} is also the input. Choose another path.")


@contextmanager
def replace_atomically(path: str) -> Iterator[IO[bytes]]:
    """Provide a file that takes the place of `path` only once it is complete."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():  # A pipe or a device cannot be replaced.
        with target.open("wb") as file:
            yield file
        return
    # In a folder of its own, the draft gets the permissions of any new file.
    with tempfile.TemporaryDirectory(prefix=".wclust-", dir=target.parent) as folder:
        draft = Path(folder, "draft")
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
