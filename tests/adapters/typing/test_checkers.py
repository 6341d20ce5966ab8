"""What mypy and pyright make of a user's program."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import wclust
import wclust_core

PROGRAM = Path(__file__).with_name("program.py")
WRONG = {
    number for number, line in enumerate(PROGRAM.read_text().splitlines(), 1) if "# wrong" in line
}
SOURCES = [str(Path(package.__file__).parents[1]) for package in (wclust, wclust_core)]


def run(checker, *arguments, folder, **environment):
    pytest.importorskip(checker)
    (folder / PROGRAM.name).write_text(PROGRAM.read_text())
    command = [sys.executable, "-m", checker, *arguments, PROGRAM.name]
    environment = {**os.environ, "PYTHONPATH": "", **environment}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout + done.stderr


def test_mypy(tmp_path, request):
    cache = getattr(request.config, "cache", None)
    flags = ["--ignore-missing-imports", "--follow-imports=silent"]
    flags += ["--cache-dir", str(cache.mkdir("mypy"))] if cache else []
    # An installed wclust is found without help, and mypy refuses site-packages on its path.
    path = os.pathsep.join(source for source in SOURCES if "site-packages" not in source)
    output = run("mypy", *flags, folder=tmp_path, MYPYPATH=path)
    assert set(map(int, re.findall(r"program\.py:(\d+): error", output))) == WRONG, output


def test_pyright(tmp_path):
    (tmp_path / "pyrightconfig.json").write_text(json.dumps({"extraPaths": SOURCES}))
    output = run("pyright", "--pythonpath", sys.executable, folder=tmp_path)
    assert set(map(int, re.findall(r"program\.py:(\d+):\d+ - error", output))) == WRONG, output
