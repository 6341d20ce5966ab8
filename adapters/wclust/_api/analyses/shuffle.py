"""`wclust.shuffle_test`: coefficients against the same graph with its weights shuffled."""

from __future__ import annotations

from typing import Any, Literal

from typing_extensions import Unpack

from wclust_core._engine import Methods, Modes, Options, unknown_choice_error

from ..dispatch import make_host
from .nulls import run_null_test, tables_of
from .results import Seed, Tables, make_evaluator

_NULLS = {"graph": "weights", "out-edges": "out-weights"}
_VERDICT = ["nodes", "fraction_above", "fraction_below", "verdict"]


class ShuffleTest(Tables):
    """The tables that `wclust.shuffle_test` returns."""


def shuffle_test(
    G: Any,
    weight: Any = "weight",
    *,
    within: Literal["graph", "out-edges"] = "graph",
    samples: int = 100,
    methods: Methods = "continuous",
    modes: Modes = "total",
    seed: Seed = None,
    **options: Unpack[Options],
) -> ShuffleTest:
    """Compare each coefficient with its values when the edges stay and the weights move.

    `within="graph"` shuffles all weights. `"out-edges"` shuffles those of each node's outgoing
    arcs, which keeps its out-strength. This is `null_test` with the null "weights" or
    "out-weights", and fewer columns.

    Returns
    -------
    ShuffleTest
        ``nodes`` has a row for each `coefficient` and `node`: `observed`, `null_mean`,
        `z_score`, and the two-sided empirical `p_value`, which is at least 2 / (samples + 1).

        ``summary`` has a row for each column name of `table`. `nodes` counts those that some
        shuffle changed, and only they count: `fraction_above` and `fraction_below` their null
        mean, and the `verdict`, which is "+" or "-" from 75% and gains a "*" from 95%.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> test = wclust.shuffle_test(nx.les_miserables_graph(), samples=20, seed=1)
    >>> test.summary.index.tolist()
    ['clustering', 'closure']
    """
    evaluator, host = make_evaluator(methods, modes, options, "shuffles"), make_host(G)
    if not isinstance(within, str) or within not in _NULLS:
        raise unknown_choice_error("value of `within`", within, _NULLS)
    stats = run_null_test(host, weight, _NULLS[within], evaluator, samples, seed)
    nodes, summary = tables_of(stats, host, evaluator)
    return ShuffleTest(nodes.drop(columns="ratio"), summary[_VERDICT])
