import numpy as np
import pandas as pd
import pytest

from wclust_core._engine import parts, resolve_options


@pytest.fixture(scope="package")
def client():
    """One cluster of threads for many calls, which spares each of them the start."""
    with parts.open_cluster(resolve_options({"threads": 2}), None) as cluster:
        yield cluster.client


@pytest.fixture
def colours(monkeypatch):
    """A list that gets the number of colours of each call."""
    chosen = []
    choose = parts.choose_colours

    def choose_and_record(*arguments):
        chosen.append(choose(*arguments))
        return chosen[-1]

    monkeypatch.setattr(parts, "choose_colours", choose_and_record)
    return chosen


@pytest.fixture
def set_colours(monkeypatch):
    """Cut even a handful of edges, for which the least `memory` is still ample."""
    return lambda count: monkeypatch.setattr(parts, "choose_colours", lambda *_: count)


@pytest.fixture
def edges():
    """Arcs with hubs, loops, repeats, and weights over 100 orders of magnitude."""
    rng = np.random.default_rng(0)
    count = 15_000
    return pd.DataFrame(
        {
            "source": (600 * rng.random(count) ** 2).astype(int),
            "target": rng.integers(0, 600, count),
            "weight": 10 ** rng.uniform(-50, 50, count),
        }
    )
