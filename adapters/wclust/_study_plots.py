"""The plots of a study, which `wclust.plot` exports."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import InputError, unknown_choice_error

from ._api.study.curves import RATIO, Curves
from ._api.study.model import aligned
from ._api.study.variables import shown_groups
from ._drawing import PALETTE, Axes, axes, legend

if TYPE_CHECKING:
    import pandas as pd

    from ._api.study.group_test import GroupTest

_MOST_TICKED, _MOST_NAMED = 30, 5
_ALPHA = 0.05


def curves(
    table: pd.DataFrame,
    design: pd.DataFrame | None = None,
    effect: str | None = None,
    *,
    name: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network's mean over density for each group, in a band of one standard deviation.

    `table` is from `cohort`, and `name` is its column, by default the first. A numeric `effect`
    is split at its median. With one density or none, each subject is a dot.
    """
    found = Curves(table)
    name = _chosen(name, found.names)
    if (design is None) != (effect is None):
        raise InputError("For groups, give both `design` and its column `effect`.")
    rows = None if design is None else aligned(design, found.subjects)
    groups = shown_groups(rows, effect, len(found.subjects))
    return draw_groups(axes(ax), found.densities, found.network(name), groups, name)


def draw_groups(ax: Axes, densities: Any, values: Any, groups: dict[str, Any], name: str) -> Axes:
    """Draw values that have a row for each subject and a column for each density."""
    import pandas as pd

    for at, (label, members) in enumerate(groups.items()):
        own, colour = pd.DataFrame(values[members]), PALETTE[at % len(PALETTE)]
        mean, deviation = own.mean().to_numpy(), own.std().to_numpy()
        if len(densities) > 1:
            label = _plain(f"{label} (n = {len(own):,})")
            ax.plot(densities, mean, marker="o", markersize=3, color=colour, label=label)
            band = mean - deviation, mean + deviation
            ax.fill_between(densities, *band, ~np.isnan(deviation), color=colour, alpha=0.18, lw=0)
        else:
            places = at + np.linspace(-0.2, 0.1, len(own))
            ax.scatter(places, own[0], s=16, color=colour, alpha=0.7, linewidths=0)
            ax.errorbar(at + 0.22, mean, deviation, fmt="o", ms=4, capsize=3, color="black")
    if str(name).endswith(RATIO):
        ax.axhline(1, color="black", linestyle=":", linewidth=1)
    if len(densities) > 1:
        ax.set_xlabel("density")
        legend(ax)
    else:
        labels = [f"{label}\n(n = {members.sum():,})" for label, members in groups.items()]
        ax.set_xticks(range(len(groups)), list(map(_plain, labels)))
        ax.set_xlim(-0.6, len(groups) - 0.4)
    ax.set_ylabel(_plain(name))
    return ax


def effects(test: GroupTest, name: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw each node's t in a `group_test`, and mark those that survive correction at 5%.

    `name` is the coefficient, by default the first.
    """
    name = _chosen(name, list(test.summary.index))
    rows = test.nodes[test.nodes["coefficient"] == name].reset_index(drop=True)
    finite = rows["t"].abs().replace(np.inf, np.nan).max()
    reach = 1.1 * (finite if finite > 1 else 1.0)
    heights = rows["t"].clip(-reach, reach)  # A perfect fit has an infinite t.
    strict = rows["p_fwe"] <= _ALPHA
    lenient = (rows["p_fdr"] <= _ALPHA) & ~strict
    ax = axes(ax)
    ax.axhline(0, color="black", linewidth=0.8)
    for label, chosen, colour, size in (
        ("FWE 5%", strict, "#7B1E7A", 26),
        ("FDR 5%", lenient, "#E69F00", 18),
        ("neither", ~(strict | lenient), "#A6ADB8", 10),
    ):
        ax.vlines(rows.index[chosen], 0, heights[chosen], color=colour, linewidth=0.6)
        ax.scatter(rows.index[chosen], heights[chosen], size, colour, label=label, zorder=3)
    if len(rows) <= _MOST_TICKED:
        ax.set_xticks(rows.index, list(map(_plain, rows["node"])), rotation=90, fontsize="small")
    else:
        _name_strongest(ax, rows["node"], heights[strict | lenient], reach)
    ax.set_xlabel("node" if len(rows) <= _MOST_TICKED else "node, by position from 0")
    ax.set_ylabel(_plain(f"t of {name}\n{rows['contrast'][0]}"))
    ax.margins(y=0.08)
    legend(ax)
    return ax


def _name_strongest(ax: Axes, nodes: pd.Series, heights: pd.Series, reach: float) -> None:
    """Label a few nodes, each on the side that has room, and none on top of another."""
    named: list[float] = []
    for at in heights.abs().nlargest(_MOST_NAMED).index:
        if all(abs(heights[at] - other) > 0.09 * reach for other in named):
            named.append(heights[at])
            left = at > len(nodes) / 2
            ax.annotate(
                _plain(nodes[at]),
                (at, heights[at]),
                (-5 if left else 5, 0),
                textcoords="offset points",
                ha="right" if left else "left",
                va="center",
                fontsize=8,
                bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
            )


def _chosen(name: str | None, known: list[str]) -> str:
    if name is not None and name not in known:
        raise unknown_choice_error("coefficient", name, known)
    return known[0] if name is None else name


def _plain(label: object) -> str:
    """Keep matplotlib from reading a user's label as a formula."""
    return str(label).replace("$", r"\$")
