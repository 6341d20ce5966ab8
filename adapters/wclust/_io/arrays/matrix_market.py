"""Matrix Market. SciPy's reader pads a file that is cut short, and skips what it cannot read."""

from __future__ import annotations

import re

import numpy as np
from scipy import sparse

from wclust_core._engine import Floats, InputError, square_size

from ..content import Content, Stack
from ..guards import check_declared, reading
from ..number_rows import are_nodes, number_rows
from ..options import ReadOptions
from ..reciprocity import has_reciprocal_pair
from .variables import array_content

_BANNER = re.compile(
    rb"\s*%+matrixmarket\s+matrix\s+(coordinate|array)\s+"
    rb"(real|double|(?:unsigned-)?integer|pattern|complex)\s+"
    rb"(general|symmetric|hermitian|skew-symmetric)\b.*"
)
# What an entry is multiplied by on the other side of the diagonal.
_MIRROR = {b"general": 0, b"symmetric": 1, b"hermitian": 1, b"skew-symmetric": -1}
# Decimal commas, and Fortran's exponents as in 1.5D+00.
_RESPELLING = bytes.maketrans(b",dD", b".ee")


def read_matrix_market(data: bytes, options: ReadOptions) -> Content | Stack:
    first, _, rest = data.lstrip().partition(b"\n")
    sizes, _, body = re.sub(rb"%.*", b"", rest).lstrip().partition(b"\n")
    with reading("Matrix Market"):
        banner = _BANNER.match(first.lower())
        if not banner:
            raise ValueError("its first line does not name a layout, a type and a symmetry")
        listed, field, mirror = banner[1] == b"coordinate", banner[2], _MIRROR[banner[3]]
        if field == b"complex":
            raise ValueError("its weights are complex")
        if not re.fullmatch(rb"\d{1,18}(\s+\d{1,18}){%d}\s*" % (1 + listed), sizes):
            raise ValueError(f"the line {_quoted(sizes)} does not give its size")
        rows, columns, *stated = map(int, sizes.split())
        size = square_size((rows, columns))
        check_declared(size, len(data))
        count = stated[0] if listed else size * (size + mirror) // (2 if mirror else 1)
        entries = _entries(body, count, 2 * listed + (field != b"pattern" or not listed))
        matrix = _sparse(entries, size, mirror) if listed else _dense(entries[:, 0], size, mirror)
    return array_content("Matrix Market", matrix, first=1)


def _entries(body: bytes, count: int, width: int) -> Floats:
    entries = number_rows(body.translate(_RESPELLING))
    if entries is None or entries.shape[1] not in (0, width):
        raise ValueError(f"the line {_quoted(_first_stray(body, width))} is no entry")
    if len(entries) != count:
        amount = "more" if count > len(entries) else "fewer"
        raise ValueError(
            f"it declares {amount} entries than it has: {count:,}, for {len(entries):,}"
        )
    return entries.reshape(-1, width)


def _first_stray(body: bytes, width: int) -> bytes:
    """Find the first line that is not `width` numbers, by halving."""
    lines = body.split(b"\n")
    while len(lines) > 1:
        half = lines[: len(lines) // 2]
        rows = number_rows(b"\n".join(half).translate(_RESPELLING))
        lines = half if rows is None or rows.shape[1] not in (0, width) else lines[len(half) :]
    return lines[0]


def _quoted(line: bytes) -> str:
    return repr(line.strip()[:60].decode(errors="replace"))


def _sparse(entries: Floats, size: int, mirror: int) -> sparse.coo_matrix:
    if not are_nodes(entries[:, :2], 1, size):
        raise ValueError(f"some row or column is not a whole number from 1 to {size:,}")
    rows, columns = entries[:, :2].T.astype(np.int32) - 1
    values = entries[:, 2].copy() if entries.shape[1] == 3 else np.ones(len(entries))
    if mirror and has_reciprocal_pair(rows, columns):
        # The format lists each pair once. Some writers list the whole matrix all the same.
        whole = sparse.csr_matrix((values, (rows, columns)), shape=(size, size))
        if (whole != mirror * whole.T).nnz:
            raise InputError(
                "This Matrix Market file says that it is symmetric, so a pair is listed once, but "
                "some are listed both ways. Remove those, or make its first line say general."
            )
    elif mirror:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, mirror * values[off])
    return sparse.coo_matrix((values, (rows, columns)), shape=(size, size))


def _dense(values: Floats, size: int, mirror: int) -> Floats:
    """Entries go down the columns; with a symmetry, only those of the lower triangle."""
    if not mirror:
        return values.reshape(size, size).T
    matrix = np.zeros((size, size))
    columns, rows = np.triu_indices(size, mirror < 0)
    matrix[columns, rows] = mirror * values
    matrix[rows, columns] = values
    return matrix
