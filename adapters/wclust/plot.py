"""Plots of coefficients and analyses. Each draws on `ax`, or on a new figure, and returns it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from typing_extensions import Unpack

from wclust_core._engine import (
    ClosureMode,
    ClusteringMode,
    Coefficient,
    Floats,
    Graph,
    InputError,
    MethodName,
    Methods,
    Modes,
    Options,
    choose_route,
    ensembles,
    local_values,
    resolve_options,
    select_coefficients,
    unknown_choice_error,
)

from ._api.analyses.nulls import NullTest
from ._api.analyses.shuffle import ShuffleTest
from ._api.analyses.sweep import ThresholdSweep
from ._api.dispatch import make_host
from ._drawing import COLOURS, Axes, LineCollection, axes, legend
from ._study_plots import curves, effects

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["against_degree", "curves", "distributions", "effects", "network", "shuffled", "sweep"]

_Measure = Literal["clustering", "closure"]
_BY_NAME = {each.name: each for each in select_coefficients("all", "all")}
_PAPER_METHODS: Methods = ("continuous", "zhang", "onnela")
_MOST_DRAWN, _MOST_LABELLED = 500, 40
_DOTS: dict[str, Any] = {"s": 12, "alpha": 0.6, "linewidths": 0}


def distributions(
    G: Any,
    weight: Any = "weight",
    *,
    measure: _Measure = "clustering",
    methods: Methods = _PAPER_METHODS,
    modes: Modes = "total",
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Draw a box of the nodes' values for each method, grouped by mode."""
    wanted = select_coefficients(methods, modes, measure)
    settings = resolve_options(options)
    columns = local_values(make_host(G).route(weight, wanted, settings), wanted, settings.undefined)
    groups = list(dict.fromkeys(each.mode.name for each in wanted))
    members = list(dict.fromkeys(each.method.name for each in wanted))
    ax, width, boxes = axes(ax), 0.8 / len(members), {}
    for each, values in zip(wanted, columns, strict=True):
        colour = COLOURS[each.method.name]
        offset = (members.index(each.method.name) + 0.5) * width - 0.4
        boxes[each.method.name] = ax.boxplot(
            [values[~np.isnan(values)]],
            positions=[groups.index(each.mode.name) + offset],
            widths=0.8 * width,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": colour},
            medianprops={"color": "black"},
            flierprops={"marker": ".", "markersize": 3, "markeredgecolor": colour},
        )["boxes"][0]
    ax.set_xticks(range(len(groups)), groups)
    ax.set(xlim=(-0.5, len(groups) - 0.5), xlabel="mode", ylabel=measure, yscale=_scale(columns))
    legend(ax, list(boxes.values()), list(boxes))
    return ax


def shuffled(
    test: NullTest | ShuffleTest,
    names: str | Iterable[str] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw each node's value against its null mean, for some columns of `table`."""
    ax, drawn = axes(ax), []
    for name, rows, colour in _series(test.nodes, names):
        label = f"{name} {test.summary.loc[name, 'verdict']}".strip()
        ax.scatter(rows["null_mean"], rows["observed"], label=label, color=colour, **_DOTS)
        drawn += [rows["null_mean"].to_numpy(), rows["observed"].to_numpy()]
    scale = _scale(drawn)
    nulls = "null graphs" if isinstance(test, NullTest) else "shuffles"
    ax.set(xlabel=f"mean over {nulls}", ylabel="observed", xscale=scale, yscale=scale)
    limits = [*ax.get_xlim(), *ax.get_ylim()]
    diagonal = (min(limits), max(limits))
    ax.plot(diagonal, diagonal, ":", color="black", linewidth=1)
    ax.set(xlim=diagonal, ylim=diagonal)
    legend(ax)
    return ax


def sweep(
    result: ThresholdSweep,
    names: str | Iterable[str] | None = None,
    *,
    value: Literal["top_kept", "top_persistent", "rank_correlation", "mean"] = "top_kept",
    ax: Axes | None = None,
) -> Axes:
    """Draw a column of a threshold sweep's summary against the share of edges kept."""
    choices = ("top_kept", "top_persistent", "rank_correlation", "mean")
    if value not in choices:
        raise unknown_choice_error("`value`", value, choices)
    ax = axes(ax)
    for name, rows, colour in _series(result.summary.sort_values("edges"), names):
        ax.plot(
            rows["edge_fraction"], rows[value], marker="o", markersize=4, label=name, color=colour
        )
    ax.set(xlabel="share of edges kept", ylabel=value.replace("_", " "), xlim=(1.03, -0.03))
    if value.startswith("top"):
        ax.set_ylim(-0.03, 1.03)
    legend(ax)
    return ax


def against_degree(
    G: Any,
    weight: Any = "weight",
    *,
    measure: _Measure = "clustering",
    methods: Methods = _PAPER_METHODS,
    mode: ClusteringMode | ClosureMode = "total",
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Draw each node's value against its degree, counting arcs in and out."""
    wanted = select_coefficients(methods, [mode], measure)
    graph, columns = _graph_and_values(G, weight, wanted, options)
    ax, degree = axes(ax), ensembles.degrees(graph)
    for each, values in zip(wanted, columns, strict=True):
        name = each.method.name
        ax.scatter(degree, values, label=name, color=COLOURS[name], **_DOTS)
    ax.set(xlabel="degree", ylabel=measure, xscale=_scale([degree]), yscale=_scale(columns))
    legend(ax)
    return ax


def network(
    G: Any,
    weight: Any = "weight",
    *,
    measure: _Measure = "clustering",
    method: MethodName = "continuous",
    mode: ClusteringMode | ClosureMode = "total",
    seed: ensembles.Seed = 0,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Draw up to 500 nodes coloured by value, with stronger edges wider and no arrows."""
    import networkx as nx

    wanted = select_coefficients([method], [mode], measure)
    labels = make_host(G).labels
    if len(labels) > _MOST_DRAWN:
        raise InputError(
            f"A drawing of {len(labels):,} nodes would show nothing. Pass a subgraph of at most "
            f"{_MOST_DRAWN}, or use `distributions`."
        )
    graph, (values,) = _graph_and_values(G, weight, wanted, options)
    edges = graph.edges()
    strength = np.sqrt(np.abs(edges.floats) / graph.info.scale)
    skeleton = nx.empty_graph(len(labels))
    skeleton.add_weighted_edges_from(zip(edges.sources, edges.targets, strength, strict=True))
    layout = nx.spring_layout(skeleton, seed=int(ensembles.make_rng(seed).integers(2**31)))
    places = np.array([layout[node] for node in skeleton]).reshape(-1, 2)

    ax = axes(ax)
    lines: Any = np.stack([places[edges.sources], places[edges.targets]], axis=1)
    ax.add_collection(LineCollection(lines, linewidths=0.1 + 2 * strength, colors="0.6", zorder=1))
    dots = ax.scatter(
        places[:, 0], places[:, 1], 80, values, edgecolors="black", plotnonfinite=True, zorder=2
    )
    ax.figure.colorbar(dots, ax=ax, label=wanted[0].name)
    if len(labels) <= _MOST_LABELLED:
        for label, (x, y) in zip(labels, places, strict=True):
            ax.annotate(
                str(label), (x, y), (5, 5), textcoords="offset points", fontsize=8, parse_math=False
            )
    ax.set_axis_off()
    return ax


def _graph_and_values(
    graph: Any, weight: Any, wanted: list[Coefficient], options: Options
) -> tuple[Graph, list[Floats]]:
    settings = resolve_options(options)
    simple = make_host(graph).simple_graph(weight, settings, wanted)
    return simple, local_values(choose_route(simple, wanted, settings), wanted, settings.undefined)


def _series(
    table: pd.DataFrame, names: str | Iterable[str] | None
) -> list[tuple[str, pd.DataFrame, str]]:
    """Return the rows and the colour of each chosen coefficient."""
    known = list(dict.fromkeys(table["coefficient"]))
    chosen = known if names is None else [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if name not in known:
            raise unknown_choice_error("coefficient", name, known)
    colours = [COLOURS[_BY_NAME[name].method.name] for name in chosen]
    if len(set(colours)) < len(colours):
        colours = [f"C{at}" for at in range(len(chosen))]
    return [
        (name, table[table["coefficient"] == name], colour)
        for name, colour in zip(chosen, colours, strict=True)
    ]


def _scale(columns: list[Floats]) -> str:
    """Use a logarithmic axis for wide values, unless it would hide zeros or negative ones."""
    values = np.concatenate([np.empty(0), *columns])
    values = values[~np.isnan(values)]
    return "log" if len(values) and 0 < 100 * values.min() < values.max() else "linear"
