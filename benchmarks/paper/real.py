"""The mouse connectome, and the share of nodes in one triangle."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import wclust

from .claims import SEED, WEIGHTED, Claim, column, format_values

_KEPT_PERCENT = {1e-4: 9, 0.01: 13, 0.5: 32}
_SINGLE_TRIANGLE_PERCENT = {
    "netscience.gml": 23, "geom.net": 21, "bio-CE-CX.edges": 8,
    "bio-CE-HT.edges": 2, "bio-HS-HT.edges": 7, "bio-SC-HT.edges": 5,
}  # fmt: skip


def mouse(data: Path, figure: Any) -> Iterator[Claim]:
    network = wclust.read(data / "mouse_connectome.csv")
    names = list(map(column, WEIGHTED))
    axes = figure.subplots(1, 3)
    sweep = wclust.threshold_sweep(
        network, by="pvalue", keep="below", thresholds=[*_KEPT_PERCENT, 2], methods=WEIGHTED
    )
    wclust.plot.sweep(sweep, names, ax=axes[0])
    levels = sweep.summary.set_index(["threshold", "coefficient"])
    for threshold, percent in _KEPT_PERCENT.items():
        share = levels.loc[(threshold, "clustering"), "edge_fraction"]
        yield Claim(
            f"p < {threshold:g} keeps {percent}% of edges",
            f"{share:.1%}",
            round(100 * share) == percent,
        )

    kept = levels.loc[1e-4].loc[names, "top_persistent"].tolist()
    yield Claim(
        "the fully weighted methods keep far more of their top 10% through all thresholds",
        format_values(zip(WEIGHTED, kept, strict=True)),
        min(kept[:2]) > kept[2],
    )
    comparison = wclust.compare(network, methods=WEIGHTED)
    correlations = comparison.summary.loc[names, "mean_weight_correlation"].tolist()
    yield Claim(
        "they follow mean weight less than Onnela, and Zhang least",
        "rank correlation: " + format_values(zip(WEIGHTED, correlations, strict=True), ".2f"),
        correlations[1] < correlations[0] < correlations[2],
    )

    modes = ["cycle", "middleman", "fan-in", "fan-out", "cycle-out", "cycle-in"]
    test = wclust.shuffle_test(network, samples=10, methods=WEIGHTED, modes=modes, seed=SEED)
    for ax, mode in zip(axes[1:], ("cycle", "middleman"), strict=True):
        wclust.plot.shuffled(test, [column(method, mode) for method in WEIGHTED], ax=ax)
    for measure, redundant, cycles in (
        ("clustering", modes[1:4], modes[:1]),
        ("closure", modes[2:4], modes[4:]),
    ):
        for mode in redundant:
            yield check_shuffle_claim(test, measure, mode, WEIGHTED[:2], stands_out=True)
        for mode in cycles:
            yield check_shuffle_claim(test, measure, mode, WEIGHTED[:2], stands_out=False)
    for mode in modes[1:4]:
        yield check_shuffle_claim(test, "clustering", mode, ["onnela"], stands_out=False)


def check_shuffle_claim(
    test: Any, measure: str, mode: str, methods: Any, stands_out: bool
) -> Claim:
    rows = test.summary.loc[[column(method, mode, measure) for method in methods]]
    return Claim(
        f"{mode} {measure} is {'' if stands_out else 'not '}above its shuffles",
        "nodes above: " + format_values(zip(methods, rows["fraction_above"], strict=True)),
        bool((rows["verdict"].str.startswith("+") == stands_out).all()),
    )


def single_triangles(data: Path) -> Iterator[Claim]:
    for name, percent in _SINGLE_TRIANGLE_PERCENT.items():
        summary = wclust.compare(wclust.read(data / name), methods="binary").summary
        share = summary.loc["clustering_binary", "single_triangle_share"]
        yield Claim(
            f"{name.split('.')[0]}: {percent}%", f"{share:.1%}", round(100 * share) == percent
        )
