"""wclust against other libraries, on one graph at a time."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from statistics import geometric_mean
from typing import Any

import wclust

from . import graphs, hosts
from .measure import Call, check_agreement, duration, factor, peak_bytes, race, show

_REAL = (
    "astro-ph.gt.gz", "bio-CE-CX.edges", "bio-SC-HT.edges", "bio-HS-HT.edges", "bio-CE-HT.edges",
    "geom.net", "netscience.gml", "HCP_169949_median_schaefer_400.csv", "mouse_connectome.csv",
    "soc-sign-bitcoinotc.csv", "opsahl-usairport.el", "celegansneural.gml",
)  # fmt: skip
_COMPILED = ("NetworKit", "igraph", "graph-tool")


def _real_networks(given: Namespace) -> Iterator[tuple[str, Any]]:
    for name in _REAL if given.data else ():
        if ".gt" not in name or find_spec("graph_tool"):
            yield name.split(".")[0].split("_")[0], hosts.real_network(given.data / name)


def _compiled_contenders(matrix: Any, threads: int) -> dict[str, Call]:
    ours = partial(wclust.clustering, threads=threads)
    graph = hosts.as_igraph(matrix)
    calls: dict[str, Call] = {"CSR": partial(ours, matrix), "from igraph": partial(ours, graph)}
    if not hosts.is_directed(matrix):  # These two take undirected graphs only.
        import networkit

        networkit.setNumberOfThreads(threads)
        local = partial(networkit.centrality.LocalClusteringCoefficient, hosts.as_networkit(matrix))
        calls["NetworKit"] = lambda: local(turbo=True).run()
        calls["igraph"] = partial(
            graph.transitivity_local_undirected, weights="weight", mode="zero"
        )
    if find_spec("graph_tool"):
        import graph_tool
        from graph_tool.clustering import local_clustering

        graph_tool.openmp_set_num_threads(threads)
        own = hosts.as_graph_tool(matrix)
        calls["from graph-tool"] = partial(ours, own)
        calls["graph-tool"] = partial(
            local_clustering, own, own.ep.weight, undirected=not own.is_directed()
        )
    return calls


def compiled(given: Namespace) -> None:
    """Against the C and C++ libraries."""
    synthetic = graphs.three()
    everything = [
        *synthetic.items(),
        *((f"{name}, directed", graphs.directed(each)) for name, each in synthetic.items()),
    ]
    times = {}
    for name, matrix in (*everything, *_real_networks(given)):
        times[name], results = race(_compiled_contenders(matrix, given.threads))
        check_agreement(results["CSR"], results["from igraph"], name)
        if "NetworKit" in results:
            check_agreement(
                wclust.clustering(matrix, weight=None), results["NetworKit"].scores(), name
            )
            check_agreement(wclust.clustering(matrix, method="barrat"), results["igraph"], name)

    def against(row: dict[str, float], ours: str, peer: str) -> str:
        return factor(row[peer] / row[ours]) if peer in row else ""

    peers = [peer for peer in _COMPILED if peer in times["R-MAT"]]
    rows = [
        [name, duration(row["CSR"]), *(against(row, "CSR", peer) for peer in peers)]
        for name, row in times.items()
    ]
    means = [
        geometric_mean(times[name][peer] / times[name]["CSR"] for name in synthetic)
        for peer in peers
    ]
    rows.insert(len(synthetic), ["geometric mean of those", "", *map(factor, means)])
    show("From a SciPy matrix", ["graph", "wclust", *(f"against {peer}" for peer in peers)], rows)
    show(
        "From the host's graph",
        [
            "graph",
            *(text for host in peers[1:] for text in (f"wclust from {host}", f"against {host}")),
        ],
        (
            [
                name,
                *(
                    text
                    for host in peers[1:]
                    for text in (duration(row[f"from {host}"]), against(row, f"from {host}", host))
                ),
            ]
            for name, row in times.items()
        ),
    )
    if given.chart:
        from .chart import draw

        draw({name: times[name] for name in synthetic}, given.chart)


def python(given: Namespace) -> None:
    """Against networkx and NNGT, from a networkx graph."""
    import networkx as nx
    import nngt

    cases = {"Watts-Strogatz": graphs.watts_strogatz(), "R-MAT, scale 13": graphs.rmat(13)}
    if given.data:
        cases["mouse"] = hosts.real_network(given.data / "mouse_connectome.csv")
    rows = []
    for name, matrix in cases.items():
        graph = hosts.as_networkx(matrix)
        times, results = race(
            {
                "wclust": partial(wclust.clustering, graph, threads=given.threads),
                "backend": partial(nx.clustering, graph, weight="weight", backend="wclust"),
                "networkx": partial(nx.clustering, graph, weight="weight", backend="networkx"),
                "NNGT": partial(
                    nngt.analysis.local_clustering,
                    hosts.as_nngt(matrix),
                    weights="weight",
                    method="continuous",
                    directed=graph.is_directed(),
                ),
            },
            rounds=5,
        )
        check_agreement(results["backend"], results["networkx"], name)
        check_agreement(results["wclust"], results["NNGT"], name)
        pairs = (("networkx", "wclust"), ("networkx", "backend"), ("NNGT", "wclust"))
        rows.append(
            [
                name,
                duration(times["wclust"]),
                *(factor(times[peer] / times[ours]) for peer, ours in pairs),
            ]
        )
    show(
        "From a networkx graph",
        ["graph", "wclust", "against networkx", "backend against networkx", "against NNGT"],
        rows,
    )


def dense(given: Namespace) -> None:
    """Against bctpy, on full matrices and on a cohort of them."""
    import bct
    import numpy as np

    rows = []
    for size in (400, 3000):
        matrix = graphs.dense(size)
        ours = partial(wclust.clustering, matrix, threads=given.threads)
        times, results = race({"wclust": ours, "bctpy": partial(bct.clustering_coef_wu, matrix)})
        check_agreement(ours(method="onnela"), results["bctpy"], "dense")
        memory = f"{peak_bytes(ours) / matrix.nbytes:.2f} x input"
        rows.append(
            [
                f"{size:,} nodes",
                duration(times["wclust"]),
                factor(times["bctpy"] / times["wclust"]),
                memory,
            ]
        )

    stack = np.stack([graphs.dense(400, seed) for seed in range(1000)])
    ours = partial(wclust.cohort, stack, threads=given.threads)
    times, results = race(
        {"wclust": ours, "bctpy": lambda: list(map(bct.clustering_coef_wu, stack))}, rounds=5
    )
    check_agreement(
        ours(methods="onnela")["clustering_onnela"], np.ravel(results["bctpy"]), "cohort"
    )
    rows.append(
        [
            "cohort of 1,000 x 400 nodes, with closure",
            duration(times["wclust"]),
            factor(times["bctpy"] / times["wclust"]),
            "",
        ]
    )
    show("Dense matrices", ["input", "wclust", "against bctpy", "extra memory"], rows)


def backend(given: Namespace) -> None:
    """The backend's rule for declining work, against the clock."""
    import networkx as nx

    from _nx_wclust.costs import should_run

    rows = []
    for size, edges, nodes in (
        (10, 20, None), (100, 1000, None), (900, 1500, None), (900, 20_000, None),
        (3000, 6000, None), (20_000, 100_000, 7),
        (20_000, 100_000, range(200)), (20_000, 100_000, range(5000)),
    ):  # fmt: skip
        call = partial(nx.clustering, nx.gnm_random_graph(size, edges, seed=graphs.SEED), nodes)
        times, _ = race({name: partial(call, backend=name) for name in ("networkx", "wclust")}, 3)
        chosen = "wclust" if should_run("clustering", call.args, {}) is True else "networkx"
        asked = size if nodes is None else 1 if isinstance(nodes, int) else len(nodes)
        rows.append(
            [f"{size:,}", f"{edges:,}", f"{asked:,}", *map(duration, times.values()), chosen]
        )
    show(
        "Who runs an unweighted call under priority",
        ["nodes", "edges", "nodes asked for", "networkx", "wclust", "chosen"],
        rows,
    )
