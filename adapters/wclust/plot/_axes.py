"""What all plots share: the colours, the axes and the legend."""

from __future__ import annotations

from itertools import chain, cycle
from typing import Any

from wclust_core._engine import METHODS

try:
    from matplotlib.axes import Axes as Axes
    from matplotlib.colors import XKCD_COLORS
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "Plots need matplotlib. Install it, or wclust's `plot` extra.", name="matplotlib"
    ) from error

# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#777777", "#CC79A7", "#56B4E9", "#E69F00")
METHOD_COLOURS = dict(zip(METHODS, chain(PALETTE, cycle(XKCD_COLORS)), strict=False))


def get_axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    return ax


def add_legend(ax: Axes, handle_by_label: dict[str, Any] | None = None) -> None:
    """Put the legend above the plot, where it can hide no data."""
    if handle_by_label is None:
        handles, labels = ax.get_legend_handles_labels()
    else:
        labels = list(handle_by_label)
        handles = list(handle_by_label.values())
    labels_are_short = max(map(len, labels)) <= 12
    ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=3 if labels_are_short else 1 + len(labels) // 6,
        frameon=False,
        fontsize="small",
    )


def escape_math(label: object) -> str:
    """Keep matplotlib from reading a user's label as a formula."""
    return str(label).replace("$", r"\$")
