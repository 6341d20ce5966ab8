"""How far a null graph is from the data."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._model.arrays import Floats
from .._model.edges import Edges
from .._model.graph import Graph

# Draws are examined until they have shown this many edges, which gives a share to about 1%.
EXAMINED_EDGES = 4096


class Diagnostics(NamedTuple):
    swaps_accepted: float = math.nan
    edges_moved: float = math.nan
    weights_moved: float = math.nan
    strength_error: float = math.nan


def departure(graph: Graph, null: Edges) -> tuple[float, float, float]:
    """Return the shares of edges and of weights that moved, and the error in strengths."""
    own = graph.edges()
    if not (len(own.sources) and len(null.sources)):
        return math.nan, math.nan, math.nan
    some = null.only(np.arange(0, len(null.sources), max(1, len(null.sources) // EXAMINED_EDGES)))
    keys, sought = own.pair_numbers(), some.upwards().pair_numbers()
    at = np.searchsorted(keys[:-1], sought)
    before, after = own.floats[at], some.floats
    stayed = (keys[at] == sought) & ((before < 0) == (after < 0))
    wanted, found = (_strengths(each, graph.info.scale) for each in (own, null))
    size = np.square(wanted).sum()
    error = math.sqrt(np.square(found - wanted).sum() / size) if size else math.nan
    return 1 - stayed.mean(), 1 - (stayed & (before == after)).mean(), error


def _strengths(edges: Edges, scale: float) -> Floats:
    """Return a row of strengths for each direction, with the negative ones after the positive."""
    with np.errstate(under="ignore"):
        weights = edges.floats / scale
    shift, sizes = edges.size * (weights < 0), np.abs(weights)
    rows = [
        np.bincount(end + shift, sizes, 2 * edges.size) for end in (edges.sources, edges.targets)
    ]
    return np.array(rows if edges.directed else [rows[0] + rows[1]])
