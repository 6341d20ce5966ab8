"""The chart of the documentation."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from .measure import duration

_BARS = {
    "CSR": "wclust, continuous",
    "NetworKit": "NetworKit, unweighted",
    "graph-tool": "graph-tool, weighted",
    "igraph": "igraph, Barrat",
}


def draw(times: dict[str, dict[str, float]], path: Path) -> None:
    figure = Figure(figsize=(9, 2.2), layout="constrained")
    for ax, (graph, row) in zip(
        figure.subplots(1, len(times), sharey=True), times.items(), strict=True
    ):
        names = [name for name in _BARS if name in row][::-1]
        seconds = [row[name] for name in names]
        colours = ["#0072B2" if name == "CSR" else "#AAAAAA" for name in names]
        bars = ax.barh([_BARS[name] for name in names], seconds, color=colours)
        ax.bar_label(bars, list(map(duration, seconds)), padding=3)
        ax.set(title=graph, xlim=(0, 1.35 * max(seconds)), xticks=[])
        ax.spines[["top", "right", "bottom"]].set_visible(False)
    figure.savefig(path, dpi=120)
