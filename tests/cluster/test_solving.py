"""One shop on a cluster: ranges of ε, and islands."""

import threading

import pytest

import hfsp
from hfsp.shop.front import covers
from tests.shops import DATA

SMALL = hfsp.read(DATA / "exact" / "j6c3.json")


def tasks_run(dask):
    return sum(dask.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize("kill", [False, True])
def test_a_distributed_exact_front_equals_the_local_one_even_if_a_worker_dies(dask, kill):
    killer = threading.Thread(target=dask.kill_a_worker if kill else None)
    workers = set(dask.client.nthreads())
    killer.start()
    result = hfsp.solve(SMALL, "cpsat", scheduler=dask.address)
    killer.join()
    assert result.complete
    assert result.front == hfsp.solve(SMALL, "cpsat").front
    assert tasks_run(dask) > 5
    assert (set(dask.client.nthreads()) != workers) == kill


def test_islands_give_the_same_front_again_even_if_a_worker_dies(dask):
    shop = hfsp.read("j15c5a1")
    whole = hfsp.solve(shop, "memetic", generations=4, scheduler=dask.client)
    assert whole.evaluations > 100_000
    assert all(
        any(covers(new, old) for new in whole.front) for old in hfsp.solve(shop, "nsga2", generations=1).front
    )
    killer = threading.Thread(target=dask.kill_a_worker)
    killer.start()
    broken = hfsp.solve(shop, "memetic", generations=4, scheduler=dask.client)
    killer.join()
    assert broken.points == whole.points


def test_an_address_where_nothing_listens_is_reported(cli, silent_address):
    status, _, err = cli("solve", "j15c5a1", "--scheduler", silent_address)
    assert status == 2
    assert f"no Dask scheduler answers at {silent_address}" in err
