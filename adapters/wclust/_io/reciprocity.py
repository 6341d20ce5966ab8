"""How many pairs of nodes appear both ways in an edge list."""

from __future__ import annotations

import numpy as np

from wclust_core._engine import Array


def reciprocal_share(sources: Array, targets: Array) -> float:
    """Return the share of the distinct pairs that are listed both ways. Loops do not count."""
    descending = sources > targets
    if not descending.any():  # As most programs write an undirected graph.
        return 0.0
    # An edge's key is its lower node, its higher node, and one bit for its direction. Once they
    # are sorted, the two directions of a pair are neighbours that differ in that bit alone.
    keys = np.minimum(sources, targets).astype(np.int64)
    keys <<= 31
    keys |= np.maximum(sources, targets)
    keys <<= 1
    keys |= descending
    keys.sort()
    changes = keys[1:] ^ keys[:-1]
    both_ways = int(np.count_nonzero(changes == 1))
    if not both_ways:
        return 0.0
    pairs = 1 + int(np.count_nonzero(changes > 1))
    return both_ways / (pairs - len(np.unique(sources[sources == targets])))
