"""`wclust.small_world_index` and `wclust.small_world_propensity`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from typing_extensions import Unpack

from wclust_core._engine import (
    Methods,
    Modes,
    Options,
    check_integer,
    ensembles,
    unknown_choice_error,
)

from ..dispatch import make_host
from .results import Seed, by_coefficient, make_evaluator

if TYPE_CHECKING:
    import pandas as pd


def small_world_index(
    G: Any,
    weight: Any = "weight",
    *,
    null: Literal["degrees", "strengths"] = "degrees",
    samples: int = 20,
    methods: Methods = "continuous",
    modes: Modes = "total",
    seed: Seed = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Return clustering and path length relative to graphs with the same degrees.

    With the values of the nulls and the lattices averaged over `samples` draws::

        gamma = clustering / clustering_random
        lambda = length / length_random
        sigma = gamma / lambda
        omega = length_random / length - clustering / clustering_lattice

    A small world has `sigma` above 1 (Humphries and Gurney 2008) and `omega` near 0, between a
    lattice's -1 and a random graph's 1 (Telesford et al. 2011). `null` is as in `null_test`. The
    lattice comes from swaps that do not raise the sum of weight times distance on a ring, so
    `omega` is NaN for a graph too dense to swap. Lengths, and the use of the largest component,
    are as in `small_world_propensity`.

    Returns a row for each clustering column of `table`, with all the columns named above.

    >>> import networkx as nx, wclust
    >>> G = nx.watts_strogatz_graph(100, 8, 0.1, seed=1)
    >>> bool(wclust.small_world_index(G, seed=1).loc["clustering", "sigma"] > 4)
    True
    """
    evaluator = make_evaluator(methods, modes, options, "null graphs", only="clustering")
    samples, base_seed = check_integer("samples", samples), ensembles.make_base_seed(seed)
    if not isinstance(null, str) or null not in ("degrees", "strengths"):
        raise unknown_choice_error("value of `null`", null, ("degrees", "strengths"))
    graph = make_host(G).simple_graph(weight, evaluator.settings, evaluator.wanted)
    return by_coefficient(
        evaluator, ensembles.compute_small_world_index(graph, null, evaluator, samples, base_seed)
    )


def small_world_propensity(
    G: Any,
    weight: Any = "weight",
    *,
    methods: Methods = "continuous",
    modes: Modes = "total",
    samples: int = 10,
    seed: Seed = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Return how near a graph is to a lattice in clustering and to a random graph in length.

    With each gap clipped to [0, 1], and the nulls' values averaged over `samples` draws::

        clustering_gap = (lattice - observed) / (lattice - random)
        length_gap = (observed - random) / (lattice - random)
        propensity = 1 - sqrt((clustering_gap^2 + length_gap^2) / 2)

    Both nulls keep the nodes and the weights. The lattice gives the strongest weights to the
    nearest pairs on a ring, and the random graph puts them on any pairs. An edge's length is
    the scale over its absolute weight, whatever the method, and `length` is the mean over the
    pairs with a path.

    Only the largest connected component is used, strongly connected if directed; `nodes` is
    its size. A gap is NaN, with a warning, if the lattice does not exceed the random graph by
    three standard errors. The measure is that of Muldoon, Bridgeford and Bassett (2016), whose
    averages of Zhang's and Barrat's clustering are those of `undefined=nan`.

    Returns a row for each clustering column of `table`.

    >>> import networkx as nx, wclust
    >>> G = nx.watts_strogatz_graph(200, 10, 0.05, seed=1)
    >>> bool(wclust.small_world_propensity(G, seed=1).loc["clustering", "propensity"] > 0.6)
    True
    """
    evaluator = make_evaluator(methods, modes, options, "null graphs", only="clustering")
    samples, base_seed = check_integer("samples", samples), ensembles.make_base_seed(seed)
    graph = make_host(G).simple_graph(weight, evaluator.settings, evaluator.wanted)
    return by_coefficient(
        evaluator, ensembles.compute_small_world_propensity(graph, evaluator, samples, base_seed)
    )
