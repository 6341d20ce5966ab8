"""A user's program written against what release 0.3.0 added. Never edit it.

It uses public names only, and none of the suite's helpers. A later release may add columns
and warnings, so neither is ruled out here.
"""

import io
import json
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
import wclust_core

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAW = pd.DataFrame({"source": list("aaba"), "target": list("bccd"), "weight": [8, 4, 2, 1]})
CONTINUOUS = [0.190744, 0.5, 0.707107, 0]
WITH_A_ZERO = "source,target,weight\na,b,1\nb,c,1\na,c,0\n"
DESIGN = pd.DataFrame(
    {
        "mouse": [f"m{at:02}" for at in range(12)],
        "strain": list("AABBCC") * 2,
        "sex": ["female"] * 6 + ["male"] * 6,
        "group": (["control"] * 2 + ["treated"] * 2) * 3,
        "time": ["early", "late"] * 6,
        "pair": np.repeat(list("uvwxyz"), 2),
        "site": [1, 2, 3] * 4,
        "dose": [1, 2, 3, 3] * 3,
    }
)
INTERVAL = "estimate t df ci_low ci_high effect_size p_value"
OMNIBUS = "F df_effect df effect_size p_value"
ROBUSTNESS = "coefficient choice setting used reverses p_value"


def near(expected):
    return pytest.approx(expected, abs=1e-6)


def has(frame, names):
    return set(names.split()) <= set(frame.columns)


@pytest.fixture
def mice(tmp_path):
    """A folder with a matrix for each mouse, and the design."""
    weights = np.random.RandomState(0).lognormal(size=(12, 8, 8))
    for mouse, matrix in zip(DESIGN["mouse"], weights, strict=True):
        np.save(tmp_path / f"{mouse}.npy", matrix + matrix.T)
    DESIGN.to_csv(tmp_path / "design.csv", index=False)
    return tmp_path


@pytest.fixture
def group_test(mice):
    table = wclust.cohort(str(mice / "m*.npy"))

    def run(effect, **arguments):
        design = mice / "design.csv"
        return wclust.group_test(
            table, design, effect, subject_column="mouse", permutations=19, seed=1, **arguments
        )

    return run


def command(line, folder, text=None):
    return subprocess.run(
        [sys.executable, "-m", "wclust", *line.split()],
        cwd=folder, input=text, capture_output=True, check=True, encoding="utf-8",
    ).stdout  # fmt: skip


def test_version():
    assert tuple(map(int, wclust.__version__.split(".")[:2])) >= (0, 3)


@pytest.mark.parametrize(("zeros", "expected"), [("keep", 1), ("drop", 0)])
def test_zeros(tmp_path, zeros, expected):
    options = wclust.Options(zeros=zeros)
    frame = pd.read_csv(io.StringIO(WITH_A_ZERO))
    G = nx.from_pandas_edgelist(frame, edge_attr="weight")
    assert wclust.average_clustering(frame, method="binary", **options) == expected
    assert wclust.average_clustering(G, method="binary", **options) == expected
    assert wclust_core.average_clustering(np.ones((3, 3)), **options) == near(1)
    printed = command(f"compute - --method binary --zeros {zeros}", tmp_path, WITH_A_ZERO)
    assert pd.read_csv(io.StringIO(printed))["clustering_binary"].tolist() == [expected] * 3
    assert "--zeros" in command("report --help", tmp_path)


@pytest.mark.parametrize("variances", ["equal", "unequal"])
def test_two_groups_among_three(group_test, variances):
    test = group_test(
        "strain", where={"strain": ["A", "B"]}, measure="clustering", variances=variances
    )
    assert test.summary.index.tolist() == ["clustering"]
    assert test.summary.loc["clustering", "subjects"] == 8
    assert has(test.summary, INTERVAL)
    assert has(test.nodes, f"{INTERVAL} subjects_A subjects_B")


def test_three_groups(group_test):
    test = group_test("strain", covariates=["sex", "mean_weight"])
    assert has(test.summary, OMNIBUS)
    assert has(test.nodes, f"{OMNIBUS} p_fdr p_fwe")
    assert has(test.pairs, f"coefficient contrast {INTERVAL} p_fwe")
    assert test.pairs["contrast"].tolist()[:3] == ["B - A", "C - A", "C - B"]
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(test)).pairs, test.pairs)


def test_interactions_and_kinds_of_column(group_test):
    assert has(group_test("strain:sex").summary, OMNIBUS)
    assert has(group_test("group:time", paired="pair").summary, INTERVAL)
    assert has(group_test("site", categorical="site").summary, OMNIBUS)
    assert has(group_test("dose", numeric="dose").summary, INTERVAL)


def test_robustness(mice):
    check = wclust.robustness(
        graphs=str(mice / "m*.npy"), design=mice / "design.csv", effect="group", weight="weight",
        methods="continuous", modes="total", max_weight="shared", densities=[0.6, 0.8],
        ties="keep", null="degrees", samples=2, labels=list("abcdefgh"), dataset=None,
        covariates=["sex", "site", "dose"], categorical="site", numeric="dose", paired=None,
        blocks="sex", where={"strain": ["A", "B", "C"]}, measure="clustering",
        subject_column="mouse", variances="equal", permutations=19, seed=1, threads=1,
    )  # fmt: skip
    assert has(check, f"{ROBUSTNESS} t")
    settings = check.groupby("choice")["setting"].agg(set)
    assert settings["none"] == {"as tested"}
    assert settings["scale"] >= {"own", "shared", "mean"}
    assert settings["definition"] >= {"continuous", "zhang", "onnela", "barrat", "binary"}
    assert settings["variances"] >= {"equal", "unequal"}
    assert len(settings["density"]) == 2


def test_curves_of_pairs(mice):
    ax = pytest.importorskip("matplotlib.figure").Figure().subplots()
    design = DESIGN.rename(columns={"mouse": "subject"})
    table = wclust.cohort(str(mice / "m*.npy"))
    assert wclust.plot.curves(table, design, "time", name="clustering", paired="pair", ax=ax) is ax


def test_the_study_command(mice):
    design = "--design design.csv --subject-column mouse --permutations 19 --effect strain"
    command(f"study m*.npy {design} --zeros drop --variances unequal -o all", mice)
    command(f"study --from all {design} --where strain=A,B --measure clustering -o two", mice)
    assert has(pd.read_csv(mice / "all/test_pairs.csv"), f"coefficient contrast {INTERVAL} p_fwe")
    assert has(pd.read_csv(mice / "all/robustness.csv"), f"{ROBUSTNESS} F")
    assert has(pd.read_csv(mice / "two/robustness.csv"), f"{ROBUSTNESS} t")
    assert pd.read_csv(mice / "two/test_network.csv")["subjects"].tolist() == [8]
    record = json.loads((mice / "all/record.json").read_text(encoding="utf-8"))
    assert record["format_version"] >= 2
    assert {"outputs", "checks", "warnings"} <= set(record)


def test_a_dask_frame():
    frame = pytest.importorskip("dask.dataframe").from_pandas(PAW, npartitions=2)
    options = {"directed": False, "memory": "100MB"}
    assert wclust.table(frame, **options)["clustering"].tolist() == near(CONTINUOUS)
    for function in (wclust.clustering, wclust.closure, wclust.triangles, wclust.triplets):
        assert function(frame, **options).to_dict() == near(function(PAW))
    for function in (wclust.average_clustering, wclust.average_closure, wclust.global_clustering):
        assert function(frame, **options) == near(function(PAW))


def test_a_folder_of_parquet_files(tmp_path):
    pytest.importorskip("pyarrow")
    pytest.importorskip("dask.dataframe").from_pandas(PAW, 2).to_parquet(tmp_path / "edges")
    printed = command("compute edges --undirected --memory 100MB", tmp_path)
    assert pd.read_csv(io.StringIO(printed))["clustering"].tolist() == near(CONTINUOUS)
    assert "--scheduler" in command("compute --help", tmp_path)
