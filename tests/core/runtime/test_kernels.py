"""Compiling and caching. Each import of the trial package stands for a new process."""

import gc
import importlib
import os
import pkgutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import llvmlite
import numba
import numpy as np
import pytest
from numba.extending import is_jitted

import wclust
import wclust_core
from wclust_core._runtime import kernel_cache
from wclust_core._runtime.terminal import print_once

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="the compiler is off")

SOURCES = {
    "constants": """
from enum import IntEnum
from typing import NamedTuple
import numpy as np
STEP, UNUSED = 1, 1
TABLE = np.array([10, 20])
class Level(IntEnum):
    TOP = 100
class Pair(NamedTuple):
    left: int; right: int
""",
    "helpers": """
from wclust_core._runtime.jit import inlined
from . import constants
from .constants import TABLE, Level
@inlined
def inner(x): return x + constants.STEP + TABLE[0] + Level.TOP.value
@inlined
def outer(x): return inner(x) * 2
""",
    "kernels": """
from wclust_core._runtime.jit import kernel
from .helpers import outer
@kernel
def work(pair): return outer(pair.left)
@kernel
def item(values, at): return values[at]
""",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "wclust_trial"
    folder.mkdir()
    for name, text in SOURCES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(kernel_cache, "_numba_is_compatible", True)
    return folder


def import_afresh():
    for name in [name for name in sys.modules if name.startswith("wclust_trial")]:
        del sys.modules[name]
    return importlib.import_module("wclust_trial.kernels")


def work():
    """Return the kernel's result, and whether it came from the cache."""
    kernel = import_afresh().work
    result = kernel(sys.modules["wclust_trial.constants"].Pair(0, 5))
    return result, bool(kernel.stats.cache_hits)


def edit(package, old, new):
    for path in package.glob("*.py"):
        path.write_text(path.read_text().replace(old, new))


def test_the_cache_follows_all_that_a_kernel_is_built_from_and_nothing_else(package):
    assert work() == (222, False)
    assert work() == (222, True)
    for old, new, expected in [
        ("UNUSED = 1, 1", "UNUSED = 1, 2", (222, True)),
        ("@kernel", "# A comment.\n@kernel", (222, True)),
        ("* 2", "* 1", (111, False)),
        ("UNUSED = 1,", "UNUSED = 2,", (112, False)),
        ("[10,", "[30,", (132, False)),
        ("TOP = 100", "TOP = 200", (232, False)),
        ("left: int; right: int", "right: int; left: int", (237, False)),
    ]:
        edit(package, old, new)
        assert work() == expected, new


def test_no_kernel_has_an_address_in_its_key():
    """It would be compiled anew in every process."""
    kernels = [
        value
        for package in (wclust, wclust_core)
        for module in pkgutil.walk_packages(package.__path__, package.__name__ + ".")
        if "jit" in Path(find_spec(module.name).origin).read_text(encoding="utf-8")
        for value in vars(importlib.import_module(module.name)).values()
        if is_jitted(value)
    ]
    assert len(kernels) > 20
    for kernel in kernels:
        assert not [part for part in kernel_cache._describe(kernel, (), set()) if " at 0x" in part]


def test_compiling_leaves_the_garbage_collector_as_it_was(package):
    with pytest.raises(numba.TypingError):
        import_afresh().work("no pair")
    assert gc.isenabled()
    gc.disable()
    try:
        work()
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_a_damaged_file_is_replaced(package):
    work()
    (path,) = Path(numba.config.CACHE_DIR).iterdir()
    whole = path.read_bytes()
    for damaged in (b"", whole[:-100], whole[:500] + bytes(100) + whole[600:]):
        path.write_bytes(damaged)
        assert work() == (222, False)
    assert work() == (222, True)


def test_a_failed_write_costs_only_the_cache(package, monkeypatch):
    def fill_disk(path, data):
        with path.open("wb") as file:
            file.write(data[:100])
        raise OSError(28, "No space left on device")

    work()
    edit(package, "* 2", "* 1")
    monkeypatch.setattr(Path, "write_bytes", fill_disk)
    assert work() == work() == (111, False)


def test_a_read_only_install_is_still_read(package, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(kernel_cache, "_PACKAGE_FOLDER", package / "__pycache__")
    work()
    assert kernel_cache.cache_folder() == package / "__pycache__"
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert kernel_cache.cache_folder() is None
    assert work() == (222, True)
    edit(package, "* 2", "* 1")
    assert work() == (111, False)


def test_a_folder_that_refuses_new_files_is_tried_once(package, monkeypatch):
    """On Windows, `tempfile` takes a refusal to mean that the name is in use, and tries on."""
    attempts = []

    def refuse(path, *_, **__):
        attempts.append(path)
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(Path, "touch", refuse)
        assert kernel_cache.cache_folder() is None
    assert len(attempts) == 1


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (numba.config, "OPT", type(numba.config.OPT)(0)),
        (numba.config, "LOOP_VECTORIZE", not numba.config.LOOP_VECTORIZE),
        (llvmlite, "__version__", "99.0"),
    ],
    ids=["NUMBA_OPT", "NUMBA_LOOP_VECTORIZE", "llvmlite"],
)
def test_code_from_another_compiler_setting_is_not_reused(package, monkeypatch, owner, name, value):
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, value)
        assert work() == (222, False)
    assert work() == (222, False)
    assert work() == (222, True)


@pytest.mark.parametrize(
    "part",
    [
        "numba.core.compiler.CompileResult._rebuild",
        "numba.core.compiler.CompileResult._reduce",
        "numba.core.codegen.CPUCodegen.magic_tuple",
        "numba.core.extending._Intrinsic",
    ],
)
def test_kernels_run_uncached_if_numba_drops_a_private_part(package, monkeypatch, part):
    monkeypatch.delattr(part)
    assert work() == work() == (222, False)
    assert kernel_cache.cache_folder() is None


def test_kernels_run_if_numba_changes_how_it_calls_a_cache(package):
    cache = import_afresh().work._cache
    assert cache.load_overload("signature", "context", new_argument=True) is None
    cache.save_overload("signature", "code", "new argument")
    assert cache.cache_path is None  # Answered by numba's own do-nothing cache.
    assert kernel_cache.cache_folder() is None


def test_a_dispatcher_with_no_place_for_a_cache_is_left_alone(package):
    dispatcher = SimpleNamespace()
    kernel_cache.enable_cache(dispatcher)
    assert not vars(dispatcher)
    assert kernel_cache.cache_folder() is None


def test_kernels_run_if_numba_moves_the_private_modules_that_they_import(package):
    code = """if True:
        import builtins, numba

        def import_without_internals(name, globals=None, locals=None, fromlist=(), level=0):
            importer = (globals or {}).get("__name__", "")
            if importer.startswith("wclust") and name.startswith(("numba.core", "numba.misc")):
                raise ModuleNotFoundError(name)
            return real_import(name, globals, locals, fromlist, level)

        real_import = builtins.__import__
        builtins.__import__ = import_without_internals
        numba.config.CACHE_DIR = ""
        from wclust_core._runtime import jit, kernel_cache
        from wclust_trial import constants, kernels

        print(kernels.work(constants.Pair(0, 5)), jit.cache_folder())
        print(len(kernel_cache._candidate_folders()))
    """
    output = subprocess.check_output([sys.executable, "-c", code], cwd=package.parent, text=True)
    assert output.split() == ["222", "None", "1"]


def test_code_with_bounds_checks_is_cached_separately(package, monkeypatch):
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 0)
    beyond = np.arange(3)[:2], 2
    assert import_afresh().item(*beyond) == 2
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        import_afresh().item(*beyond)


@pytest.mark.parametrize("on_terminal", [True, False])
def test_compiling_is_announced_once_to_a_terminal(package, monkeypatch, capsys, on_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    print_once.cache_clear()
    work()
    import_afresh().item(np.arange(2), 1)
    assert capsys.readouterr().err.count("is compiling") == on_terminal
    print_once.cache_clear()
    work()
    assert not capsys.readouterr().err


def run_sparse_call(**environment):
    """Return what a process prints: whether it compiled, and a sum of coefficients."""
    code = """if True:
        import sys, networkx as nx, wclust
        sys.stderr = sys.stdout
        sys.stderr.isatty = lambda: True
        matrix = nx.to_scipy_sparse_array(nx.watts_strogatz_graph(6000, 4, 0))
        print(wclust.clustering(matrix).sum(), "numba" in sys.modules)
    """
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def test_a_second_process_compiles_nothing():
    run_sparse_call(PYTHONHASHSEED="1")
    assert run_sparse_call(PYTHONHASHSEED="2") == "3000.0 True\n"


def test_the_compiler_can_be_switched_off():
    assert run_sparse_call(NUMBA_DISABLE_JIT="1") == "3000.0 True\n"
