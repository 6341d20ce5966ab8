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

from .claims import MAIN_METHODS, SEED, WEIGHTED, Claim, column, format_values

_REALISATIONS = 10
_TINY = 1e-60
_CONFIGURATIONS = (
    (1, _TINY, _TINY), (_TINY, _TINY, 1), (1, 1, _TINY), (1, _TINY, 1),
    (1, 1, 1, _TINY), (_TINY, _TINY, _TINY, 1), (_TINY, _TINY, 1, _TINY), (1, _TINY, _TINY, _TINY),
)  # fmt: skip
_PRINTED_LIMITS = {
    "barrat": (1, 1, 1, 1, 1 / 2, 0, 1 / 3, 1 / 2),
    "onnela": (0, 0, 0, 0, 1 / 3, 0, 0, 0),
    "zhang": (0, 1, 0, 1, 1, 0, 1 / 3, 0),
    "continuous": (0, 0, 0, 0, 1, 0, 0, 0),
    "miyajima": (0, 1, 0, 1, 1, 0, 1 / 3, 0),
}


def limits() -> Iterator[Claim]:
    def format_row(values: Any) -> str:
        return " ".join(f"{round(value, 2):g}" for value in values)

    pairs = [(0, 1), (0, 2), (1, 2), (0, 3)]
    graphs = [
        nx.Graph((*pair, {"weight": w}) for pair, w in zip(pairs, weights, strict=False))
        for weights in _CONFIGURATIONS
    ]
    for method, printed in _PRINTED_LIMITS.items():
        values = [wclust.clustering(graph, 0, method=method) for graph in graphs]
        yield Claim(
            f"{method}: {format_row(printed)}", format_row(values), np.allclose(values, printed)
        )


def core_and_periphery(figure: Any) -> Iterator[Claim]:
    rng = np.random.default_rng(SEED)
    graphs = [core_periphery(seed=rng) for _ in range(_REALISATIONS)]
    table = wclust.cohort(graphs, methods=MAIN_METHODS)
    roles = table.groupby(table["node"].map(graphs[0].nodes(data="role").__getitem__))
    axes = figure.subplots(1, 1 + len(MAIN_METHODS), width_ratios=[2.2] + [1] * len(MAIN_METHODS))
    wclust.plot.network(graphs[0], ax=axes[0])
    for ax, method in zip(axes[1:], MAIN_METHODS, strict=True):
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
    names = list(map(column, MAIN_METHODS))
    original = wclust.table(truth, methods=MAIN_METHODS)[names]
    noise: Any = {"equal": 0.001, "exponential": 0.1}
    r_squared = {}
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
            wclust.table(graph, methods=MAIN_METHODS)[names].corrwith(original) ** 2
            for graph in noisy
        ]
        r_squared[f"{topology}, {weights}"] = dict(
            zip(MAIN_METHODS, np.mean(squares, axis=0), strict=True)
        )
    pd.DataFrame(r_squared).T.plot.bar(
        ax=figure.subplots(), rot=0, ylabel="R² with the true clustering"
    )

    expectations = {
        "random, equal": ("leaves the fully weighted methods unaffected (we ask R² > 0.9)", 0.9, 1),
        "scale-free, equal": ("likewise", 0.9, 1),
        "random, exponential": ("leaves them R² > 0.55", 0.55, 1),
        "scale-free, exponential": ("loses the information (we ask R² < 0.55)", 0, 0.55),
    }
    for kind, (claim, low, high) in expectations.items():
        holds = all(low < r_squared[kind][method] <= high for method in WEIGHTED[:2])
        yield Claim(f"{kind} noise {claim}", format_values(r_squared[kind].items(), ".2f"), holds)
    margins = [
        min(row["continuous"], row["zhang"]) - max(row["onnela"], row["barrat"])
        for row in r_squared.values()
    ]
    yield Claim(
        "the hybrid methods suffer more",
        f"in {sum(margin > 0 for margin in margins)} of 4 conditions",
        min(margins) > 0,
    )
