import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from hosts import GRAPH_HOSTS, HOSTS, ROUTES, forced

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(params=HOSTS)
def host(request):
    return request.param


@pytest.fixture(params=GRAPH_HOSTS)
def graph_host(request):
    return request.param


@pytest.fixture(params=ROUTES)
def route(request):
    with forced(request.param):
        yield request.param


@pytest.fixture(scope="session")
def data():
    """The folder of real networks."""
    folder = os.environ.get("WCLUST_DATA")
    if not folder:
        pytest.skip("set WCLUST_DATA to the folder of real networks")
    return Path(folder)
