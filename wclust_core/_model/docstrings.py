"""Text that several public docstrings share. `public_function` fills it in."""

SHARED_TEXT = {
    "G": """
G : graph
    A networkx, igraph or graph-tool graph; a square SciPy, NumPy, Dask or pandas matrix; a
    pandas, Polars or Arrow table whose columns name its edges' ends; or a `Network`.
""",
    "nodes": """
nodes : node or iterable of nodes, optional
    The nodes to report, by default all. Their values still depend on the whole graph.
""",
    "weight": """
weight : str or None, default "weight"
    The edge attribute with the weights; None gives every edge the weight 1. networkx also
    takes a function of (u, v, data), igraph a sequence, and graph-tool a property map.
""",
    "methods": """
methods : str or iterable of str
    One or more of "continuous", "zhang", "onnela", "binary", "barrat", "holme" and
    "miyajima", or "all". The last three define no closure.
""",
    "modes": """
modes : str or iterable of str, default "total"
    One or more directed motifs, or "all". Clustering has "total", "cycle", "middleman",
    "fan-in" and "fan-out". Closure has "total", "cycle-out", "cycle-in", "fan-in", "fan-out",
    "oi-o", "oi-i", "io-o" and "io-i". On an undirected graph all give the same values.
""",
    "seed": """
seed : int or numpy.random.Generator, optional
    Fixes the random draws, on any executor and any number of threads.
""",
    "ax": """
ax : matplotlib.axes.Axes, optional
    Where to draw. By default, on a new figure.
""",
    "options": """
**options
    The input rules and resources of `wclust.Options`.
""",
    "fardet": """
Fardet T, Levina A (2021). Weighted directed clustering: interpretations and requirements for
heterogeneous, inferred, and measured networks. Physical Review Research 3, 043124.
""",
}
