"""`wclust compile`."""

import subprocess
import sys
from pathlib import Path

from wclust._cli import main
from wclust_core._engine import jit


def test_later_work_compiles_nothing(tmp_path):
    def run(*arguments):
        command = [sys.executable, Path(__file__).with_name("everyday_work.py"), *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()

    assert run("compile")[-2:] == [f"They are cached in {jit.cache_folder()}", "unforeseen: None"]
    assert run() == ["compiled: None"]


def test_no_writable_cache_folder_is_an_error(monkeypatch, capsys):
    monkeypatch.setattr(jit, "cache_folder", lambda: None)
    assert main(["compile"]) == 1
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err
