"""The table of limits, the core-periphery network, and spurious edges."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import wclust
from wclust.generators import add_spurious_edges, core_periphery, watts_strogatz

from .claims import FOUR, SEED, WEIGHTED, Claim, column, listing

_REALISATIONS = 10
_E = 1e-60
_CONFIGURATIONS = (
    (1, _E, _E), (_E, _E, 1), (1, 1, _E), (1, _E, 1),
    (1, 1, 1, _E), (_E, _E, _E, 1), (_E, _E, 1, _E), (1, _E, _E, _E),
)  # fmt: skip
_PRINTED_LIMITS = {
    "barrat": (1, 1, 1, 1, 1 / 2, 0, 1 / 3, 1 / 2),
    "onnela": (0, 0, 0, 0, 1 / 3, 0, 0, 0),
    "zhang": (0, 1, 0, 1, 1, 0, 1 / 3, 0),
    "continuous": (0, 0, 0, 0, 1, 0, 0, 0),
    "miyajima": (0, 1, 0, 1, 1, 0, 1 / 3, 0),
}


def limits() -> Iterator[Claim]:
    def spelled(values: Any) -> str:
        return " ".join(f"{round(value, 2):g}" for value in values)

    pairs = [(0, 1), (0, 2), (1, 2), (0, 3)]
    graphs = [
        nx.Graph((*pair, {"weight": w}) for pair, w in zip(pairs, each, strict=False))
        for each in _CONFIGURATIONS
    ]
    for method, printed in _PRINTED_LIMITS.items():
        values = [wclust.clustering(graph, 0, method=method) for graph in graphs]
        yield Claim(f"{method}: {spelled(printed)}", spelled(values), np.allclose(values, printed))


def core_and_periphery(figure: Any) -> Iterator[Claim]:
    rng = np.random.default_rng(SEED)
    graphs = [core_periphery(seed=rng) for _ in range(_REALISATIONS)]
    table = wclust.cohort(graphs, methods=FOUR)
    roles = table.groupby(table["node"].map(graphs[0].nodes(data="role").__getitem__))
    axes = figure.subplots(1, 1 + len(FOUR), width_ratios=[2.2] + [1] * len(FOUR))
    wclust.plot.network(graphs[0], ax=axes[0])
    for ax, method in zip(axes[1:], FOUR, strict=True):
        values = {role: rows[column(method)] for role, rows in roles}
        ax.boxplot(values.values())
        ax.set_xticks([1, 2, 3], values, rotation=40, ha="right")
        ax.set_title(method)
        for upper, lower in (("outer core", "periphery"), ("central", "outer core")):
            spans = [(values[role].min(), values[role].max()) for role in (upper, lower)]
            apart = spans[0][0] > spans[1][1] or spans[0][1] < spans[1][0]
            expected = method == "continuous" or (method, upper) == ("onnela", "central")
            verb = "separates" if expected else "does not separate"
            if expected or upper == "outer core":
                yield Claim(
                    f"{method} {verb} {upper} from {lower}",
                    " against ".join(f"{low:.2g} to {high:.2g}" for low, high in spans),
                    apart == expected,
                )


def spurious_edges(figure: Any) -> Iterator[Claim]:
    """The paper gives k and p, but no size or weights; these are our choices."""
    rng = np.random.default_rng(SEED)
    truth = watts_strogatz(1000, 20, 0.03, seed=rng)
    nx.set_edge_attributes(truth, {edge: rng.uniform(0.5, 1) for edge in truth.edges}, "weight")
    names = list(map(column, FOUR))
    original = wclust.table(truth, methods=FOUR)[names]
    noise: Any = {"equal": 0.001, "exponential": 0.1}
    found = {}
    for weights, topology in product(noise, ("random", "scale-free")):
        noisy = (
            add_spurious_edges(
                truth,
                truth.number_of_edges() // 2,
                topology=topology,
                weights=weights,
                mean_weight=noise[weights],
                seed=rng,
            )
            for _ in range(_REALISATIONS)
        )
        squares = [
            wclust.table(each, methods=FOUR)[names].corrwith(original) ** 2 for each in noisy
        ]
        found[f"{topology}, {weights}"] = dict(zip(FOUR, np.mean(squares, axis=0), strict=True))
    pd.DataFrame(found).T.plot.bar(
        ax=figure.subplots(), rot=0, ylabel="R² with the true clustering"
    )

    expectations = {
        "random, equal": ("leaves the fully weighted methods unaffected (we ask R² > 0.9)", 0.9, 1),
        "scale-free, equal": ("likewise", 0.9, 1),
        "random, exponential": ("leaves them R² > 0.55", 0.55, 1),
        "scale-free, exponential": ("loses the information (we ask R² < 0.55)", 0, 0.55),
    }
    for kind, (claim, low, high) in expectations.items():
        holds = all(low < found[kind][method] <= high for method in WEIGHTED[:2])
        yield Claim(f"{kind} noise {claim}", listing(found[kind].items(), ".2f"), holds)
    margins = [
        min(row["continuous"], row["zhang"]) - max(row["onnela"], row["barrat"])
        for row in found.values()
    ]
    yield Claim(
        "the hybrid methods suffer more",
        f"in {sum(each > 0 for each in margins)} of 4 conditions",
        min(margins) > 0,
    )
