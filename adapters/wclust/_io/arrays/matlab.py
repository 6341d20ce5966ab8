"""MATLAB's .mat: through SciPy up to version 7, and through h5py for version 7.3."""

from __future__ import annotations

import inspect
import io
import math
import re
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, whosmat

from wclust_core._engine import NUMERIC_KINDS, InputError

from ..content import Content, Stack
from ..guards import check_expansion, check_node_count, wrap_parser_errors
from ..options import ReadOptions
from .variables import array_to_content, choose_variable, is_network_shape

_NUMERIC_CLASS = re.compile(r"double|single|logical|sparse|u?int\d+")
_CELL_ARRAY_HINT = " In MATLAB, cat(3, C{:}) makes a stack of a cell array."
# Where SciPy has this argument, it may warn unless it is given.
_SPARSE_ARRAYS = {"spmatrix": False} if "spmatrix" in inspect.signature(loadmat).parameters else {}


def read_mat(data: bytes, options: ReadOptions) -> Content | Stack:
    def load(name: str) -> Any:
        return loadmat(io.BytesIO(data), variable_names=[name], **_SPARSE_ARRAYS)[name]

    dataset = options.get("dataset")
    with wrap_parser_errors(".mat"):
        listing = whosmat(io.BytesIO(data))
        classes = {name: matlab_class for name, _, matlab_class in listing}
        shapes = {
            name: shape for name, shape, _ in listing if _NUMERIC_CLASS.fullmatch(classes[name])
        }
        # A struct must be loaded to see its fields, so look there only when it is needed.
        if dataset:
            search_structs = dataset not in shapes
        else:
            search_structs = not any(map(is_network_shape, shapes.values()))
        fields: dict[str, Any] = {}
        if search_structs:
            for name, matlab_class in classes.items():
                if matlab_class == "struct":
                    fields.update(_walk_struct(name, load(name)))
        shapes |= {name: value.shape for name, value in fields.items()}
        name = choose_variable(shapes, dataset, _CELL_ARRAY_HINT)
        if name in fields:
            return array_to_content(".mat", fields[name])
        check_node_count(max(shapes[name]), len(data))
        if classes[name] not in ("sparse", "logical"):  # A logical matrix may be sparse too.
            check_expansion(math.prod(shapes[name]), len(data))
        return array_to_content(".mat", load(name))


def _walk_struct(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield the numeric arrays within a struct, under names like data.W."""
    if value.dtype.kind in NUMERIC_KINDS:
        yield name, value
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _walk_struct(f"{name}.{field}", value.flat[0][field])


def read_mat_hdf5(data: bytes, options: ReadOptions) -> Content | Stack:
    if not find_spec("h5py"):
        raise InputError(
            'A MATLAB 7.3 file needs h5py: pip install "wclust[files]". Or in MATLAB, save it '
            "with -v7."
        )
    import h5py

    variables = {}

    def collect(path: str, item: Any) -> None:
        kind = np.asarray(item.attrs.get("MATLAB_class", "")).astype(str).item()
        if _NUMERIC_CLASS.fullmatch(kind) and not path.startswith("#"):
            variables[path.replace("/", ".")] = item

    remedy = "Check that it is complete, or in MATLAB, save it with -v7."
    with wrap_parser_errors("MATLAB 7.3", remedy), h5py.File(io.BytesIO(data), "r") as file:
        file.visititems(collect)
        shapes = {name: _hdf5_shape(item) for name, item in variables.items()}
        name = choose_variable(shapes, options.get("dataset"), _CELL_ARRAY_HINT)
        item = variables[name]
        shape = shapes[name]
        check_node_count(max(shape), len(data))
        if "MATLAB_sparse" not in item.attrs:
            # MATLAB lays arrays out by column, so HDF5 sees their axes reversed.
            return array_to_content(".mat", _read_hdf5_dataset(item, len(data)).T)
        # A sparse matrix is stored as CSC. If it is all zeros, "data" and "ir" are absent.
        entries, rows, starts = (
            _read_hdf5_dataset(item[part], len(data)) if part in item else np.empty(0)
            for part in ("data", "ir", "jc")
        )
        arrays = entries, rows.astype(np.int64), starts.astype(np.int64)
        return array_to_content(".mat", sparse.csc_matrix(arrays, shape=shape))


def _hdf5_shape(item: Any) -> tuple[int, ...]:
    if "MATLAB_sparse" in item.attrs:
        return int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1
    return (0, 0) if "MATLAB_empty" in item.attrs else tuple(item.shape[::-1])


def _read_hdf5_dataset(dataset: Any, file_bytes: int) -> Any:
    if dataset.external or dataset.is_virtual:
        raise ValueError("its numbers are kept in another file")
    if dataset.dtype.names:
        raise ValueError("its weights are complex")
    check_expansion(dataset.size * dataset.dtype.itemsize, file_bytes)
    return dataset[()]
