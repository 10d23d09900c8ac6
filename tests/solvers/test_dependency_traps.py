"""Coarse clocks, coarse floats and the threads of HiGHS."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import highspy
import pytest

import hfsp
from hfsp.models.highs_threads import run_on_one_thread
from hfsp.shop.numbers import plain, plain_bound
from tests.shops import DATA

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("tick", [0.0156, 0.25])
@pytest.mark.parametrize("method", ["auto", "memetic", "nsga2", "cpsat", "milp"])
def test_a_coarse_clock_breaks_no_method(monkeypatch, method, tick):
    fine = time.perf_counter
    monkeypatch.setattr(time, "perf_counter", lambda: fine() // tick * tick)
    result = hfsp.solve(hfsp.generate(6, 3), method, time_limit=0.3, threads=1)
    assert hfsp.check(result.instance, result.points[0].operations)


def test_no_source_reads_a_clock_that_is_coarse_on_windows():
    folders = "hfsp", "models", "solvers", "validation"
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    coarse = re.compile(r"\b(monotonic|time\.time)\(")
    assert sources and not [path for path in sources if coarse.search(path.read_text(encoding="utf-8"))]


def test_a_saved_bound_is_not_above_the_saved_point(tmp_path):
    hfsp.write_result(hfsp.solve(hfsp.read(DATA / "large-energy.json"), "cpsat"), tmp_path / "result.json")
    saved = json.loads((tmp_path / "result.json").read_text(), parse_float=Fraction)
    assert 0 <= saved["points"][0]["energy"] - saved["lower_bound"][0]["energy"] < Fraction(1, 10**4)
    assert hfsp.read_result(tmp_path / "result.json").complete


def test_bounds_are_rounded_down_only_where_it_shows():
    for power in range(10, 19):
        for sevenths in range(1, 7):
            value = 10**power + Fraction(sevenths, 7)
            assert Fraction(str(plain_bound(value))) <= value + Fraction(1, 10**7)
    assert all(plain_bound(Fraction(n, 60)) == plain(Fraction(n, 60)) for n in range(200))


def tiny_program():
    highs = highspy.Highs()
    highs.silent()
    highs.addVariable(lb=3, obj=1)
    return highs


@pytest.mark.parametrize("users_threads", [None, 3])
def test_highs_gets_one_thread_and_still_solves_after_a_users_own_run(users_threads):
    def solved():
        highspy.Highs.resetGlobalScheduler(True)
        if users_threads:
            own = tiny_program()
            own.setOptionValue("threads", users_threads)
            own.run()
        run_on_one_thread(highs := tiny_program())
        highspy.Highs.resetGlobalScheduler(True)
        return highs.getObjectiveValue(), highs.getOptions().threads

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(solved).result() == (3, 0 if users_threads else 1)
