"""Whether some pair of nodes appears both ways in an edge list."""

from __future__ import annotations

import numpy as np

from wclust_core._engine import Array


def has_reciprocal_pair(sources: Array, targets: Array) -> bool:
    descending = sources > targets
    if not descending.any():  # As most programs write an undirected graph.
        return False
    # An edge's key is its lower node, its higher node, and one bit for its direction. Once they
    # are sorted, the two directions of a pair are neighbours that differ in that bit alone.
    keys = np.minimum(sources, targets).astype(np.int64)
    keys <<= 31
    keys |= np.maximum(sources, targets)
    keys <<= 1
    keys |= descending
    keys.sort()
    return bool(((keys[1:] ^ keys[:-1]) == 1).any())
