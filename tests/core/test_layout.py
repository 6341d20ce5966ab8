"""The door between the packages, and the one-way order of the core's folders."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import wclust
import wclust_core

ORDER = ["_runtime", "_model", "_validation", "_routes", "_ensembles", "_inference"]
NOT_FOR_THE_CORE = {"wclust", "networkx", "igraph", "graph_tool", "pandas", "polars", "matplotlib"}


def imports(package):
    """Yield each module, and the dotted path of each name that it imports, anywhere in it."""
    root = Path(package.__file__).parent
    for path in root.rglob("*.py"):
        parts = path.relative_to(root.parent).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                yield from ((parts, [*module.split("."), alias.name]) for alias in node.names)


def test_wclust_imports_one_module_of_the_core():
    used = {tuple(name[:2]) for _, name in imports(wclust) if name[0] == "wclust_core"}
    assert used == {("wclust_core", "_engine")}


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_imports_only_from_those_before_it(folder):
    own = [name for module, name in imports(wclust_core) if module[1] == folder]
    used = {name[1] for name in own if name[0] == "wclust_core"}
    assert used <= set(ORDER[: ORDER.index(folder) + 1])


def test_the_core_has_no_other_folder_or_loose_file():
    top = {module[1] for module, _ in imports(wclust_core)}
    assert top <= {*ORDER, "__init__", "_api", "_engine"}


def test_the_core_knows_no_graph_library_and_no_data_frame():
    assert not {name[0] for _, name in imports(wclust_core)} & NOT_FOR_THE_CORE
