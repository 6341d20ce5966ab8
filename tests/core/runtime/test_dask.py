"""A real Dask cluster of separate processes, on loopback."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pytest

import wclust
from clusters import Killer, kill_a_worker, start_client
from hosts import assert_close
from workloads import BLOCK_METHODS, WORKLOADS, assert_identical, wide_matrix

da = pytest.importorskip("dask.array")
distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with start_client() as client:
        yield client


@pytest.mark.parametrize("work", WORKLOADS)
def test_a_cluster_gives_the_values_of_one_machine(client, work):
    assert_identical(WORKLOADS[work](executor=client), WORKLOADS[work]())


@pytest.mark.parametrize("work", ["sparse shuffle", "cohort"])
def test_a_worker_is_killed_midway(client, tmp_path, work):
    with kill_a_worker(client, tmp_path, 2):
        assert_identical(WORKLOADS[work](executor=client), WORKLOADS[work]())


def test_an_adaptive_cluster_with_no_workers_starts_one():
    with start_client(n_workers=0) as client:
        client.cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=50)
        assert_identical(WORKLOADS["cohort"](executor=client), WORKLOADS["cohort"]())


def test_the_only_worker_is_killed_with_the_graph(tmp_path):
    with start_client(n_workers=1) as alone:
        alone.register_plugin(Killer(str(tmp_path / "killed"), 3))
        assert_identical(WORKLOADS["dense shuffle"](executor=alone), WORKLOADS["dense shuffle"]())
    assert (tmp_path / "killed").exists()


@pytest.mark.parametrize("directed", [False, True])
def test_a_dask_array(client, directed):
    matrix, options = wide_matrix(30, directed), {"methods": BLOCK_METHODS, "modes": "all"}
    array = da.from_array(matrix, chunks=(7, 30))
    assert_close(wclust.table(array, executor=client, **options), wclust.table(matrix, **options))


def test_a_dask_array_survives_a_killed_worker(client, tmp_path):
    matrix = wide_matrix(40, directed=True)
    with kill_a_worker(client, tmp_path, 40):
        table = wclust.table(da.from_array(matrix, chunks=10), executor=client)
    assert_close(table, wclust.table(matrix))


def test_a_dask_array_with_no_cluster_is_validated():
    matrix = wide_matrix(20, directed=False)
    array = da.from_array(matrix, chunks=6)
    assert_close(wclust.closure(array), wclust.closure(matrix))
    assert_close(wclust.cohort(da.stack([array, array]))["closure"][20:], wclust.closure(matrix))
    with pytest.raises(wclust.InputError, match=r"Edge \(0, \d+\) has weight -"):
        wclust.clustering(-array)
    with pytest.raises(wclust.InputError, match="miyajima"):
        wclust.clustering(array, method="miyajima")


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=get_context("spawn"))]
)
def test_a_dask_array_on_a_standard_executor(pool):
    matrix = wide_matrix(20, directed=True)
    with pool(1) as executor:
        values = wclust.table(da.from_array(matrix, chunks=6), executor=executor)
    assert_close(values, wclust.table(matrix))


def test_a_closed_client_gets_a_clear_error(client):
    closed = distributed.Client(client.scheduler.address, set_as_default=False)
    closed.close()
    with pytest.raises(RuntimeError, match="`executor` is closed"):
        WORKLOADS["dense shuffle"](executor=closed)
    with pytest.raises(RuntimeError, match="`executor` is closed"):
        wclust.clustering(da.ones((4, 4)), executor=closed)


class PeakHeld(distributed.WorkerPlugin):
    def setup(self, worker):
        self.worker, worker.peak_held = worker, 0

    def transition(self, *_, **__):
        self.worker.peak_held = max(self.worker.peak_held, self.worker.state.nbytes)


def test_no_worker_holds_the_matrix_whole(client):
    client.register_plugin(PeakHeld(), name="peak")
    array = da.random.default_rng(0).random((1200, 1200), chunks=150)
    values = wclust.clustering(array, executor=client, memory="7.2MB")
    peaks = client.run(lambda dask_worker: dask_worker.peak_held)
    client.unregister_worker_plugin("peak")
    assert 0 < max(peaks.values()) < array.nbytes / 2
    assert_close(values, wclust.clustering(np.asarray(array)))
