"""Dask clusters on loopback, and a way to kill one of their workers."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


@contextmanager
def start_client(n_workers=2, **settings):
    with (
        # By default, 15 s after a kill the cluster closes that worker for good if it is absent,
        # as it is while it restarts from a later test's kill.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        distributed.LocalCluster(
            n_workers=n_workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **settings,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


class Killer(distributed.WorkerPlugin):
    """Kills the first worker to start its nth task of some name, and leaves a file to show it."""

    def __init__(self, marker, nth, task_name=""):
        self.marker = marker
        self.tasks_left = nth
        self.task_name = task_name

    def transition(self, key, start, finish, **details):
        if finish == "executing" and self.task_name in str(key):
            self.tasks_left -= 1
        if self.tasks_left == 0:
            try:
                Path(self.marker).touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


@contextmanager
def kill_a_worker(client, folder, nth, task_name=""):
    """Kill one of two workers during the block, and check that it happened."""
    marker = folder / "killed"
    client.wait_for_workers(2)
    client.register_plugin(Killer(str(marker), nth, task_name), name="killer")
    yield
    client.wait_for_workers(2)
    client.unregister_worker_plugin("killer")
    assert marker.exists()
