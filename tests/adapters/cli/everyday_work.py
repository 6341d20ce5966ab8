"""A script for test_compile.py: everyday work, which should need no kernel to be compiled.

With the argument "compile", it runs `wclust compile` first, and prints each further kernel that
the work loads, even from a cache that other tests have filled. Without an argument, it prints each
kernel that the work has to compile.
"""

import gc
import sys

import igraph
import networkx as nx
import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher
from scipy import sparse

import wclust
from wclust._cli import main


def work():
    rng = np.random.default_rng(1)
    ends = rng.integers(100_000, size=(2, 350_000)).tolist()
    with open("large.csv", "w") as file:
        file.write("source,target,weight,kind\n")
        file.writelines(f"n{u},n{v},{(u + 1) / 8},x\n" for u, v in zip(*ends, strict=True))
    assert main(["compute", "large.csv", "-o", "out.csv"]) == 0
    for size, density in ((40, 0.3), (700, 0.005)):
        arcs = sparse.random(size, size, density, "csr", random_state=rng)
        edges = arcs + arcs.T
        hosts = igraph.Graph.Weighted_Adjacency(edges, "upper"), nx.DiGraph(arcs)
        for graph in (arcs, edges, edges.toarray().astype(np.float32), *hosts):
            wclust.table(graph, methods="all", modes="all")
            wclust.edge_table(graph, methods="all")
        for graph in (arcs, edges):
            for null in ("weights", "degrees", "strengths"):
                wclust.null_test(graph, null=null, samples=2, methods="all", seed=1)
    wclust.small_world_propensity(nx.karate_club_graph(), samples=2, seed=1)


def loaded_kernels():
    kernels = (value for value in gc.get_objects() if issubclass(type(value), Dispatcher))
    return {
        (kernel.py_func.__qualname__, types) for kernel in kernels for types in kernel.signatures
    }


if sys.argv[1:] == ["compile"]:
    assert main(["compile"]) == 0
    before = loaded_kernels()
    work()
    print("unforeseen:", loaded_kernels() - before or None)
else:
    with event.install_recorder("numba:compile") as compiled:
        work()
    print("compiled:", {record.data["dispatcher"] for _, record in compiled.buffer} or None)
