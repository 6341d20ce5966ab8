"""Weighted, directed clustering and closure coefficients for networkx, igraph and graph-tool.

>>> import networkx as nx, wclust
>>> G = nx.les_miserables_graph()
>>> wclust.annotate(G)
['clustering', 'closure']
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from wclust_core import InputError, Options

from . import generators
from ._analyses.compare import compare
from ._analyses.shuffle import shuffle_test
from ._analyses.small_world import small_world_propensity
from ._analyses.sweep import threshold_sweep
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
    "compare",
    "generators",
    "global_clustering",
    "read",
    "shuffle_test",
    "small_world_propensity",
    "table",
    "threshold_sweep",
    "triangles",
    "triplets",
]


def __getattr__(name: str) -> _ModuleType:
    if name == "plot":  # It loads matplotlib, which is optional.
        return _import_module(".plot", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
