"""`wclust.null_test`: coefficients against those of null graphs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from typing_extensions import Unpack

from wclust_core._engine import (
    Methods,
    Modes,
    Options,
    Settings,
    capture_warnings,
    check_integer,
    ensembles,
)

from ..._hosts.host import Host
from ..dispatch import make_host
from .given_nulls import read_given_nulls
from .results import Evaluator, Seed, Tables, by_coefficient, by_node, make_evaluator

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class NullTest(Tables):
    """The tables that `wclust.null_test` returns: `nodes`, `summary` and `diagnostics`."""

    diagnostics: pd.Series


def null_test(
    G: Any,
    weight: Any = "weight",
    *,
    null: ensembles.NullName | Iterable[Any] = "degrees",
    samples: int = 100,
    methods: Methods = "continuous",
    modes: Modes = "total",
    seed: Seed = None,
    **options: Unpack[Options],
) -> NullTest:
    """Compare each coefficient with its values on null graphs.

    For one `seed`, the result is the same on any executor and any number of threads.

    Parameters
    ----------
    null : str or iterable of graphs
        What the null graphs keep. "degrees": each node's degree, and the set of weights.
        "strengths": also each node's strength, nearly. "weights": the edges, while all weights
        are shuffled. "out-weights": the edges and each out-strength. "correlations": the mean
        and variance of a whole correlation matrix. Or give graphs of your own, with the same
        node labels: they are read one at a time, with the same `weight` and options.
    samples : int
        How many null graphs to draw. Your own graphs are all used, whatever this says.

    Returns
    -------
    NullTest
        ``nodes`` has a row for each `coefficient` and `node`: `observed`, `null_mean`,
        `z_score`, the two-sided empirical `p_value`, which is at least 2 / (samples + 1), and
        the `ratio` of observed to null mean, which is NaN where that mean is 0.

        ``summary`` has a row for each column name of `table`, with those five for the mean over
        nodes, after the `verdict` and its columns as `shuffle_test` describes them.

        ``diagnostics`` says how well the null did: the share of `swaps_accepted`, the shares of
        `edges_moved` to another pair and of `weights_moved`, and the relative `strength_error`.

    Examples
    --------
    >>> import networkx as nx, wclust
    >>> test = wclust.null_test(nx.les_miserables_graph(), seed=1)
    >>> bool(test.summary.loc["clustering", "ratio"] > 3)
    True
    """
    import pandas as pd

    evaluator, host = make_evaluator(methods, modes, options, "null graphs"), make_host(G)
    stats = run_null_test(host, weight, null, evaluator, samples, seed)
    stats.warn_of_undefined_ratios([each.name for each in evaluator.wanted])
    return NullTest(
        *tables_of(stats, host, evaluator), pd.Series(stats.diagnostics, name="diagnostics")
    )


def run_null_test(
    host: Host, weight: Any, null: Any, evaluator: Evaluator, samples: int, seed: Seed
) -> ensembles.RunningStats:
    samples, base_seed = check_integer("samples", samples), ensembles.make_base_seed(seed)
    if not isinstance(null, str):
        graph = host.simple_graph(weight, evaluator.settings, evaluator.wanted)
        return ensembles.compare_with_graphs(
            graph, read_given_nulls(null, host, graph, weight, evaluator), evaluator
        )
    graph, _, signed, _ = read_observed(null, host, weight, evaluator.settings, evaluator.wanted)
    return ensembles.compare_with_null(graph, null, evaluator, samples, base_seed, signed)


def read_observed(
    null: str, host: Host, weight: Any, settings: Settings, wanted: Any = ()
) -> ensembles.Observed:
    """Read from a host what a null model needs."""
    needs_signs = ensembles.get_null(null).needs_signs
    graph, signed = host.simple_graph(weight, settings, wanted), None
    if needs_signs:
        with capture_warnings():  # The first reading has voiced them.
            raw = replace(settings, negative="signed", max_weight=None)
            signed = host.simple_graph(weight, raw, wanted)
    return ensembles.Observed(graph, settings, signed)


def tables_of(stats: ensembles.RunningStats, host: Host, evaluator: Evaluator) -> tuple[Any, Any]:
    (grids, summary), names = stats.columns(), [each.name for each in evaluator.wanted]
    return by_node("coefficient", names, host.index(), grids), by_coefficient(evaluator, summary)
