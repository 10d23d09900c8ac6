"""A real Dask scheduler with two worker processes. Every listener is on loopback."""

import logging
import socket
import time

import psutil
import pytest
from distributed import Client, LocalCluster


class Dask:
    """Give `address` to a command, or `client` to the library."""

    def __init__(self, client):
        self.client, self.address = client, client.scheduler.address

    def wait_for_two_workers(self):
        self.client.wait_for_workers(2, timeout=60)

    def kill_a_worker(self):
        """Wait until a worker has a task, and kill it. A new one takes its place. Call this from a thread."""
        processes = self.client.run(lambda: psutil.Process().pid)
        for _ in range(6000):
            if busy := [worker for worker, tasks in self.client.processing().items() if tasks]:
                psutil.Process(processes[busy[0]]).kill()
                return
            time.sleep(0.01)
        raise TimeoutError("no worker got a task")


@pytest.fixture(scope="module")  # while it runs, Dask silences the log that other tests read
def _running_dask():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield Dask(client)


@pytest.fixture
def dask(_running_dask):
    _running_dask.wait_for_two_workers()
    return _running_dask


@pytest.fixture
def silent_address():
    """An address on loopback that is ours, and where nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
