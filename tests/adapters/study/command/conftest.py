import shlex
from pathlib import Path

import numpy as np
import pytest

from studies import DESIGN, FILES, MATRICES, write_design
from wclust._cli import main, pages


@pytest.fixture(autouse=True)
def cohort_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pages, "find_spec", lambda name: None)  # Figures take most of the time.
    Path("data").mkdir()
    for path, matrix in zip(FILES, MATRICES, strict=True):
        np.savetxt(path, matrix, delimiter=",")
    write_design(DESIGN)


@pytest.fixture
def study(capsys):
    def run(flags, files=FILES, output="out"):
        try:
            code = main(["study", *files, *shlex.split(flags), "-o", output])
        except SystemExit as error:
            code = error.code
        return code, capsys.readouterr().err

    return run
