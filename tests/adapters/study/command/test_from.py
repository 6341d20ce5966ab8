"""`wclust study --from`: a finished study is tested again, without its networks."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from studies import DESIGN, FILES, MATRICES, NAMES, TEST, page_text, read, tables, write_design

HERE = Path(__file__).parent
NETWORKS = "--densities 0.3,0.5 --null degrees --samples 3 --seed 5 --undefined nan"
OLD_TEST = "--design design.tsv --effect group --covariate age --permutations 199"


@pytest.mark.parametrize(
    "flags",
    [
        TEST,
        f"{TEST} --where site=2,3 --measure closure --variances unequal",
        "--design participants.tsv --effect age --covariate mean_weight --permutations 99",
        "--design participants.tsv --effect group:site --categorical site --permutations 99",
        f"{TEST} --node-names names.txt",
    ],
)
def test_it_gives_the_tables_of_a_whole_run(study, flags):
    Path("names.txt").write_text("\n".join("abcdefghijklmn"))
    assert study(NETWORKS, output="first")[0] == 0
    assert study(f"{NETWORKS} {flags}", output="whole")[0] == 0
    shutil.rmtree("data")
    code, stderr = study(f"--from first {flags}", [])
    assert code == 0, stderr
    assert "robustness.csv" in tables("out")
    assert tables("out") == tables("whole")

    code, stderr = study("--rerun out/record.json", [], "again")
    assert (code, "numbers differ" in stderr) == (0, False)
    assert tables("again") == tables("whole")
    assert study(f"--from out {flags}", [], "chained")[0] == 0
    assert tables("chained") == tables("whole")


def test_awkward_names_and_missing_values_survive(study):
    names = ["NA", "=1+1", "'-x", "-1", "a,b", 'say "a"', "007", "7", "é;", *"vwxyz"]
    matrices = MATRICES.copy()
    matrices[3, 2] = matrices[3, :, 2] = np.nan
    matrices[5] = 0
    for path, matrix in zip(FILES, matrices, strict=True):
        order = np.random.default_rng(len(path)).permutation(14)
        pd.DataFrame(matrix, names, names).iloc[order, order].to_csv(path)
    assert study(f"{TEST} --missing drop", output="first")[0] == 0
    stderr = study(f"--from first {TEST}", [])[1]
    assert tables("out") == tables("first")
    assert "Subject 'sub-6': The network has no edge" in stderr


def test_a_stack_keeps_its_numbers_and_refuses_a_shifted_design(study):
    np.save("stack.npy", MATRICES)
    study("", ["stack.npy"], "first")
    write_design(DESIGN.assign(subject=range(1, 13)))
    assert "subjects 0 to 11" in study(f"--from first {TEST} --skip-incomplete", [])[1]
    write_design(DESIGN.assign(subject=range(12)))
    study(f"--from first {TEST}", [])
    study(TEST, ["stack.npy"], "whole")
    assert tables("out") == tables("whole")


def test_a_design_may_name_the_files_in_another_way(study):
    study(TEST, output="first")
    write_design(DESIGN.assign(subject=[f"{name}_relmat" for name in NAMES]))
    assert study(f"--from first {TEST}", [])[0] == 0
    assert_allclose(read("test_nodes.csv")["t"], read("test_nodes.csv", "first")["t"])


def test_the_networks_options_may_be_repeated_but_not_changed(study):
    study(f"{NETWORKS} {TEST}", output="first")
    for flag in ("--samples 100", "--negative drop", "--method zhang", "--densities 0.3"):
        code, stderr = study(f"--from first {TEST} {flag}", [])
        assert (code, f"so {flag.split()[0]} stays as it was" in stderr) == (1, True)
    assert study(f"--from first {TEST} {NETWORKS}", [])[0] == 0
    assert tables("out") == tables("first")

    study(f"--from first {TEST} --seed 0", [], "reseeded")
    assert tables("reseeded")["nodes.csv"] == tables("first")["nodes.csv"]
    assert tables("reseeded")["test_nodes.csv"] != tables("first")["test_nodes.csv"]
    assert json.loads(Path("reseeded/networks.json").read_text())["computed_by"]["seed"] == 5


@pytest.mark.parametrize("name", ["nodes.csv", "networks.json"])
def test_an_edited_or_incomplete_folder_is_refused(study, name):
    study("", output="first")
    path = Path("first", name)
    path.write_text(path.read_text().replace("0.4", "0.5", 1))
    assert f"({name} has changed" in study(f"--from first {TEST}", [])[1]
    path.unlink()
    assert f"(it lacks {name})" in study(f"--from first {TEST}", [])[1]


@pytest.fixture
def old_folder():
    """A folder that release 0.2.0 wrote. Never edit the stored files."""
    shutil.copy(HERE / "format_1/design.tsv", ".")
    return shutil.copytree(HERE / "results_0_2_0", Path("old"))


def test_a_folder_of_0_2_0_gives_its_tests_and_says_what_it_lacks(study, old_folder):
    code, stderr = study(f"--from old {OLD_TEST}", [])
    assert code == 0, stderr
    (warning,) = re.findall(r"warning: (The networks in old were computed by .*)", stderr)
    assert "leaves out the other scales" in warning
    assert warning in page_text()
    assert tables("out")["nodes.csv"] == tables("old")["nodes.csv"]
    for name in ("subjects.csv", "test_network.csv"):
        expected = read(name, "old")
        pd.testing.assert_frame_equal(read(name)[list(expected)], expected)

    study(f"--rerun {HERE / 'format_1'}", [], "whole")
    whole = read("robustness.csv", "whole")
    partial = read("robustness.csv")
    assert 2 < len(partial) < len(whole)
    assert np.isclose(partial["t"].to_numpy()[:, None], whole["t"].to_numpy()).any(axis=1).all()

    assert "numbers differ" not in study("--rerun out", [], "again")[1]
    assert "computed by wclust 0.2.0" in study(f"--from out {OLD_TEST}", [], "chained")[1]
    assert tables("again") == tables("chained") == tables("out")


@pytest.mark.parametrize(
    "edit",
    [
        lambda table: table.round(4),
        lambda table: table.sort_values("node", kind="stable"),
        lambda table: table.sort_values(["subject", "density"], ascending=[True, False]),
        lambda table: table[:-1],
        lambda table: table[:0],
        lambda table: table.drop(columns="closure_onnela"),
    ],
)
def test_an_edited_folder_of_0_2_0_is_refused(study, old_folder, edit):
    edit(read("nodes.csv", "old")).to_csv("old/nodes.csv", index=False)
    code, stderr = study(f"--from old {OLD_TEST}", [])
    assert (code, "incomplete or edited" in stderr) == (1, True), stderr
