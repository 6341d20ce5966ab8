"""NumPy's .npy and .npz, and SciPy's sparse .npz."""

from __future__ import annotations

import io
import math
import re
import zipfile
from typing import Any

import numpy as np
from scipy import sparse

from wclust_core._engine import NUMERIC_KINDS

from ..content import Content, Stack
from ..guards import check_declared, check_expansion, reading
from ..options import ReadOptions
from .variables import Shape, array_content, choose_variable

# What an array of names may be called, for subjects and for nodes.
_SUBJECTS, _NODES = "sub|participant|patient|^ids?$", "node|region|roi|parcel|channel|label|name"


def read_npy(source: str | bytes, options: ReadOptions) -> Content | Stack:
    """Read from a path by mapping it, so that a large matrix is worked in blocks."""
    with reading(".npy"):
        if isinstance(source, str):
            return array_content(".npy", np.load(source, mmap_mode="r", allow_pickle=False))
        _header(io.BytesIO(source), len(source))
        return array_content(".npy", np.load(io.BytesIO(source), allow_pickle=False))


def read_npz(data: bytes, options: ReadOptions) -> Content | Stack:
    with reading(".npz"), np.load(io.BytesIO(data), allow_pickle=False) as archive:
        headers = _headers(archive.zip, len(data))
        if {"format", "shape", "data"} <= set(headers):
            check_declared(int(archive["shape"].max()), len(data))
            return array_content("sparse .npz", sparse.load_npz(io.BytesIO(data)))
        shapes = {name: shape for name, (shape, kind) in headers.items() if kind in NUMERIC_KINDS}
        found = array_content(".npz", archive[choose_variable(shapes, options.get("dataset"))])
        if isinstance(found, Stack):
            lists = {
                name: archive[name].astype(str).tolist()
                for name, (shape, kind) in headers.items()
                if len(shape) == 1 and kind in "USiu"
            }
            found.subjects = _take_names(lists, _SUBJECTS, len(found.matrices))
            found.labels = _take_names(lists, _NODES, found.matrices.shape[1])
        return found


def _headers(archive: zipfile.ZipFile, packed: int) -> dict[str, tuple[Shape, str]]:
    headers = {}
    for member in archive.infolist():
        with archive.open(member) as file:
            headers[member.filename.removesuffix(".npy")] = _header(file, member.file_size)
    check_expansion(sum(member.file_size for member in archive.infolist()), packed)
    return headers


def _header(file: Any, size: int) -> tuple[Shape, str]:
    """Return an array's shape and kind, before NumPy sets aside the memory that they ask for."""
    old = np.lib.format.read_magic(file) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read(file)
    if not dtype.hasobject and math.prod(shape) * dtype.itemsize > size:
        raise ValueError(f"it is too short for an array of the shape {shape}")
    return shape, dtype.kind


def _take_names(lists: dict[str, list[str]], called: str, count: int) -> list[str] | None:
    """Remove and return the list that is so called and has this many distinct names."""
    for name, values in lists.items():
        if re.search(called, name.lower()) and len(set(values)) == len(values) == count:
            return lists.pop(name)
    return None
