"""Every public function and class has a complete numpydoc docstring."""

import inspect
import re
from importlib import import_module

import pytest

import wclust
from wclust_core._engine import CHOICES, METHODS, MODES

validate = pytest.importorskip("numpydoc.validate").validate
pytest.importorskip("matplotlib")

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(import_module, ["wclust", "wclust.generators", "wclust.plot", "wclust_core"])
    for name in module.__all__
    if callable(getattr(module, name))
}
WAIVED = {
    "GL01",  # The summary starts on the line of the quotes, as PEP 257 has it.
    "SA01",  # "See Also" is optional.
}
# Users get results from functions, which have the examples, and never construct them.
WAIVED_FOR_CLASSES = {"PR01", "EX01", "ES01"}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_passes_numpydoc_validation(name):
    waived = WAIVED
    if inspect.isclass(PUBLIC[name]):
        waived = WAIVED | WAIVED_FOR_CLASSES
    assert [error for error in validate(name)["errors"] if error[0] not in waived] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_shared_text_is_filled_in(name):
    assert not re.findall(r"(?m)^ *\{\w+\}$", PUBLIC[name].__doc__)


@pytest.mark.parametrize("measure", ["clustering", "closure"])
def test_help_names_every_method_mode_and_option(measure):
    docstring = getattr(wclust, measure).__doc__
    for name, method in METHODS.items():
        assert (f'"{name}"' in docstring) == (measure == "clustering" or method.has_closure)
    for mode in MODES[measure]:
        assert mode in docstring
    for option in wclust.Options.__annotations__:
        assert f"``{option}`` : " in docstring
    for option, choices in CHOICES.items():
        listed = re.search(f"``{option}`` : {{(.*)}}", docstring)[1]
        assert sorted(re.findall(r"\w+", listed)) == sorted(choices)
