"""`wclust.threshold_sweep`: coefficients as edges are cut."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from typing_extensions import Unpack

from wclust_core._engine import (
    Floats,
    Graph,
    GraphInfo,
    InputError,
    Methods,
    Modes,
    Options,
    as_floats,
    average,
    ensembles,
    unknown_choice_error,
    warn,
)

from ..._hosts.host import Host
from ..dispatch import make_host
from .results import Evaluator, Seed, Tables, by_node, make_evaluator


class ThresholdSweep(Tables):
    """The tables that `wclust.threshold_sweep` returns."""


def threshold_sweep(
    G: Any,
    weight: Any = "weight",
    *,
    by: str = "weight",
    thresholds: Iterable[float] | None = None,
    keep: Literal["above", "below"] | None = None,
    ties: ensembles.Ties | None = None,
    top: float = 0.1,
    methods: Methods = "continuous",
    modes: Modes = "total",
    seed: Seed = None,
    **options: Unpack[Options],
) -> ThresholdSweep:
    """Recompute the coefficients at each threshold, on the scale of the whole graph.

    Parameters
    ----------
    by : str
        "weight" cuts by absolute weight. "density" keeps the strongest edges, up to that share
        of all possible edges, and warns if it cannot. Any other name is an edge attribute, such
        as a p-value, which is applied before edges are merged.
    thresholds : iterable of float, optional
        By default, those that keep about 100%, 90%, ... 10% of the edges.
    keep : {"above", "below"}
        Keep edges at or above the threshold, or strictly below it. An attribute needs this.
    ties : {"keep", "random"}, optional
        What a density does with edges that tie at its cut: keep them all, or draw as many as
        fit, by `seed`. By default they are kept, with a warning if they add over 1%.
    top : float
        The share of nodes that count as top nodes.

    Returns
    -------
    ThresholdSweep
        ``nodes`` has a row for each `threshold` and `node`, with the columns of `table`.

        ``summary`` has a row for each `threshold` and `coefficient`: the `edges` left and their
        `edge_fraction`, the `mean` value, its `rank_correlation` with the whole graph's, the
        share of the whole graph's top nodes that are top here (`top_kept`), the share that are
        top here and at every milder threshold (`top_persistent`), and the `density_reached`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> sweep = wclust.threshold_sweep(nx.les_miserables_graph(), thresholds=[1, 2, 5])
    >>> sweep.summary.query("coefficient == 'clustering'")["edges"].tolist()
    [254, 157, 51]
    """
    evaluator, host = make_evaluator(methods, modes, options, "thresholds"), make_host(G)
    top, below = ensembles.check_share(top), _keeps_below(by, keep)
    ties, base_seed = ensembles.check_ties(ties), ensembles.make_base_seed(seed)
    if ties == "random" and by != "density":
        raise InputError('A threshold keeps or cuts all its ties. `ties` needs `by="density"`.')
    graph = host.simple_graph(weight, evaluator.settings, evaluator.wanted)
    if weight is None and by in ("weight", "density") and ties != "random":
        warn(
            "no weights",
            f"With `weight=None` all edges tie, so a sweep by {by} has nothing to act on. To cut "
            'by the weights and then ignore them, leave it out and use `methods="binary"`.',
        )
        ties = "keep"  # One warning is enough.
    cut: Callable[[float], Graph]
    if by == "density":
        ranked = ensembles.DensityCutter(graph, ties, base_seed)
        cut, asked = ranked.cut, ranked.default_densities()
        if thresholds is not None:
            asked = ensembles.check_densities(thresholds, "thresholds")
    else:
        scored = _scored(host, weight, graph, by, below, evaluator)
        given = scored.default_thresholds() if thresholds is None else thresholds
        cut, asked = scored.cut, ensembles.check_numbers(given, "thresholds")
    whole, *levels = evaluator.map(partial(_level, graph, cut), [None, *asked])
    grids = {
        each.name: [level[1][at] for level in levels] for at, each in enumerate(evaluator.wanted)
    }
    nodes = by_node("threshold", asked, host.index(), grids)
    return ThresholdSweep(nodes, _summary(evaluator, asked, whole, levels, top))


def _scored(
    host: Host, weight: Any, graph: Graph, by: str, below: bool, evaluator: Evaluator
) -> ensembles.ThresholdCutter:
    if by == "weight":
        edges = graph.edges()
        return ensembles.ThresholdCutter(edges, np.abs(edges.floats), below, graph.info)
    scores, (weight, settings) = host.edge_numbers(by), host.resolve(weight, evaluator.settings)
    edges, settings = host.source(weight, settings), replace(settings, threads=1, executor=None)
    edges = replace(edges, weights=None if edges.weights is None else as_floats(edges.weights))
    return ensembles.ThresholdCutter(edges, scores, below, graph.info, settings, weight is not None)


def _level(
    whole: Graph, cut: Callable[[float], Graph], evaluator: Evaluator, threshold: float | None
) -> tuple[GraphInfo, Floats]:
    graph = whole if threshold is None else cut(threshold)
    return graph.info, evaluator.values(graph)


def _keeps_below(by: str, keep: str | None) -> bool:
    if keep is None and by not in ("weight", "density"):
        raise InputError(
            f'Say which edges to keep by {by!r}: `keep="below"`, as for a p-value, or '
            '`keep="above"`.'
        )
    allowed = ("above",) if by == "density" else ("above", "below")
    if keep is not None and keep not in allowed:
        raise unknown_choice_error("value of `keep`", keep, allowed)
    return keep == "below"


def _summary(
    evaluator: Evaluator, thresholds: list[float], whole: Any, levels: Any, top: float
) -> Any:
    import pandas as pd

    rows = {}
    mildest_first = sorted(range(len(levels)), key=lambda at: -levels[at][0].edges)
    for column, each in enumerate(evaluator.wanted):
        original = persistent = ensembles.top_membership(whole[1][column], top)
        for at in mildest_first:
            info, values = levels[at][0], levels[at][1][column]
            leaders = ensembles.top_membership(values, top)
            persistent = np.minimum(persistent, leaders)
            rows[at, column] = {
                "threshold": thresholds[at],
                "coefficient": each.name,
                "edges": info.edges,
                "edge_fraction": info.edges / whole[0].edges if whole[0].edges else math.nan,
                "mean": average(values, evaluator.settings.undefined),
                "rank_correlation": ensembles.rank_correlation(whole[1][column], values),
                "top_kept": ensembles.overlap(original, leaders),
                "top_persistent": ensembles.overlap(original, persistent),
                "density_reached": info.density,
            }
    return pd.DataFrame([rows[key] for key in sorted(rows)])
