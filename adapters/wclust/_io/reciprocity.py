"""Whether some pair of nodes appears both ways in an edge list."""

from __future__ import annotations

import numpy as np

from wclust_core._engine import Array

# From this many edges, sorting them all costs more than loading numba.
SIEVED_FROM_EDGES = 300_000
_FIRST_SUSPECTS = 50_000


def has_reciprocal_pair(sources: Array, targets: Array) -> bool:
    if len(sources) < SIEVED_FROM_EDGES:
        return _meet((sources, targets), (targets, sources))
    if not (sources > targets).any():  # As most programs write an undirected graph.
        return False
    from .sieve import sieved

    ends = np.ascontiguousarray(sources, np.int32), np.ascontiguousarray(targets, np.int32)
    low, high = sieved(ends[::-1], by=ends)
    # Where most pairs go both ways, the first few suspects settle it.
    parts = slice(_FIRST_SUSPECTS), slice(_FIRST_SUSPECTS, None)
    batches = ((low[part], high[part]) for part in parts)
    return any(len(batch[0]) and _meet(batch, sieved(ends, by=batch)) for batch in batches)


def _meet(*lists: tuple[Array, Array]) -> bool:
    """Tell whether two lists share a pair whose first end is the lower."""
    ours, theirs = ((low.astype(np.int64) << 32 | high)[low < high] for low, high in lists)
    return bool(np.isin(ours, theirs).any())
