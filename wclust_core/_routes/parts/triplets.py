"""Triplet sums of a graph in blocks, in two passes and with nothing that cancels.

The first pass finds each node's strengths, as the `top` and `rest` of `Route`. They stay on the
workers, in one array for each colour. The second multiplies each arc by the strength of one of its
ends, less the arc that would join the same two nodes again.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ..._model.arrays import Array, Floats, as_read_only, expand_indptr, row_blocks
from ..._model.definitions import Reach
from ..._model.graph import GraphInfo
from ..protocol import ArcValues, Triplets
from ..sparse.route import as_adjacency
from ..sparse.triplets import BlockValues, split_strengths, sum_walks
from .blocks import Block, Layout, Pair, as_graph
from .cluster import Cluster, Future


def sum_triplets(
    blocks: Mapping[Pair, Future],
    requests: Sequence[Triplets],
    layout: Layout,
    info: GraphInfo,
    cluster: Cluster,
) -> list[Floats]:
    """Compute `Route.triplet_sums`. `blocks` leaves out the empty ones."""
    kinds = list(dict.fromkeys(request.second for request in requests))
    strengths: dict[int, Future] = {}

    def add_blocks() -> Iterator[Future]:
        for pair, block in blocks.items():
            task = partial(_measure_strengths, kinds, layout.count_nodes(pair), info)
            measured = cluster.submit(task, block)
            for colour, nodes in layout.split(pair):
                merge = partial(_merge_strengths, nodes)
                strengths[colour] = cluster.submit(merge, measured, strengths.get(colour))
            yield cluster.when_done(*(strengths[colour] for colour in pair))

    for _ in cluster.gather(add_blocks(), len(blocks), "strengths"):
        pass

    futures = (
        cluster.submit(
            partial(_sum_in_block, requests, kinds, info),
            block,
            *(strengths[colour] for colour, _ in layout.split(pair)),
        )
        for pair, block in blocks.items()
    )
    totals = [np.zeros(layout.nodes) for _ in requests]
    results = cluster.gather(futures, len(blocks), "triplets")
    for pair, (nodes, sums) in zip(blocks, results, strict=True):
        for colour, in_block in layout.split(pair):
            rows = slice(*np.searchsorted(nodes, [in_block.start, in_block.stop]))
            colour_nodes = nodes[rows] - in_block.start
            for total, addends in zip(totals, sums, strict=True):
                total[layout.of(colour)][colour_nodes] += addends[rows]
    return totals


def _measure_strengths(
    kinds: Sequence[ArcValues], nodes: int, info: GraphInfo, block: Block
) -> Floats:
    """Return `top` and `rest` within one block, by kind of arc value and by node."""
    adjacency = as_adjacency(as_graph(block, nodes, info), threads=1)
    strengths = np.empty((len(kinds), nodes, 2))
    for rows in row_blocks(adjacency.indptr):
        values = BlockValues(adjacency, rows, info.scale)
        for kind, strength in zip(kinds, strengths, strict=True):
            split_strengths(adjacency.indptr, values[kind], strength, *rows)
    return strengths


def _merge_strengths(nodes: slice, in_block: Floats, so_far: Floats | None) -> Floats:
    """Add one block's strengths to those of a colour: the lower `top` joins the `rest`."""
    merged = in_block[:, nodes].copy()
    if so_far is not None:
        top, rest = merged[..., 0], merged[..., 1]
        rest += np.minimum(top, so_far[..., 0])
        rest += so_far[..., 1]
        np.maximum(top, so_far[..., 0], out=top)
    return merged


def _sum_in_block(
    requests: Sequence[Triplets],
    kinds: Sequence[ArcValues],
    info: GraphInfo,
    block: Block,
    *colour_strengths: Floats,
) -> tuple[Array, Floats]:
    """Sum the triplets whose first arc is in this block. Return the nodes that have an edge too."""
    strengths = np.concatenate(colour_strengths, axis=1)
    nodes = strengths.shape[1]
    adjacency = as_adjacency(as_graph(block, nodes, info), threads=1)
    indptr = adjacency.indptr
    own_nodes = as_read_only(expand_indptr(indptr).view(np.uint32), np.uint32)
    sums = np.empty((len(requests), nodes))
    for rows in row_blocks(indptr):
        values = BlockValues(adjacency, rows, info.scale)
        for request, request_sums in zip(requests, sums, strict=True):
            first, excluded = values[request.first], values[request.excluded]
            if request.reach is Reach.ANY_NEIGHBOUR:
                excluded = np.zeros_like(first)
            # The node at which the second arc lies.
            centres = adjacency.neighbours if request.reach is Reach.ONWARD else own_nodes
            strength = strengths[kinds.index(request.second)]
            sum_walks(indptr, centres, first, excluded, strength, request_sums, *rows)
    with_edges = np.flatnonzero(np.diff(indptr)).astype(np.int32)
    return with_edges, sums.take(with_edges, axis=1)
