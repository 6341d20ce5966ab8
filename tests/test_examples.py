"""The examples and links in the README, the docs and the docstrings."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import wclust
import wclust_core
from hosts import NEEDS_GRAPH_TOOL

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def run_examples(text, name):
    test = doctest.DocTestParser().get_doctest(text, {"wclust": wclust}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert tried
    assert not failed


def python_examples():
    """Yield each page's examples as one session, and one more for each optional library."""
    marks = {
        "graph_tool": NEEDS_GRAPH_TOOL,
        "dask": [pytest.mark.skipif(not find_spec("distributed"), reason="Dask is not installed")],
    }
    for page in PAGES:
        sessions = {}
        for block in blocks(page, "python"):
            needs = next((name for name in marks if f"import {name}" in block), "")
            sessions[needs] = sessions.get(needs, "") + block + "\n"
        for needs, text in sessions.items():
            yield pytest.param(text, id=f"{page.name} {needs}", marks=marks.get(needs, ()))


@pytest.mark.parametrize("text", list(python_examples()))
def test_python_examples(text, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    run_examples(text, "page")
    pyplot.close("all")


def docstring_examples():
    for package in (wclust, wclust_core):
        modules = pkgutil.walk_packages(package.__path__, package.__name__ + ".")
        for name in (package.__name__, *(module.name for module in modules)):
            if ">>>" in Path(find_spec(name).origin).read_text(encoding="utf-8"):
                tests = doctest.DocTestFinder().find(importlib.import_module(name))
                yield from (test for test in tests if test.examples)


@pytest.mark.parametrize("test", list(docstring_examples()), ids=lambda test: test.name)
def test_docstring_examples(test):
    run_examples(test.docstring, test.name)


COMMANDS = [
    line
    for page in PAGES
    for block in blocks(page, "sh")
    for line in block.splitlines()
    # Those two commands, and a scheduler, have tests of their own.
    if re.match(r"wclust (?!study|compile)|gzip ", line) and "--scheduler" not in line
]


needs_shell = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


def run_command(command, folder):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(command, shell=True, cwd=folder, env=os.environ | path)


@needs_shell
def test_the_study_tutorials_command(tmp_path, monkeypatch):
    page = ROOT / "docs/tutorials/group-study.md"
    monkeypatch.chdir(tmp_path)
    run_examples(blocks(page, "python")[0], "the files")
    run_command(*blocks(page, "sh"), tmp_path)
    rows = pd.read_csv("results/test_nodes.csv").query("coefficient == 'clustering'")
    assert rows.query("p_fwe < 0.05")["node"].tolist() == list(range(6))


@needs_shell
@pytest.mark.parametrize("command", COMMANDS)
def test_shell_examples(command, tmp_path):
    for name in ("docs/example.csv", "follows.csv", "subjects/1.csv", "subjects/2.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / "docs/example.csv", tmp_path / name)
    np.save(tmp_path / "voxels.npy", np.ones((4, 4)))
    (tmp_path / "payments").mkdir()
    pd.read_csv(ROOT / "docs/example.csv", comment="#").to_parquet(tmp_path / "payments/1.parquet")
    printed = run_command(command, tmp_path)
    written = re.search(r"-o (\S+)", command)
    assert b"clustering" in ((tmp_path / written[1]).read_bytes() if written else printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
            ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    unlisted = {page.name for page in PAGES if page.relative_to(ROOT).as_posix() not in readme}
    assert unlisted <= {"README.md", "index.md", "reference.md"}


def test_the_citation_has_the_version():
    declared = re.search(r'(?m)^version = "(.*)"', (ROOT / "pyproject.toml").read_text("utf-8"))
    assert f"\nversion: {declared[1]}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("module", ["wclust", "wclust.generators", "wclust.plot", "wclust_core"])
def test_the_reference_gets_every_public_name(module):
    """Sphinx leaves out, in silence, a name with no docstring."""
    assert f"automodule:: {module}\n" in (ROOT / "docs/reference.md").read_text("utf-8")
    public = importlib.import_module(module)
    assert not [name for name in public.__all__ if not getattr(public, name).__doc__]
