"""A study's record.json: the options, inputs and versions that a rerun needs.

Every later release must read format 1. Keys may be added freely. For any other change, raise
`FORMAT_VERSION` and convert the older formats in `read_record`. docs/study.md lists the keys.
"""

from __future__ import annotations

import hashlib
import json
import math
import os
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wclust_core._engine import InputError, warn

FORMAT = "wclust study"
FORMAT_VERSION = 1
_LIBRARIES = ("wclust", "numpy", "scipy", "numba", "pandas")
_CHUNK_BYTES = 2**20


class InputFile(NamedTuple):
    role: str  # "network", "design" or "node_names".
    name: str  # The path as it was first given. A subject's name comes from this.
    path: str  # Where the file is today.
    sha256: str


class Record(NamedTuple):
    options: dict[str, Any]
    inputs: list[InputFile]
    versions: dict[str, str]
    checks: dict[str, float]  # The mean of each result column, to tell whether a rerun agrees.


def installed_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES} | {"python": platform.python_version()}


def compute_checksum(path: str) -> str:
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(
            f"{path} is not a regular file, so a study cannot record it. Name the files themselves."
        )
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()


def format_record(record: Record, folder: Path, warnings: Sequence[str]) -> str:
    """Return the JSON text of a record that will be saved in `folder`."""
    options = {name: _to_json_value(value) for name, value in sorted(record.options.items())}
    inputs = [
        {
            "role": file.role,
            "path": file.name,
            "from_record": _relative_path(file.path, folder),
            "sha256": file.sha256,
        }
        for file in record.inputs
    ]
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "versions": record.versions,
        "seed": options.pop("seed"),
        "options": options,
        "inputs": inputs,
        "checks": {name: _to_json_value(value) for name, value in record.checks.items()},
        "warnings": list(warnings),
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def read_record(path: str, moved_files: Sequence[str]) -> Record:
    """Read a record, and find each input by its checksum: where it was, or in `moved_files`."""
    try:
        content = json.loads(Path(path).read_bytes())
        if content["format"] != FORMAT:
            raise ValueError(f"its format is {content['format']!r}")
        if content["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {content['format_version']}, and this wclust reads "
                f"up to {FORMAT_VERSION}. Upgrade wclust."
            )
        options = {**content["options"], "seed": content["seed"]}
        if isinstance(options.get("undefined"), str):  # See `_to_json_value`.
            options["undefined"] = float(options["undefined"])
        folder = Path(path).resolve().parent
        moved_by_checksum = {compute_checksum(file): file for file in moved_files}
        inputs = [_locate_input(entry, folder, moved_by_checksum) for entry in content["inputs"]]
        if not any(file.role == "network" for file in inputs):
            raise ValueError("it lists no network")
        checks = {name: float(value) for name, value in content["checks"].items()}
        return Record(options, inputs, dict(content["versions"]), checks)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is not the record of a study ({problem}). Name the record.json in the "
            "study's folder."
        ) from error


def warn_if_rerun_differs(record: Record, checks: Mapping[str, float]) -> None:
    """Warn if a rerun differs by more than another machine's rounding would explain."""
    for name, recorded in record.checks.items():
        current = checks.get(name, math.inf)
        if not np.isclose(current, recorded, rtol=1e-9, atol=1e-12, equal_nan=True):
            versions = ", ".join(f"{lib} {number}" for lib, number in record.versions.items())
            warn(
                "rerun differs",
                f"The numbers differ from the record's: the {name} was {recorded:.9g}, and is "
                f"{current:.9g}. If the record is unedited, run it with its versions: {versions}.",
            )
            return


def _locate_input(
    entry: Mapping[str, str], folder: Path, moved_by_checksum: Mapping[str, str]
) -> InputFile:
    """Look among the moved files, then relative to the record, then at the path first given."""
    name = entry["path"]
    sha256 = entry["sha256"]
    candidates = [str(folder / entry["from_record"]), name]
    if sha256 in moved_by_checksum:
        candidates.insert(0, moved_by_checksum[sha256])
    existing = [path for path in candidates if os.path.isfile(path)]
    for path in existing:
        if compute_checksum(path) == sha256:
            return InputFile(entry["role"], name, path, sha256)
    problem = "has changed" if existing else "is not where it was"
    raise InputError(
        f"The record's input {name} {problem}, so the study cannot be repeated. Add the original "
        "file's path to the command."
    )


def _relative_path(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(path), folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return os.path.realpath(path)


def _to_json_value(value: Any) -> Any:
    """Turn NaN and infinity, which JSON lacks, into text."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value
