"""Check an installed wclust that has no extras: its files, the library and every command."""

import math
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import wclust

CHECKOUT = Path(__file__).resolve().parent.parent
INSTALLED = Path(wclust.__file__).parent
COMMAND = shutil.which("wclust", path=Path(sys.executable).parent)
# The columns `subject` (s0 to s11) and `group` (control and patient in turn).
DESIGN = CHECKOUT / ".ci" / "design.xlsx"


def check_environment():
    assert INSTALLED.is_relative_to(sys.prefix), INSTALLED
    for extra in ("dask", "h5py", "matplotlib", "openpyxl", "polars", "pyarrow"):
        assert find_spec(extra) is None, f"{extra} is installed, so this is no plain install"


def check_package_data():
    """Check that the templates, and all other files that are not code, were installed."""
    source = CHECKOUT / "adapters" / "wclust"
    data_files = [
        path.relative_to(source)
        for path in source.rglob("*")
        if path.is_file() and path.suffix != ".py" and "__pycache__" not in path.parts
    ]
    assert any("templates" in path.parts for path in data_files)
    for path in data_files:
        assert (INSTALLED / path).exists(), f"{path} was not installed"


def check_library():
    for graph in (nx.les_miserables_graph(), nx.watts_strogatz_graph(2000, 6, 0.1, seed=1)):
        wclust.annotate(graph, methods="onnela")
        through_backend = nx.clustering(graph, weight="weight", backend="wclust")
        for node, expected in nx.clustering(graph, weight="weight").items():
            assert math.isclose(graph.nodes[node]["clustering_onnela"], expected)
            assert math.isclose(through_backend[node], expected)


def run(folder, *arguments):
    subprocess.run([COMMAND, *arguments], cwd=folder, check=True)


def check_compute_and_report(folder):
    example = CHECKOUT / "docs" / "example.csv"
    run(folder, "compute", example, "-o", "nodes.csv")
    expected = wclust.table(wclust.read(example))
    np.testing.assert_allclose(pd.read_csv(folder / "nodes.csv", index_col="node"), expected)
    run(folder, "report", example, "-o", "report.html")
    assert "retina" in (folder / "report.html").read_text(encoding="utf-8")


def check_study(folder):
    rng = np.random.default_rng(0)
    files = [f"s{number}.csv" for number in range(12)]
    for name in files:
        np.savetxt(folder / name, np.corrcoef(rng.normal(size=(20, 50))), delimiter=",")
    flags = "--effect group --negative drop --densities 0.2,0.3 --null degrees --samples 20"
    run(folder, "study", *files, "--design", DESIGN, *flags.split(), "-o", "first")
    assert "patient" in (folder / "first" / "report.html").read_text(encoding="utf-8")
    run(folder, "study", "--rerun", "first/record.json", "-o", "again")
    for table in ("nodes.csv", "test_nodes.csv"):
        assert (folder / "again" / table).read_bytes() == (folder / "first" / table).read_bytes()


if __name__ == "__main__":
    check_environment()
    check_package_data()
    check_library()
    with tempfile.TemporaryDirectory() as scratch:
        check_compute_and_report(Path(scratch))
        check_study(Path(scratch))
        run(scratch, "compile")
    print("The installed package works.")
