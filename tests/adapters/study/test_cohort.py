"""Many graphs, standard executors, and mapped files."""

import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wclust
from hosts import PAW, assert_close, build, random_edges
from wclust import InputError
from wclust_core._model.options import resolve_options
from wclust_core._routes import choice
from wclust_core._runtime import executors
from workloads import BLOCK_METHODS, WORKLOADS, assert_identical, wide_matrix

STACK = np.stack([build("numpy", random_edges(9, 0.6, False, seed), size=9) for seed in range(4)])


def test_a_stack_gives_each_subjects_table():
    result = wclust.cohort(STACK, methods=["zhang", "barrat"])
    expected = pd.concat(
        [wclust.table(each, methods=["zhang", "barrat"]) for each in STACK],
        keys=range(4),
        names=["subject"],
    )
    pd.testing.assert_frame_equal(result, expected.reset_index())


def test_any_hosts_and_files_on_a_shared_scale(host, tmp_path):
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


def test_what_is_no_cohort():
    assert list(wclust.cohort([])) == ["subject", "node", "clustering", "closure"]
    with pytest.raises(InputError, match="moveaxis"):
        wclust.cohort(STACK.T)
    for single in (nx.path_graph(3), "file.csv"):
        with pytest.raises(TypeError, match="use table"):
            wclust.cohort(single)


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
    assert (
        executors.task_settings(resolve_options({"executor": processes, "threads": 8}), 2).threads
        == 1
    )
    assert executors.task_settings(resolve_options({"threads": 8}), 3).threads == 2


def mapped(matrix, folder, mode="r"):
    np.save(folder / "matrix.npy", matrix)
    return np.load(folder / "matrix.npy", mmap_mode=mode)


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, np.float32])
@pytest.mark.parametrize(
    ("directed", "options"), [(False, {}), (True, {}), (True, {"directed": False})]
)
def test_a_mapped_file_in_blocks(tmp_path, layout, directed, options):
    matrix = layout(wide_matrix(120, directed, orders=30 if layout is np.float32 else 100))
    asked = {"methods": BLOCK_METHODS, "modes": "all", **options}
    on_disk = mapped(matrix, tmp_path)
    assert (
        len(choice.prepare_route(on_disk, [], resolve_options({"memory": "1MB"})).tiles.ranges) > 1
    )
    assert_close(wclust.table(on_disk, memory="1MB", **asked), wclust.table(matrix, **asked))


@pytest.mark.filterwarnings("ignore:The matrix is nearly symmetric")
def test_a_mapped_file_passes_the_gate_and_keeps_private_changes(tmp_path):
    on_disk = mapped(np.ones((120, 120)), tmp_path, mode="c")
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
