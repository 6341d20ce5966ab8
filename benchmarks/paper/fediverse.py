"""The Fediverse analysis: a list of who follows whom, as a weighted graph of instances."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import wclust

from .claims import SEED, WEIGHTED, Claim, column, format_values
from .real import check_shuffle_claim


def read_follows(path: Path) -> pd.DataFrame:
    """Read a CSV with a header, whose first two columns are `user@instance` names."""
    follows = pd.read_csv(path, usecols=[0, 1], dtype=str, keep_default_na=False)
    for _, users in follows.items():
        invalid = users[~users.str.contains("@")]
        if len(invalid):
            raise SystemExit(f"{path}: {invalid.iloc[0]!r} is not of the form user@instance.")
    return follows.set_axis(["follower", "followed"], axis=1)


def instance_graph(follows: pd.DataFrame) -> Any:
    """Weigh each arc by its share of the follows that leave its instance; record sizes."""
    follows = follows.drop_duplicates()
    instances = follows.apply(lambda users: users.str.rpartition("@")[2])
    counts = instances[instances["follower"] != instances["followed"]].value_counts(sort=False)
    shares = counts / counts.groupby("follower").transform("sum")
    graph = nx.DiGraph()
    sizes = pd.Series(pd.unique(follows.to_numpy().ravel())).str.rpartition("@")[2].value_counts()
    graph.add_nodes_from((name, {"size": size}) for name, size in sizes.items())
    graph.add_weighted_edges_from((*pair, share) for pair, share in shares.items())
    return graph


def fediverse(follows: pd.DataFrame, figure: Any) -> Iterator[Claim]:
    graph = instance_graph(follows)
    modes = ["cycle", "middleman", "fan-in", "fan-out"]
    table = wclust.table(
        graph, methods=[*WEIGHTED, "binary"], modes=["total", *modes], undefined=np.nan
    )
    median = table["clustering_binary"].median()
    yield Claim("median binary clustering is 0.86", f"{median:.2f}", round(median, 2) == 0.86)

    sizes = pd.Series(dict(graph.nodes(data="size")))
    fan_out = [
        table[column(method, "fan-out")].corr(sizes, method="spearman") for method in WEIGHTED
    ]
    yield Claim(
        "Onnela's fan-out follows instance size most",
        "rank correlation: " + format_values(zip(WEIGHTED, fan_out, strict=True), ".2f"),
        abs(fan_out[2]) > max(map(abs, fan_out[:2])),
    )
    medians = [(mode, table[column("continuous", mode)].median()) for mode in ("fan-in", "fan-out")]
    yield Claim(
        "fan-in is orders of magnitude below fan-out",
        "continuous medians: " + format_values(medians, ".2g"),
        100 * medians[0][1] < medians[1][1],
    )

    test = wclust.shuffle_test(
        graph, within="out-edges", samples=200, methods=WEIGHTED, modes=modes, seed=SEED
    )
    for measure, measure_modes in (("clustering", modes), ("closure", modes[2:])):
        for mode in measure_modes:
            yield check_shuffle_claim(
                test, measure, mode, WEIGHTED[:2], mode in ("middleman", "fan-out")
            )
    for ax, mode in zip(figure.subplots(1, 2), modes[2:], strict=True):
        wclust.plot.shuffled(test, [column(method, mode) for method in WEIGHTED], ax=ax)
