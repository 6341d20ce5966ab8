"""Weighted, directed clustering and closure on weight matrices.

Each function takes a square SciPy sparse matrix (CSR is fastest) or a NumPy or Dask array,
in which entry (i, j) is the weight of the arc i -> j and 0 is no arc. It returns an array
with a value for each node, or one float. `wclust` adds graph libraries, labels and files.

>>> from scipy.sparse import csr_matrix
>>> import wclust_core
>>> paw = csr_matrix([[0, 8, 4, 1], [8, 0, 2, 0], [4, 2, 0, 0], [1, 0, 0, 0]])
>>> wclust_core.clustering(paw).round(3).tolist()
[0.191, 0.5, 0.707, 0.0]
"""

from ._api import (
    average_closure,
    average_clustering,
    closure,
    clustering,
    global_clustering,
    triangles,
    triplets,
)
from ._model.errors import InputError
from ._model.options import Options
from ._model.warnings import InputWarning

__all__ = [
    "InputError",
    "InputWarning",
    "Options",
    "average_closure",
    "average_clustering",
    "closure",
    "clustering",
    "global_clustering",
    "triangles",
    "triplets",
]

# Pickles and tracebacks name a class by its module. The public one outlasts any move of a file.
InputError.__module__ = InputWarning.__module__ = __name__
