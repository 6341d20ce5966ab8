"""Reading files that a test writes out, and comparing what was read."""

import io
from collections import Counter
from pathlib import Path

import pytest

import wclust
from hosts import assert_close

INPUTS = Path(__file__).parent / "inputs"
PAW_VALUES = [0.190744, 0.5, 0.707107, 0]
# For a module's `pytestmark`: any warning that a test does not expect fails it.
NO_WARNINGS = pytest.mark.filterwarnings("error")


def opened(data, name=""):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    file.name = name
    return file


def read(data, name="", **options):
    return wclust.read(opened(data, name), **options)


def saved(write, *arguments, **keywords):
    file = io.BytesIO()
    write(file, *arguments, **keywords)
    return file.getvalue()


def values(network, **options):
    return pytest.approx(list(wclust.clustering(network, **options).values()), abs=1e-6)


def listed_edges(network, *attributes):
    """Return how often each (source, target, *attributes) is listed."""
    table = network.edges[["source", "target", *attributes]]
    return Counter(table.itertuples(index=False, name=None))


def assert_same(network, graph):
    for function in (wclust.table, lambda each: wclust.table(each, modes="all", methods="zhang")):
        assert_close(function(network), function(graph))
