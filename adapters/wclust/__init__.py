"""Weighted, directed clustering and closure coefficients for networkx, igraph and graph-tool.

>>> import networkx as nx, wclust
>>> G = nx.les_miserables_graph()
>>> wclust.annotate(G)
['clustering', 'closure']
"""

import sys as _sys
import typing as _typing
from importlib import import_module as _import_module

from wclust_core._engine import InputError, InputWarning, Options

from . import generators
from ._api.analyses.compare import Comparison, compare
from ._api.analyses.nulls import NullTest, ShuffleTest, null_test, shuffle_test
from ._api.analyses.small_world import small_world_index, small_world_propensity
from ._api.analyses.sweep import ThresholdSweep, threshold_sweep
from ._api.coefficients import (
    average_closure,
    average_clustering,
    closure,
    clustering,
    global_clustering,
    triangles,
    triplets,
)
from ._api.study.area import area
from ._api.study.cohort import cohort
from ._api.study.group_test import GroupTest, group_test
from ._api.study.robustness import robustness
from ._api.tables import annotate, edge_table, table
from ._io.network import Network
from ._io.read import read

__all__ = [
    "Comparison",
    "GroupTest",
    "InputError",
    "InputWarning",
    "Network",
    "NullTest",
    "Options",
    "ShuffleTest",
    "ThresholdSweep",
    "annotate",
    "area",
    "average_closure",
    "average_clustering",
    "closure",
    "clustering",
    "cohort",
    "compare",
    "edge_table",
    "generators",
    "global_clustering",
    "group_test",
    "null_test",
    "read",
    "robustness",
    "shuffle_test",
    "small_world_index",
    "small_world_propensity",
    "table",
    "threshold_sweep",
    "triangles",
    "triplets",
]

# Pickles and tracebacks name a class by its module. The public one outlasts any move of a file.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__

# Pickles written by 0.2.0 look for the result types in these modules. Importing one of them
# imports this package first, so that the aliases are in place in time.
for _name in (
    "_analyses",
    "_analyses.compare",
    "_analyses.nulls",
    "_analyses.shuffle",
    "_analyses.sweep",
    "_study",
    "_study.group_test",
):
    _sys.modules[f"{__name__}.{_name}"] = _sys.modules[__name__]

if _typing.TYPE_CHECKING:  # Hide `__getattr__`, so that a checker reports a misspelt name.
    from . import plot as plot

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "plot":  # It loads matplotlib, which is optional.
            return _import_module(".plot", __name__)
        if name == "__version__":
            return _import_module("importlib.metadata").version(__name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
