"""A study's JSON record, from which the same numbers follow.

Every later release must read format 1: add keys freely, and for any other change raise
`FORMAT_VERSION` and convert the older forms in `read_record`. docs/study.md lists the keys.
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

FORMAT, FORMAT_VERSION = "wclust study", 1
_LIBRARIES = ("wclust", "numpy", "scipy", "numba", "pandas")


class Input(NamedTuple):
    role: str  # "network", "design" or "node_names".
    name: str  # The path as first given, from which a subject's name comes.
    path: str  # Where it is now.
    sha256: str


class Record(NamedTuple):
    options: dict[str, Any]
    inputs: list[Input]
    versions: dict[str, str]
    checks: dict[str, float]


def versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES} | {"python": platform.python_version()}


def checksum(path: str) -> str:
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"{path} is no plain file, so a study cannot record it. Name files.")
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while part := file.read(1 << 20):
            digest.update(part)
    return digest.hexdigest()


def record_text(record: Record, folder: Path, warnings: Sequence[str]) -> str:
    """Spell a record that will lie in `folder`."""
    options = {name: _spelt(value) for name, value in sorted(record.options.items())}
    inputs = [
        {"role": role, "path": name, "from_record": _relative(path, folder), "sha256": sha256}
        for role, name, path, sha256 in record.inputs
    ]
    content = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "versions": record.versions,
        "seed": options.pop("seed"),
        "options": options,
        "inputs": inputs,
        "checks": {name: _spelt(value) for name, value in record.checks.items()},
        "warnings": list(warnings),
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def read_record(path: str, offered: Sequence[str]) -> Record:
    """Read a record, and find each input by its checksum: where it was, or among `offered`."""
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
        if isinstance(options.get("undefined"), str):
            options["undefined"] = float(options["undefined"])
        moved = {checksum(each): each for each in offered}
        inputs = [_found(entry, Path(path).resolve().parent, moved) for entry in content["inputs"]]
        if not any(each.role == "network" for each in inputs):
            raise ValueError("it lists no network")
        checks = {name: float(value) for name, value in content["checks"].items()}
        return Record(options, inputs, dict(content["versions"]), checks)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is no record of a study ({problem}). Name the record.json of its folder."
        ) from error


def compare(record: Record, checks: Mapping[str, float]) -> None:
    """Warn if a rerun differs by more than another machine's rounding would explain."""
    for name, then in record.checks.items():
        now = checks.get(name, math.inf)
        if not np.isclose(now, then, rtol=1e-9, atol=1e-12, equal_nan=True):
            made_with = ", ".join(map(" ".join, record.versions.items()))
            return warn(
                "rerun differs",
                f"The numbers differ from the record's: the {name} was {then:.9g}, and is "
                f"{now:.9g}. If the record is unedited, run it with its versions: {made_with}.",
            )


def _found(entry: Mapping[str, str], folder: Path, moved: Mapping[str, str]) -> Input:
    name, sha256 = entry["path"], entry["sha256"]
    places = [moved.get(sha256, ""), str(folder / entry["from_record"]), name]
    for place in filter(os.path.isfile, places):
        if checksum(place) == sha256:
            return Input(entry["role"], name, place, sha256)
    problem = "has changed" if any(map(os.path.isfile, places)) else "is not where it was"
    raise InputError(
        f"The record's input {name} {problem}, so the same numbers cannot follow. List the "
        "original file after the command, wherever it now is."
    )


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(path), folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return os.path.realpath(path)


def _spelt(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
