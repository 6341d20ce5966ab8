"""What all versions of .mat share: the names of nested arrays, and the choice of one."""

from __future__ import annotations

import re

from .variables import Shape, choose_variable

NUMERIC_CLASS = re.compile(r"double|single|logical|sparse|u?int\d+")
_NO_MATRIX_HINT = (
    " MATLAB's tables and graphs cannot be read: use writetable(T), or save adjacency(G, "
    "'weighted')."
)
_CELL_ARRAY_HINT = " For a cohort, cat(3, C{:}) in MATLAB makes a stack of a cell array."


def choose_matlab_variable(shapes: dict[str, Shape], dataset: str | None) -> str:
    in_cells = any("{" in name for name in shapes)
    return choose_variable(
        shapes, dataset, if_none=_NO_MATRIX_HINT, if_several=_CELL_ARRAY_HINT if in_cells else ""
    )


def name_field(struct_name: str, index: int, size: int, field: str) -> str:
    return f"{struct_name}.{field}" if size == 1 else f"{struct_name}({index + 1}).{field}"


def name_cell(array_name: str, index: int) -> str:
    return f"{array_name}{{{index + 1}}}"
