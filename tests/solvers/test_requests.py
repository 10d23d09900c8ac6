"""Objectives, horizons, deadlines and budgets as arguments; and what is said when they cannot be met."""

import time
from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, NoScheduleError, Operation, Processing, Setup, Stage, api
from hfsp.shop.scaling import scale
from hfsp.solvers.methods.phases import new_run
from hfsp.solvers.run import supervisor
from hfsp.solvers.run.outcome import result_of
from hfsp.solvers.run.settings import METHODS, Settings
from hfsp.solvers.run.shortfall import due_dates_in_words
from hfsp.solvers.starts.dispatch import first_schedules
from hfsp.solvers.starts.warm_start import start_from
from tests.shops import demo_shop

QUICK = "--method", "nsga2", "--time-limit", 0


def due_at(due, **fields):
    """The demo shop ends at 23 or, with less energy, at 26."""
    shop = demo_shop()
    return replace(shop, jobs=[replace(shop.jobs[0], due=due)], **fields)


def unsearched(shop, **options):
    return hfsp.solve(shop, "nsga2", time_limit=0, **options)


def crowded(**machine):
    """Only B, A, C keeps the deadlines, and no dispatching rule finds that."""
    jobs = [
        Job(name, {"M": Processing(4)}, release, deadline=deadline)
        for name, release, deadline in (("A", 4, 8), ("B", 0, 9), ("C", 0, 12))
    ]
    return Instance([Stage("S", [Machine("M", **machine)])], jobs, time_unit="min")


def test_the_result_holds_the_objectives_and_the_horizon(cli):
    hfsp.write_instance(due_at(24, time_unit="h", start="2027-01-04"), "shop.json")
    asked = "--objectives", "tardiness,energy", "--horizon", "2027-01-05"
    status, out, _ = cli("solve", "shop.json", *asked, *QUICK, "--out", "result.json")
    result = hfsp.read_result("result.json")
    assert (status, result.instance.axes, result.instance.horizon) == (0, ("tardiness", "energy"), 48)
    assert result.front == [(0, 151), (2, 142)] and out.endswith("In plan 1 no job is late.\n")


def test_missed_due_dates_name_the_option_that_helps(cli, caplog):
    unsearched(due_at(24))
    assert "due dates of 0 to 1 of 1 job. To plan for due dates, use objectives=" in caplog.text
    hfsp.write_instance(due_at(20), "shop.json")
    _, out, err = cli("solve", "shop.json", *QUICK)
    assert out.endswith("use --objectives tardiness,energy.\n") and "--objectives" not in err


def test_lateness_is_called_impossible_only_with_a_bound():
    result = unsearched(due_at(20), objectives="tardiness")
    assert due_dates_in_words(replace(result, lower_bound=((0, 0),))).startswith(
        "No plan of this result meets"
    )
    assert due_dates_in_words(replace(result, lower_bound=((3, 0),))).startswith("It is impossible")
    assert due_dates_in_words(unsearched(due_at(30))) == "No job is late in any plan."
    assert due_dates_in_words(unsearched(demo_shop())) == ""


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_a_deadline_and_a_budget(method):
    def front(**request):
        return hfsp.solve(demo_shop(), method, time_limit=0, threads=1, **request).front

    assert front(deadline=25) == front(energy_budget=151) == [(23, 151)]
    assert front(deadline=26) == front(energy_budget=150) == [(26, 142)]
    with pytest.raises(NoScheduleError, match="no schedule ends by 22, as Shaft needs at least 23"):
        front(deadline=22)


def test_a_limit_that_the_search_missed_is_not_called_impossible():
    shop = hfsp.read("j20c5a6")
    result = unsearched(shop)
    for request in ({"deadline": result.front[0][0] - 1}, {"energy_budget": result.front[-1][1] - 1}):
        with pytest.raises(NoScheduleError, match=r"none found in this time: .* may still exist; the"):
            unsearched(shop, **request)


def test_with_tardiness_a_deadline_is_a_horizon():
    result = unsearched(due_at(24), objectives="tardiness", deadline=25)
    assert result.instance.horizon == 25 and result.front == [(0, 151)]
    assert unsearched(due_at(24, horizon=24), objectives="tardiness", deadline=99).instance.horizon == 24


def test_without_a_proof_the_best_attempt_is_described():
    with pytest.raises(NoScheduleError, match="none found in this time") as raised:
        unsearched(crowded())
    assert "In the best attempt, A misses its deadline by 4 min." in str(raised.value)
    assert "impossible" not in str(raised.value)


def test_an_attempt_with_a_forbidden_changeover_names_it():
    shop = crowded(setups=[Setup("A", "B", None), Setup("B", "A", None)])
    with pytest.raises(NoScheduleError, match="needs a forbidden changeover on M"):
        unsearched(replace(shop, jobs=[Job(name, {"M": Processing(4)}) for name in "AB"]))


def test_nothing_is_saved_before_there_is_a_schedule(monkeypatch):
    def search(run, cluster):
        while run.remaining():
            time.sleep(0.01)

    def report(_):
        calls.append(None)
        if len(calls) == 3:
            raise KeyboardInterrupt

    calls = []
    monkeypatch.setattr(api, "search", search)
    monkeypatch.setattr(supervisor, "CHECKPOINT_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        hfsp.solve(crowded(), "nsga2", progress=report, checkpoint=pytest.fail)


def warmed(shop, start):
    run = new_run(scale(shop), Settings(method="nsga2"))
    start_from(run, start, "old.json")
    return run


def test_a_warm_start_gives_a_schedule_where_dispatching_finds_none():
    plan = [Operation(job, "M", 4 * n, 4 * n + 4) for n, job in enumerate("BAC")]
    assert warmed(crowded(), plan).pairs == [(12, 0)]


def test_a_warm_start_that_misses_a_deadline_is_an_attempt():
    run = warmed(crowded(), [Operation(job, "M", 4 * n, 4 * n + 4) for n, job in enumerate("BCA")])
    assert not run.solutions and not run.seeds and run.attempt.overrun
    assert "1 schedule not repaired, and so only a starting point" in run.notices[0]


def test_a_warm_start_is_moved_out_of_new_downtime():
    old = hfsp.solve(demo_shop(), "cpsat", threads=1)
    stages = [
        replace(s, machines=[replace(m, downtime=[(5, 9)]) for m in s.machines]) for s in old.instance.stages
    ]
    run = warmed(replace(old.instance, stages=stages), old)
    assert "2 schedules repaired, and its proofs are dropped" in run.notices[0]
    assert result_of(run, "time limit").points[0].makespan == 27


@pytest.mark.parametrize("change", [{"objectives": ("tardiness", "energy")}, {"horizon": 99}])
def test_proofs_do_not_carry_over_to_other_objectives_or_another_horizon(change):
    old = hfsp.solve(due_at(20), "cpsat", threads=1)
    assert warmed(old.instance, old).complete
    run = warmed(replace(old.instance, **change), old)
    assert run.bound == [(0, 0)] and "still fit, and its proofs are dropped" in run.notices[0]


def test_once_time_is_up_the_first_schedule_that_fits_will_do():
    shop = scale(hfsp.generate(5, 2))
    assert [len(first_schedules(shop, lambda late=late: late)) for late in (False, True)] == [2, 1]
