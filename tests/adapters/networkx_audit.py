"""A pytest plugin for networkx's own suite: a test of our functions must pass on our kernels.

networkx reports a declined call as an expected failure, which would otherwise go unnoticed.
"""

import inspect
import re
from unittest import mock

import pytest
import scipy.sparse

from _nx_wclust import get_info
from wclust._api import networkx_backend

if not hasattr(scipy.sparse, "sparray"):  # networkx's harness imports it, and SciPy 1.10 has none.
    scipy.sparse.sparray = scipy.sparse.spmatrix

CALLS_A_BACKEND_FUNCTION = re.compile(rf"nx\.({'|'.join(get_info()['functions'])})\(")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Fail a test that was declined or never reached the core, and record the others."""
    if not CALLS_A_BACKEND_FUNCTION.search(inspect.getsource(item.function)):
        return (yield)
    spies = {
        name: mock.Mock(wraps=getattr(networkx_backend, name))
        for name in ("prepare_route", "validate")
    }
    with mock.patch.multiple(networkx_backend, **spies):
        try:
            yield
        except pytest.xfail.Exception as declined:
            raise AssertionError(f"declined: {declined}") from None
    assert any(spy.called for spy in spies.values()), "the test never reached wclust's core"
    with open("ran_on_wclust.txt", "a") as record:
        print(item.nodeid, file=record)
