"""The rule for a matrix's direction: symmetric to its type's rounding, or else directed."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._model.warnings import warn
from .raw_weights import Asymmetry, RawWeights

SYMMETRY_TOLERANCE = 1e-12
# In units of a short float's precision, since a few roundings add up.
_ROUNDINGS = 16
# The share of arcs that may be far from their reverses in a matrix that is all but symmetric.
FEW = 0.02
# Below this share of the largest weight, a difference may come from printing few digits.
_PRINTED = 1.001e-3
_REMEDY = "If it is undirected, use `directed=False`; if not, `directed=True`."


def tolerance_of(source: Any) -> float:
    """Return the relative difference that rounding explains, in the type of these weights."""
    dtype = np.dtype(getattr(source, "dtype", np.float64))
    short = dtype.kind == "f" and dtype.itemsize < 8
    return _ROUNDINGS * float(np.finfo(dtype).eps) if short else SYMMETRY_TOLERANCE


def is_symmetric(found: RawWeights[Any], asymmetry: Asymmetry, tolerance: float) -> bool:
    if not asymmetry.beyond_rounding:
        return True
    # A correlation near zero is a difference of large terms, and carries their rounding.
    return (
        tolerance > SYMMETRY_TOLERANCE
        and not asymmetry.lone
        and asymmetry.far <= FEW * asymmetry.arcs
        and asymmetry.widest <= tolerance * found.summary.weight_range.largest
    )


def doubt_direction(found: RawWeights[Any], asymmetry: Asymmetry) -> None:
    """Warn if a matrix that is read as directed looks like an undirected one."""
    arcs, far, summary = asymmetry.arcs, asymmetry.far, found.summary
    if far <= FEW * arcs or (
        2 * far < arcs and asymmetry.widest <= _PRINTED * summary.weight_range.largest
    ):
        warn(
            "nearly symmetric",
            f"The matrix is nearly symmetric, but entries differ from their mirrors by up to "
            f"{asymmetry.widest:.2g}, so it was read as directed. {_REMEDY}",
        )
    elif asymmetry.lone == arcs and summary.edges >= 3:
        above = found.count_above_diagonal()
        if above in (0, summary.edges):
            warn(
                "triangular",
                f"All entries lie {'above' if above else 'below'} the diagonal, so the matrix was "
                "read as a directed graph with no cycle. It may be half of a symmetric one, whose "
                f"values would be about twice these. {_REMEDY}",
            )
