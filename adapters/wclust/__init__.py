"""Weighted, directed clustering and closure coefficients for networkx, igraph and graph-tool.

>>> import networkx as nx, wclust
>>> G = nx.les_miserables_graph()
>>> wclust.annotate(G)
['clustering', 'closure']
"""

from wclust_core import InputError, Options

from ._coefficients import (
    average_closure,
    average_clustering,
    closure,
    clustering,
    global_clustering,
    triangles,
    triplets,
)
from ._cohort import cohort
from ._files.read import read
from ._tables import annotate, table

__all__ = [
    "InputError",
    "Options",
    "annotate",
    "average_closure",
    "average_clustering",
    "closure",
    "clustering",
    "cohort",
    "global_clustering",
    "read",
    "table",
    "triangles",
    "triplets",
]
