"""Plans that give numbers for jobs and machines."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import hfsp
from hfsp import InputError, Instance, Job, Machine, Processing, Stage
from hfsp.shop.instance import Shifts

ROWS = [(1, 1, 1, 0, 4, 4), (1, 2, 2, 4, 6, 10), (2, 1, 1, 4, 9, 13), (2, 2, 2, 13, 2, 15)]


def shop_of(stages, jobs):
    return Instance(
        [Stage(f"Step {n}", [Machine(name) for name in names]) for n, names in enumerate(stages, 1)],
        [Job(name, {m: Processing(time) for m, time in times.items()}) for name, times in jobs.items()],
    )


@pytest.mark.parametrize("less", [(0, 0, 0), (1, 1, 1), (0, 0, 1), (1, 0, 0)])
@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_plan_for_a_benchmark_file_is_checked_as_meant(cli, less, suffix):
    Path("two.fjs").write_text("2 2\n2 1 1 4 1 2 6\n2 1 1 9 1 2 2\n")
    rows = [[value - by for value, by in zip(row, (*less, 0, 0, 0), strict=True)] for row in ROWS]
    header = ["job", "operation", "machine", "start", "duration", "end"]
    Path("plan.csv").write_text("\n".join(",".join(map(str, row)) for row in [header, *rows]))
    Path("plan.json").write_text(json.dumps([dict(zip(header, row, strict=True)) for row in rows]))
    ended = cli("check", "two.fjs", f"plan.{suffix}")
    assert ended.status == 0 and "feasible. Makespan 15" in ended.out
    assert ended.err.count("note:") == 1 and f"jobs counted from {1 - less[0]}" in ended.err


@pytest.mark.parametrize("first", [0, 1])
def test_machines_may_be_numbered_anew_in_each_stage(first, caplog):
    shop = shop_of([["saw", "laser"], ["oven", "kiln"]], {"a": {"laser": 2, "kiln": 4}, "b": {"oven": 3}})
    rows = [("a", 0, 1, 0), ("a", 1, 1, 2), ("b", 0, 0, 0)]  # b's first operation is in the second stage
    plan = [{"job": j, "stage": s + first, "machine": m + first, "start": t} for j, s, m, t in rows]
    assert hfsp.read_plan(plan, shop) == (("a", "laser", 0, 2), ("a", "kiln", 2, 6), ("b", "oven", 0, 3))
    assert f"counted from {first} in each stage" in caplog.text


def test_the_numbers_in_the_names_count_where_the_times_say_so():
    shop = shop_of([["M2"], ["M1"]], {"J7": {"M2": 3, "M1": 5}})
    assert hfsp.check(shop, [(7, 2, 0, 3), (7, 1, 3, 8)]).makespan == 8
    assert hfsp.check(shop, [(1, 1, 0, 3), (1, 2, 3, 8)]).makespan == 8


def test_two_readings_are_both_named_and_neither_is_taken():
    shop = shop_of([["left", "middle", "right"]], {"a": dict.fromkeys(["left", "middle", "right"], 4)})
    with pytest.raises(InputError, match=r"2 ways.*machine 1 is 'left'.*or.*machine 1 is 'middle'"):
        hfsp.check(shop, [("a", 1, 0, 4)])


def test_feasibility_does_not_choose_the_reading():
    shop = shop_of([["M2"], ["M1"]], {"a": {"M2": 3, "M1": 3}})
    with pytest.raises(InputError, match="2 ways"):
        hfsp.check(shop, [("a", 1, 0, 3), ("a", 2, 3, 6)])


def test_a_faulty_plan_is_faulted_in_the_names_of_the_shop():
    shop = shop_of([["saw"]], {"a": {"saw": 4}, "b": {"saw": 5}})
    assert "wrong length" in hfsp.check(shop, [(1, 1, 0, 4), (2, 1, 4, 7)]).violations[0]
    assert "no job '1'" in hfsp.check(shop, [(1, 1, 0, 4), (9, 1, 4, 9)]).violations[0]


def test_names_that_are_numbers_stay_names(caplog):
    shop = shop_of([["1"]], {"3": {"1": 4}, "1": {"1": 5}, "5": {"1": 6}})
    assert hfsp.check(shop, [(1, 1, 0, 5), (3, 1, 5, 9), (5, 1, 9, 15)])
    assert "no job '2'" in hfsp.check(shop, [(1, 1, 0), (3, 1, 5), (2, 1, 9)]).violations[0]
    assert not caplog.text


def test_an_end_that_is_left_out_allows_for_breaks():
    shop = shop_of([["saw"]], {"a": {"saw": 7}})
    saw = Machine("saw", shifts=Shifts([(0, 3)], 100))
    shop = replace(shop, stages=[Stage("Sawing", [saw])])
    assert hfsp.check(shop, [("a", "saw", 1)]).makespan == 202
