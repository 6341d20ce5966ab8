"""Every public function rejects a keyword that it does not take, and lists those that it does."""

import inspect
import pickle
import re
from importlib import import_module

import numpy as np
import pytest

import wclust

pytest.importorskip("matplotlib")

FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(import_module, ["wclust", "wclust.generators", "wclust.plot", "wclust_core"])
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
}


def error_message(function, keyword):
    with pytest.raises(TypeError, match=f"unexpected keyword argument '{keyword}'") as error:
        function(np.ones((3, 3)), **{keyword: 1})
    return str(error.value)


def listed_keywords(function):
    _, listed = error_message(function, "no_such_keyword").split("Its keywords are")
    return re.findall(r"'(\w+)'", listed)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_error_lists_the_functions_own_keywords(name):
    function = FUNCTIONS[name]
    parameters = inspect.signature(function).parameters.keys() - {"options"}
    keywords = listed_keywords(function)
    assert parameters <= set(keywords)
    assert len(keywords) == len(set(keywords))
    assert [keyword for keyword in keywords if keyword not in function.__doc__] == []


def test_options_are_listed_only_where_they_are_taken():
    own = ["G", "nodes", "weight", "method", "mode"]
    assert listed_keywords(wclust.clustering) == [*own, *wclust.Options.__annotations__]
    assert "separator" in listed_keywords(wclust.read)
    assert "threads" not in listed_keywords(wclust.read)


@pytest.mark.parametrize(
    ("function", "keyword", "meant"),
    [
        (wclust.table, "method", "methods"),
        (wclust.clustering, "modes", "mode"),
        (wclust.clustering, "wieght", "weight"),
        (wclust.clustering, "negatives", "negative"),
        (wclust.threshold_sweep, "threshold", "thresholds"),
    ],
)
def test_a_misspelt_keyword_gets_a_suggestion(function, keyword, meant):
    assert f"Did you mean {meant!r}?" in error_message(function, keyword)


@pytest.mark.parametrize(
    ("function", "keyword"),
    [(wclust.clustering, "threshold"), (wclust.annotate, "nodes"), (wclust.edge_table, "mode")],
)
def test_another_word_gets_no_suggestion(function, keyword):
    assert "Did you mean" not in error_message(function, keyword)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_can_be_sent_to_another_process(name):
    assert pickle.loads(pickle.dumps(FUNCTIONS[name])) is FUNCTIONS[name]
