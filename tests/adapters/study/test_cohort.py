"""`cohort` on several kinds of input, on the standard executors, and memory-mapped files."""

import multiprocessing
import pickle
import re
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
from hosts import PAW, assert_close, build, random_edges
from wclust import InputError, InputWarning
from wclust._cli import main
from wclust._io.text.pandas_parser import exact_float_options
from wclust_core._model.options import resolve_options
from wclust_core._routes import choice
from wclust_core._runtime import executors
from workloads import BLOCK_METHODS, WORKLOADS, assert_identical, wide_matrix

STACK = np.stack([build("numpy", random_edges(9, 0.6, False, seed), size=9) for seed in range(4)])


def test_a_stack_gives_each_subjects_table():
    result = wclust.cohort(STACK, methods=["zhang", "barrat"])
    expected = pd.concat(
        [wclust.table(matrix, methods=["zhang", "barrat"]) for matrix in STACK],
        keys=range(4),
        names=["subject"],
    )
    pd.testing.assert_frame_equal(result, expected.reset_index())


def test_graphs_and_files_share_one_scale(host, tmp_path):
    (tmp_path / "b.csv").write_text("x,y,16\ny,z,4\nz,x,1\n")
    subjects = {("a", 1): build(host, PAW), "b": tmp_path / "b.csv"}
    result = wclust.cohort(subjects, methods="zhang", max_weight="shared")
    assert result["subject"].tolist() == [("a", 1)] * 4 + ["b"] * 3
    assert result["node"].tolist() == [0, 1, 2, 3, "x", "y", "z"]
    assert_close(result["clustering_zhang"], [1 / 11, 0.25, 0.5, 0, 0.25, 1 / 16, 1])


def test_an_error_names_the_first_bad_subject(tmp_path):
    with pytest.raises(InputError, match=r"Subject 's2': Edge \(0, 1\)"):
        wclust.cohort({"s1": STACK[0], "s2": -np.ones((3, 3)), "s3": np.ones(3)})
    with pytest.raises(FileNotFoundError, match=r"Subject '.*absent'"):
        wclust.cohort([STACK[0], tmp_path / "absent"])
    with pytest.raises(TypeError, match="Subject 1: Cannot use"):
        wclust.cohort([STACK[0], None])


def test_an_empty_cohort_is_allowed_and_a_single_graph_is_refused():
    assert list(wclust.cohort([])) == ["subject", "node", "clustering", "closure"]
    with pytest.raises(InputError, match="moveaxis"):
        wclust.cohort(STACK.T)
    for single in (nx.path_graph(3), "file.csv"):
        with pytest.raises(TypeError, match="use table"):
            wclust.cohort(single)


SQUARE_OF_NUMBERS = "1,2,3\n2,3,1\n3,1,2\n"
UNMATCHED_LABELS = ",a,b,c\nx,0,1,2\ny,1,0,3\nz,2,3,0\n"
ANN_AND_ANN = "source,target,weight\nAnn,b,1\nann,c,2\nb,c,1\n"
AMBIGUOUS_COMMA = 'source,target,weight\na,b,"1,250"\nb,c,1\n'


def advice_for(subject):
    """Return the keyword and the value that `cohort` first advises for `wclust.read`."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        with pytest.raises((InputError, InputWarning)) as caught:
            wclust.cohort([subject])
    message = str(caught.value)
    assert not re.search(r"`(layout|labels|decimal)\b", message)
    return re.search(r'`wclust\.read\(\.\.\., (\w+)="(.*?)"\)`', message).groups()


@pytest.mark.filterwarnings("error::wclust.InputWarning")
@pytest.mark.parametrize(
    ("text", "keyword", "nodes"),
    [
        (SQUARE_OF_NUMBERS, "layout", ["1", "2", "3"]),
        (UNMATCHED_LABELS, "labels", ["x", "y", "z"]),
        (ANN_AND_ANN, "labels", ["ann", "b", "c"]),
        (AMBIGUOUS_COMMA, "decimal", ["a", "b", "c"]),
    ],
)
def test_advice_on_an_ambiguous_file_can_be_followed(tmp_path, capsys, text, keyword, nodes):
    path = tmp_path / "ambiguous.csv"
    path.write_text(text)
    advised, value = advice_for(path)
    assert advised == keyword
    assert wclust.cohort([wclust.read(path, **{keyword: value})])["node"].tolist() == nodes

    main(["compute", str(path), str(path)])
    assert f"--{keyword} {value}" in capsys.readouterr().err
    assert main(["compute", str(path), str(path), f"--{keyword}", value]) == 0


@pytest.mark.filterwarnings("error::wclust.InputWarning")
def test_advice_on_an_ambiguous_frame_can_be_followed():
    edges = pd.DataFrame({"source": ["Ann", "ann", "b"], "target": ["b", "c", "c"], "weight": 1})
    keyword, value = advice_for(edges)
    table = wclust.cohort([wclust.read(edges, **{keyword: value})])
    assert table["node"].tolist() == ["ann", "b", "c"]


def test_advice_keeps_the_keyword_that_cohort_accepts(tmp_path):
    np.savez(tmp_path / "two.npz", first=STACK, second=STACK[:2])
    with pytest.raises(InputError, match="with `dataset`"):
        wclust.cohort(tmp_path / "two.npz")
    assert wclust.cohort(tmp_path / "two.npz", dataset="second")["subject"].nunique() == 2


def test_the_edges_of_a_cohort_on_a_shared_scale(tmp_path):
    stack = STACK * np.arange(1, 5)[:, None, None]
    np.save(tmp_path / "stack.npy", stack)
    flags = ["--edges", "--max-weight", "shared", "--threads", "2", "-o", str(tmp_path / "out.csv")]
    assert main(["compute", str(tmp_path / "stack.npy"), *flags]) == 0
    result = pd.read_csv(tmp_path / "out.csv", **exact_float_options())
    for position, matrix in enumerate(stack):
        rows = result[result["subject"] == position].drop(columns="subject")
        assert_close(rows, wclust.edge_table(matrix, max_weight=stack.max()))


class CountingPool(ProcessPoolExecutor):
    largest_message = 0

    def submit(self, *arguments):
        self.largest_message = max(self.largest_message, len(pickle.dumps(arguments)))
        return super().submit(*arguments)


@pytest.fixture(scope="module")
def processes():
    with CountingPool(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("work", WORKLOADS)
def test_results_do_not_depend_on_the_executor(processes, work):
    expected = WORKLOADS[work](threads=1)
    with ThreadPoolExecutor(3) as threads:
        for options in ({"threads": 4}, {"executor": threads}, {"executor": processes}):
            assert_identical(WORKLOADS[work](**options), expected)


def test_views_go_to_a_process_pool(processes):
    graph = nx.les_miserables_graph()
    views = [
        graph.edge_subgraph(list(graph.edges)[::2]),
        graph.subgraph(list(graph)[30:5:-1]),
        nx.subgraph_view(graph, filter_edge=lambda u, v: len(u + v) % 3),
        nx.MultiDiGraph(graph).reverse(copy=False),
        nx.restricted_view(graph, ["Valjean"], []),
    ]
    assert_identical(wclust.cohort(views, executor=processes), wclust.cohort(views))


def test_tasks_do_not_carry_the_graph_and_take_one_thread(processes):
    processes.largest_message = 0
    WORKLOADS["sparse shuffle"](executor=processes)
    assert 0 < processes.largest_message < 1000
    on_processes = resolve_options({"executor": processes, "threads": 8})
    assert executors.task_settings(on_processes, 2).threads == 1
    assert executors.task_settings(resolve_options({"threads": 8}), 3).threads == 2


def memory_map(matrix, folder, mode="r"):
    np.save(folder / "matrix.npy", matrix)
    return np.load(folder / "matrix.npy", mmap_mode=mode)


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, np.float32])
@pytest.mark.parametrize(
    ("directed", "options"), [(False, {}), (True, {}), (True, {"directed": False})]
)
def test_a_mapped_file_gives_the_same_values_in_blocks(tmp_path, layout, directed, options):
    matrix = layout(wide_matrix(120, directed, orders=30 if layout is np.float32 else 100))
    arguments = {"methods": BLOCK_METHODS, "modes": "all", **options}
    on_disk = memory_map(matrix, tmp_path)
    assert (
        len(choice.prepare_route(on_disk, [], resolve_options({"memory": "1MB"})).tiles.ranges) > 1
    )
    assert_close(
        wclust.table(on_disk, memory="1MB", **arguments), wclust.table(matrix, **arguments)
    )


@pytest.mark.filterwarnings("ignore:The matrix is nearly symmetric")
def test_a_mapped_file_is_validated_and_keeps_changes_made_in_memory(tmp_path):
    on_disk = memory_map(np.ones((120, 120)), tmp_path, mode="c")
    on_disk[100, 7] = -1
    with pytest.raises(InputError, match=r"Edge \(100, 7\) has weight -1"):
        wclust.clustering(on_disk, memory="1MB")
    assert on_disk[100, 7] == -1
    with pytest.raises(InputError, match="'miyajima' is no matrix product"):
        wclust.clustering(on_disk, method="miyajima", negative="drop", memory="1MB")
    assert wclust.clustering(on_disk, 0, method="miyajima", negative="absolute") == pytest.approx(1)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_the_command_line_keeps_to_a_memory_budget(tmp_path):
    """The matrix takes 128 MB, four times the budget."""
    np.save(tmp_path / "large.npy", np.ones((4000, 4000)))
    np.save(tmp_path / "small.npy", np.ones((200, 200)))
    code = """
import re
from wclust._cli import main
for name, budget in (("small.npy", "1MB"), ("large.npy", "32MB")):
    main(["compute", name, "--memory", budget, "-o", "out.csv"])
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
    before, after = map(
        int, subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split()
    )
    assert (after - before) * 1024 < 32e6
    assert_close(pd.read_csv(tmp_path / "out.csv")[["clustering", "closure"]], 1)
