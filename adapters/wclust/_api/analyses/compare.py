"""`wclust.compare`: the definitions side by side."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

from typing_extensions import Unpack

from wclust_core._engine import MethodName, Methods, Modes, Options, average, ensembles

from ..._io.progress import show_progress
from ..dispatch import make_host
from .results import Tables, by_coefficient, make_evaluator

if TYPE_CHECKING:
    import pandas as pd

MAIN_METHODS: tuple[MethodName, ...] = ("continuous", "zhang", "onnela", "barrat", "binary")


@dataclass(frozen=True)
class Comparison(Tables):
    """The tables that `wclust.compare` returns."""

    pairs: pd.DataFrame


def compare(
    G: Any,
    weight: Any = "weight",
    *,
    methods: Methods = MAIN_METHODS,
    modes: Modes = "total",
    top: float = 0.1,
    **options: Unpack[Options],
) -> Comparison:
    """Show how far the methods agree, and how far each only repeats degree or mean weight.

    Correlations are Spearman's. `top` is the share of nodes that count as top nodes.

    Returns
    -------
    Comparison
        ``nodes`` is the `table`, with each node's `degree`, `mean_weight` and count of
        `triangles`.

        ``summary`` has a row for each column name of `table`: its `mean`, `degree_correlation`
        and `mean_weight_correlation`; and the share of nodes that are in exactly one triangle,
        among all (`single_triangle_share`) and among its top (`single_triangle_top_share`).

        ``pairs`` has a row for each two methods of one measure and mode, `first` and `second`:
        their `rank_correlation` and `top_overlap`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> result = wclust.compare(nx.les_miserables_graph(), methods=["continuous", "barrat"])
    >>> result.pairs[["first", "second"]].values.tolist()
    [['clustering', 'clustering_barrat']]
    """
    import pandas as pd

    evaluator, host = make_evaluator(methods, modes, options, "comparing"), make_host(G)
    wanted, settings, top = evaluator.wanted, evaluator.settings, ensembles.check_share(top)
    graph = host.simple_graph(weight, settings, wanted)
    with show_progress("comparing"):
        values = dict(zip((each.name for each in wanted), evaluator.values(graph), strict=True))
        triangles = ensembles.triangle_counts(graph, settings)
    degree, single = ensembles.degrees(graph), triangles == 1
    mean_weight = ensembles.mean_weights(graph)
    tops = {name: ensembles.top_membership(column, top) for name, column in values.items()}

    summary = [
        {
            "mean": average(column, settings.undefined),
            "degree_correlation": ensembles.rank_correlation(column, degree),
            "mean_weight_correlation": ensembles.rank_correlation(column, mean_weight),
            "single_triangle_share": single.mean() if len(single) else math.nan,
            "single_triangle_top_share": ensembles.overlap(tops[name], single),
        }
        for name, column in values.items()
    ]
    pairs = [
        (
            a.name,
            b.name,
            ensembles.rank_correlation(values[a.name], values[b.name]),
            ensembles.overlap(tops[a.name], tops[b.name]),
        )
        for a, b in combinations(wanted, 2)
        if (a.measure, a.mode) == (b.measure, b.mode)
    ]
    plain = {
        "degree": degree.astype(int),
        "mean_weight": mean_weight * graph.info.scale,
        "triangles": triangles.astype(int),
    }
    return Comparison(
        pd.DataFrame({**values, **plain}, host.index()),
        by_coefficient(evaluator, summary),
        pd.DataFrame(pairs, columns=["first", "second", "rank_correlation", "top_overlap"]),
    )
