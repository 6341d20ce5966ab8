"""The sparse route: compiled kernels over the edges. Importing any module here loads numba.

To find each triangle once, the nodes are ranked by degree, and each edge is pointed from its
end of lower rank, the *tail*, to its end of higher rank, the *head*. A node's *forward* edges
are those that it is the tail of. Even a hub has few, since few nodes outrank it. This has
nothing to do with a directed graph's arcs: one forward edge carries the arcs both ways.

    u --> v --> w      In a triangle with ranks u < v < w, u has two of the forward edges,
    |           ^      v has one, and w has none.
    +-----------+

Triangle sums pass through these files in order:

    route.py           `SparseRoute`, the entry point
    ranking.py         ranks the nodes
    ordering.py        lists and sorts the forward edges, and gathers values along them
    triangles.py       chooses a kernel, and shares its work among the threads
    from_lowest.py     the kernels that find a triangle from u
    from_middle.py     those that find it from v, with the index that by_head.py builds
    product_terms.py   the inner loops of both, for one product a triangle
    motif_terms.py     the inner loops of both, by motif or for a term that is no product
    totals.py          adds up each node's terms without drift

The others need no ranks:

    bit_sets.py        triangle counts, if every term is 1 and the graph is fairly dense
    triplets.py        triplet sums
    harmonic.py        Miyajima's triplet sums
    on_edges.py        the triangles on each edge

Kernels index with unsigned integers, hence `index(...)`, `ZERO` and `ONE`. A range of nodes is
`start, stop`, and a range of edges is `first, end`. Both exclude their second bound.
"""
