"""From a validated graph to its coefficients.

Every coefficient is a triangle sum divided by a triplet sum. A *route* is an algorithm that
computes those sums, and there are two: matrix products, and compiled loops over the edges.

    protocol.py   what a route must compute
    dense/        the route by matrix products
    sparse/       the route by loops over the edges
    costs.py      estimates which of the two is quicker
    choice.py     validates an input, and builds the route for it
    measures.py   asks a route for the sums behind some coefficients, and divides them
    on_edges.py   the triangles on each edge, where the rest gives those at each node
    roots.py      compiled square and cube roots, for both routes
    warm_up.py    compiles the kernels ahead of time

A small graph is done before numba would have loaded. So the modules that hold kernels
(`sparse`, `dense.kernels` and `roots`) are imported inside the functions that need them.
"""
