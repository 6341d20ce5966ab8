"""Triangle sums of a graph in blocks, by the kernels that serve a whole graph.

Let T(...) be the nodes' sums on some blocks, with c colours. The triangles of three colours are
those of T(ab, ac, bc). Those of one or two are in T(aa, ab, bb), which over all pairs counts a
triangle of one colour c - 1 times. So

    total = sum of T(ab, ac, bc)  +  sum of T(aa, ab, bb)  -  (c - 2) * sum of T(aa)

The subtraction does not cancel: the terms of T(aa) are among those of the total, so its rounding
error is at most c times that of the total's own terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Array, Floats, as_read_only
from ..._model.definitions import MOTIFS, Method
from ..._model.graph import GraphInfo
from ..._model.options import Settings
from ..._runtime.jit import index, kernel
from ..sparse.route import SparseRoute
from .blocks import Block, Layout, Pair, as_graph
from .cluster import Cluster, Future

Request = tuple[Method, bool]  # The arguments of `Route.triangle_sums`.
# For each colour, some of its nodes, and for each request their sums.
_Sums = dict[int, tuple[Array, list[Floats]]]


class _Term(NamedTuple):
    """One T(...) of the formula."""

    pairs: list[Pair]
    multiple: int


def sum_triangles(
    blocks: Mapping[Pair, Future],
    requests: Sequence[Request],
    layout: Layout,
    info: GraphInfo,
    cluster: Cluster,
) -> list[Floats]:
    """Compute `Route.triangle_sums` for each request. `blocks` leaves out the empty ones."""
    terms = list(_list_terms(len(layout.sizes), blocks))
    futures = (
        cluster.submit(
            partial(_sum_on_blocks, term.pairs, requests, layout, info, cluster.settings),
            *(blocks[pair] for pair in term.pairs),
        )
        for term in terms
    )
    totals = [np.zeros((layout.nodes, len(MOTIFS) if split else 1)) for _, split in requests]
    results = cluster.gather(futures, len(terms), "triangles")
    for term, result in zip(terms, results, strict=True):
        for colour, (nodes, sums) in result.items():
            for total, addends in zip(totals, sums, strict=True):
                colour_total = total[layout.of(colour)]
                for motif in range(total.shape[1]):
                    colour_total[:, motif][nodes] += term.multiple * addends[:, motif]
    return totals


def _list_terms(colours: int, blocks: Mapping[Pair, Future]) -> Iterator[_Term]:
    """Yield the terms that are not zero, in an order in which neighbours share a block."""
    # A pair of colours with no edge between them has only the triangles of one colour.
    times_counted = [0] * colours
    for a, b in combinations(range(colours), 2):
        if (a, b) not in blocks:
            continue
        if (a, a) in blocks or (b, b) in blocks:
            yield _Term([pair for pair in ((a, a), (a, b), (b, b)) if pair in blocks], 1)
            times_counted[a] += 1
            times_counted[b] += 1
        for c in range(b + 1, colours):
            if (a, c) in blocks and (b, c) in blocks:
                yield _Term([(a, b), (a, c), (b, c)], 1)
    for a in range(colours):
        if (a, a) in blocks and times_counted[a] != 1:
            yield _Term([(a, a)], 1 - times_counted[a])


def _sum_on_blocks(
    pairs: list[Pair],
    requests: Sequence[Request],
    layout: Layout,
    info: GraphInfo,
    settings: Settings,
    *blocks: Block,
) -> _Sums:
    """Return the sums of the nodes that may have a triangle in these blocks."""
    blocks = tuple(map(_freeze, blocks))
    kept = _mark_candidates(pairs, blocks, layout)
    nodes = {colour: np.flatnonzero(marks).astype(np.int32) for colour, marks in kept.items()}
    joined = Layout([len(nodes.get(colour, ())) for colour in range(len(layout.sizes))])
    edges = _join_blocks(pairs, blocks, nodes, layout, joined)
    if not len(edges.sources):
        return {}
    route = SparseRoute.from_graph(as_graph(edges, joined.nodes, info), settings)
    del edges  # The route has its own copy.
    sums = []
    for method, by_motif in requests:
        columns = route.triangle_sums(method, by_motif)
        if not by_motif and columns.shape[1] > 1:
            columns = columns.sum(axis=1, keepdims=True)
        sums.append(columns)
    del route

    has_sum = np.logical_or.reduce([columns.any(axis=1) for columns in sums])
    result = {}
    for colour, colour_nodes in nodes.items():
        span = joined.of(colour)
        rows = np.flatnonzero(has_sum[span])
        result[colour] = colour_nodes[rows], [columns[span].take(rows, 0) for columns in sums]
    return result


def _mark_candidates(
    pairs: list[Pair], blocks: Sequence[Block], layout: Layout
) -> dict[int, Array]:
    """Mark each colour's nodes that have an edge. With three colours, one to each of the others."""
    has_three_colours = all(low != high for low, high in pairs)
    combine = np.logical_and if has_three_colours else np.logical_or
    kept: dict[int, Array] = {}
    for pair, block in zip(pairs, blocks, strict=True):
        has_edge = np.zeros(layout.count_nodes(pair), bool)
        _mark_ends(block.sources, block.targets, has_edge)
        for colour, nodes in layout.split(pair):
            kept[colour] = combine(kept.get(colour, has_edge[nodes]), has_edge[nodes])
    return kept


def _join_blocks(
    pairs: list[Pair],
    blocks: Sequence[Block],
    nodes: Mapping[int, Array],
    layout: Layout,
    joined: Layout,
) -> Block:
    """List the blocks' edges between these nodes, which get the numbers of `joined`."""
    capacity = sum(len(block.sources) for block in blocks)
    edges = Block(np.empty(capacity, np.int32), np.empty(capacity, np.int32), np.empty(capacity))
    count = 0
    for pair, block in zip(pairs, blocks, strict=True):
        numbers = np.full(layout.count_nodes(pair), -1, np.int32)
        for colour, in_block in layout.split(pair):
            span = joined.of(colour)
            numbers[in_block][nodes[colour]] = np.arange(span.start, span.stop, dtype=np.int32)
        count = _copy_edges(*block, numbers, *edges, count)
    return Block(*(column[:count] for column in edges))


def compile_joining() -> None:
    """Compile this module's kernels, by joining a block of one edge."""
    pairs = [(0, 0)]
    blocks = [_freeze(Block(np.zeros(1, np.int32), np.ones(1, np.int32), np.ones(1)))]
    layout = Layout([2])
    nodes = np.flatnonzero(_mark_candidates(pairs, blocks, layout)[0])
    _join_blocks(pairs, blocks, {0: nodes}, layout, layout)


def _freeze(block: Block) -> Block:
    """Make a block read-only, as one from another worker may be, to compile a kernel once."""
    return Block(*(as_read_only(array, array.dtype) for array in block))


@kernel
def _mark_ends(sources: Array, targets: Array, marks: Array) -> None:
    for edge in range(index(len(sources))):
        marks[index(sources[edge])] = True
        marks[index(targets[edge])] = True


@kernel
def _copy_edges(
    sources: Array, targets: Array, weights: Floats, numbers: Array,
    new_sources: Array, new_targets: Array, new_weights: Floats, count: int,
) -> int:  # fmt: skip
    """Append the edges whose ends both have a number, from `count` on. Return the new count."""
    for edge in range(index(len(sources))):
        source, target = numbers[index(sources[edge])], numbers[index(targets[edge])]
        # Overwritten unless `count` moves on: no branch to mispredict.
        new_sources[index(count)] = source
        new_targets[index(count)] = target
        new_weights[index(count)] = weights[edge]
        count += min(source, target) >= 0
    return count
