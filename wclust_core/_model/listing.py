"""The kernel behind `Adjacency.edges`, kept apart so that `graph.py` does not import numba."""

from __future__ import annotations

from .._runtime.jit import ONE, ZERO, index, kernel
from .arrays import Array


@kernel
def list_edges(
    indptr: Array, neighbours: Array, weight_bits: Array, directed: bool,
    sources: Array, targets: Array, listed_bits: Array,
) -> int:  # fmt: skip
    """Fill the last three arrays with the arcs or undirected edges, and return their number.

    To avoid a branch, every entry is written at `count`, which advances only for an entry to keep.
    So the arrays need one spare slot.
    """
    count = ZERO
    for node in range(index(len(indptr) - 1)):
        for entry in range(indptr[node], indptr[node + ONE]):
            other, bits = neighbours[entry], weight_bits[entry]
            sources[count], targets[count], listed_bits[count] = node, other, bits
            count += index(bits != 0 if directed else node < other)
    return count  # type: ignore[no-any-return]
