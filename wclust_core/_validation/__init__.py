"""The input gate. It never changes the caller's data.

`rules.py` holds every rule. Each other file only surveys and rewrites one layout of weights.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._model.definitions import Coefficient
from .._model.edges import Edges, square_size
from .._model.errors import NodeNamer
from .._model.graph import Graph, is_small
from .._model.options import Settings
from .arrays import Matrix, RawArray
from .direction import tolerance_of
from .edge_lists import RawEdges
from .raw_weights import RawWeights
from .rules import apply_rules
from .sparse_matrices import matrix_edges
from .tiles import HeldTile, tiles_of

__all__ = ["Matrix", "is_dask_array", "is_matrix", "validate", "validate_any"]


def is_dask_array(source: object) -> bool:
    return isinstance(source, getattr(sys.modules.get("dask.array"), "Array", ()))


def is_sparse(source: object) -> bool:
    """SciPy is slow to import, and no matrix of its kind exists until it has been."""
    issparse = getattr(sys.modules.get("scipy.sparse"), "issparse", None)
    return issparse is not None and bool(issparse(source))


def is_matrix(source: object) -> bool:
    return isinstance(source, np.ndarray) or is_sparse(source) or is_dask_array(source)


def validate_any(
    source: Any, settings: Settings, name: NodeNamer, weighted: bool, wanted: Sequence[Coefficient]
) -> Graph | Matrix:
    """Check `Edges` or a matrix. An array stays one."""
    arcs_meant = any(each.mode.motif is not None for each in wanted)
    return apply_rules(
        _found(source, settings), settings, name, weighted, tolerance_of(source), arcs_meant
    )


def validate(
    source: Any,
    settings: Settings,
    name: NodeNamer = str,
    weighted: bool = True,
    wanted: Sequence[Coefficient] = (),
) -> Graph:
    """Check `Edges` or a matrix, and return its edges."""
    validated = validate_any(source, settings, name, weighted, wanted)
    return validated if isinstance(validated, Graph) else validated.graph()


def _found(source: Any, settings: Settings) -> RawWeights[Graph | Matrix]:
    listed = isinstance(source, Edges)
    if isinstance(source, np.ndarray) or not (listed or is_sparse(source)):
        square_size(source.shape)
        tiles = tiles_of(source, settings)
        if not (settings.compiled and isinstance(tiles, HeldTile)):
            return RawArray(tiles, None, source)
        from .small_arrays import SmallArray

        return SmallArray(tiles, None, source)
    if is_small(source.size if listed else source.shape[0]):
        return RawEdges(source if listed else matrix_edges(source), settings.threads)
    from .long_lists import LongList, found_matrix  # Loads numba.

    return (LongList if listed else found_matrix)(source, settings.threads)
