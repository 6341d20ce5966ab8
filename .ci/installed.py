"""The main job, on an installed wclust with no extras."""

import math
import sys
from pathlib import Path

import networkx as nx

import wclust

package = Path(wclust.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists()
for graph in (nx.les_miserables_graph(), nx.watts_strogatz_graph(2000, 6, 0.1, seed=1)):
    wclust.annotate(graph, methods="onnela")
    through_backend = nx.clustering(graph, weight="weight", backend="wclust")
    for node, expected in nx.clustering(graph, weight="weight").items():
        assert math.isclose(graph.nodes[node]["clustering_onnela"], expected)
        assert math.isclose(through_backend[node], expected)
print("The installed package works.")
