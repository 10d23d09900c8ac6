"""A campaign's runs on a Dask cluster."""

import csv
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hfsp
from tests.campaigns import shaft_on, untimed
from tests.shops import demo_shop

CAMPAIGN = {"instances": ["j15c5a1", "j15c5a2"], "methods": ["nsga2", "nsga2:variant=1"], "threads": 1}


def test_a_killed_worker_loses_no_run_and_the_tables_equal_the_local_ones(dask):
    local = hfsp.bench(**CAMPAIGN, seeds=2, generations=20)
    with ThreadPoolExecutor() as pool:
        killing = pool.submit(dask.kill_a_worker)
        spread = hfsp.bench(**CAMPAIGN, seeds=2, generations=20, scheduler=dask.client)
        killing.result()
    assert len(spread["runs"]) == 8
    assert untimed(spread) == untimed(local)


def test_a_solver_from_the_current_folder_travels_to_the_workers(dask, cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    hfsp.write_instance(demo_shop(), "demo.json")
    plan = [tuple(operation) for operation in shaft_on("T2")]
    Path("traveller.py").write_text(f"def solve(shop, seed):\n    return [{plan}] * (1 // seed)\n")
    ended = cli("bench", "demo.json", "-m", "traveller:solve", "--seeds", 2, "--scheduler", dask.address)
    assert ended.status == 1
    assert "seed 0 failed: ZeroDivisionError" in ended.err
    (run,) = csv.DictReader(Path("bench-results/runs.csv").read_text("utf-8-sig").splitlines())
    assert (run["seed"], run["least_makespan"]) == ("1", "23")


def test_the_overhead_is_measured_on_all_workers(dask, cli):
    arguments = "--time-limit", 0.1, "--seeds", 1, "--scheduler", dask.address
    assert cli("bench", "-e", "dask-overhead", *arguments).status == 0
    rows = csv.DictReader(
        Path("bench-results/dask-overhead/measured.csv").read_text("utf-8-sig").splitlines()
    )
    assert [(row["place"], row["runs"]) for row in rows] == [("this process", "1"), ("Dask", "2")]


def test_an_address_where_nothing_listens_gets_a_clear_error(cli, silent_address):
    ended = cli("bench", "j15c5a1", "--scheduler", silent_address)
    assert ended.status == 2
    assert f"no Dask scheduler answers at {silent_address}" in ended.err
