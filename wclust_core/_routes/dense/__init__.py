"""The dense route: matrix products on square tiles, from memory, a mapped file or a Dask array.

The nodes are cut into ranges, and a tile holds the weights between two ranges. A task needs at
most three tiles, so the whole matrix never has to be in memory.

    route.py       `DenseRoute`, which gets tiles from any validated graph
    triangles.py   triangle sums, by BLAS
    triplets.py    triplet sums, by NumPy
    kernels.py     two compiled shortcuts, for when numba is loaded anyway
"""
