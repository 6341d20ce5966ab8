"""Seeded benchmark graphs, as SciPy or NumPy matrices with lognormal weights."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

SEED = 1
SIGMA = 2.0
# The share of pairs that keep both arcs in the directed version of a graph.
RECIPROCITY = 0.3


def weighted(size: int, tails: NDArray[Any], heads: NDArray[Any]) -> sparse.csr_matrix:
    """Return the simple undirected graph on these pairs, with lognormal weights."""
    distinct = tails != heads
    ends = np.minimum(tails, heads)[distinct], np.maximum(tails, heads)[distinct]
    upper = sparse.csr_matrix((np.ones(len(ends[0]), dtype=bool), ends), shape=(size, size))
    upper.data = np.random.default_rng(SEED).lognormal(sigma=SIGMA, size=upper.nnz)
    return (upper + upper.T).tocsr()


def rmat(scale: int, edge_factor: int = 16) -> sparse.csr_matrix:
    """Return an R-MAT graph with the Graph500 probabilities and shuffled node ids."""
    rng = np.random.default_rng(SEED)
    size = 1 << scale
    tails, heads = np.zeros((2, size * edge_factor), dtype=np.int32)
    for _ in range(scale):
        quadrant = rng.choice(4, size=len(tails), p=[0.57, 0.19, 0.19, 0.05]).astype(np.int32)
        tails, heads = 2 * tails + quadrant // 2, 2 * heads + quadrant % 2
    ids = rng.permutation(size)
    return weighted(size, ids[tails], ids[heads])


def watts_strogatz(size: int = 100_000, k: int = 20, p: float = 0.03) -> sparse.csr_matrix:
    """Return a ring lattice with a share `p` of its edges rewired."""
    rng = np.random.default_rng(SEED)
    tails = np.repeat(np.arange(size, dtype=np.int32), k // 2)
    heads = (tails + np.tile(np.arange(1, k // 2 + 1, dtype=np.int32), size)) % size
    rewired = rng.random(len(heads)) < p
    heads[rewired] = rng.integers(size, size=rewired.sum())
    return weighted(size, tails, heads)


def barabasi_albert(size: int = 100_000, m: int = 10) -> sparse.csr_matrix:
    """Return a preferential-attachment graph."""
    import igraph

    random.seed(SEED)  # igraph draws from Python's generator.
    tails, heads = np.array(igraph.Graph.Barabasi(size, m).get_edgelist()).T
    return weighted(size, tails, heads)


def geometric(size: int, degree: int = 20) -> sparse.csr_matrix:
    """Join the near pairs among random points in a square. Ids say nothing of position."""
    from scipy.spatial import KDTree

    points = np.random.default_rng(SEED).random((size, 2))
    pairs = KDTree(points).query_pairs(np.sqrt(degree / (np.pi * size)), output_type="ndarray")
    return weighted(size, *pairs.T)


def shuffled(matrix: sparse.csr_matrix) -> sparse.csr_matrix:
    """Give the nodes random ids, which takes away all locality in memory."""
    ids = np.random.default_rng(SEED).permutation(matrix.shape[0])
    upper = sparse.triu(matrix)
    return weighted(len(ids), ids[upper.row], ids[upper.col])


def star(leaves: int) -> sparse.csr_matrix:
    """Return a star with one edge between two of its leaves."""
    tails = np.append(np.zeros(leaves, dtype=np.int32), 1)
    return weighted(leaves + 1, tails, np.append(np.arange(1, leaves + 1), 2))


def directed(matrix: sparse.csr_matrix) -> sparse.csr_matrix:
    """Give each edge a random direction, or both, and each arc its own weight."""
    rng = np.random.default_rng(SEED)
    upper = sparse.triu(matrix, format="coo")
    draw = rng.random(upper.nnz)
    forward, backward = draw < (1 + RECIPROCITY) / 2, draw > (1 - RECIPROCITY) / 2
    tails = np.concatenate([upper.row[forward], upper.col[backward]])
    heads = np.concatenate([upper.col[forward], upper.row[backward]])
    weights = rng.lognormal(sigma=SIGMA, size=len(tails))
    return sparse.csr_matrix((weights, (tails, heads)), shape=matrix.shape)


def dense(size: int, seed: int = SEED, density: float = 1.0) -> NDArray[np.float64]:
    """Return a random symmetric matrix whose largest weight is 1, as bctpy requires."""
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.lognormal(sigma=SIGMA, size=(size, size)), 1)
    if density < 1:
        upper *= rng.random((size, size)) < density
    return (upper + upper.T) / upper.max()


def million_edge_graphs() -> dict[str, sparse.csr_matrix]:
    """Return the three graphs of about a million edges."""
    return {
        "R-MAT": rmat(16),
        "Watts-Strogatz": watts_strogatz(),
        "Barabási-Albert": barabasi_albert(),
    }


def large() -> dict[str, Callable[[], sparse.csr_matrix]]:
    """Return the makers of the three graphs of ten million edges or more."""
    return {
        "R-MAT, scale 20": lambda: rmat(20),
        "Watts-Strogatz, 10M": lambda: shuffled(watts_strogatz(1_000_000)),
        "geometric, 10M": lambda: geometric(1_000_000),
    }
