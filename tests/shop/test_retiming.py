import random
from dataclasses import replace
from itertools import product

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Stage
from tests.plans import night_result, oven_result, random_results


def lines_of(plan):
    return [(op.machine, op.job, op.mode) for op in sorted(plan, key=lambda op: (op.machine, op.start))]


def test_what_follows_a_moved_operation_is_put_off_and_planned_waits_stay():
    shop = oven_result().instance
    edited = [("Rye", "Oven", 20), ("Spelt", "Oven", 40), ("Tart", "Oven", 180)]
    assert [op.start for op in hfsp.retime(shop, edited).operations] == [20, 50, 180]
    assert [op.start for op in hfsp.retime(shop, edited, compact=True).operations] == [0, 30, 80]


def test_pins_and_downtime_hold():
    shop = night_result().instance
    shop = replace(shop, jobs=[replace(job, deadline=None) for job in shop.jobs])
    plan = hfsp.retime(shop, [("A", "Press", 70), ("B", "Press", 610)])
    assert plan.operations == (("A", "Press", 40, 430), ("B", "Press", 660, 900))


def test_a_feasible_plan_keeps_its_times_and_a_shaken_one_its_order():
    rng, mended = random.Random(1), 0
    results = list(random_results(range(120)))
    for result in results:
        shop, plan = result.instance, result.points[0].operations
        assert sorted(hfsp.retime(shop, plan).operations) == sorted(plan)
        shaken = [op._replace(start=op.start + rng.choice([0, 0, 0, 1, 2.5])) for op in plan]
        try:
            found = hfsp.retime(shop, shaken, compact=rng.random() < 0.5)
        except hfsp.NoScheduleError:
            continue
        mended += 1
        assert hfsp.check(shop, found) and lines_of(found.operations) == lines_of(shaken)
    assert mended > len(results) / 2 > 20


def test_without_crews_and_power_limit_a_compact_plan_is_nowhere_later():
    for result in random_results(range(120)):
        shop, plan = result.instance, result.points[0].operations
        if not shop.crews and shop.power_limit is None:
            starts = {op[:2]: op.start for op in plan}
            assert all(op.start <= starts[op[:2]] for op in hfsp.retime(shop, plan, compact=True).operations)


def two_stages(**second):
    jobs = [Job(name, {"M": Processing(2), "N": Processing(5)}) for name in "AB"]
    return Instance([Stage("S", [Machine("M")]), Stage("T", [Machine("N")], **second)], jobs)


def test_a_job_that_may_not_wait_starts_later_in_the_stage_before():
    plan = [(job, machine, "AB".index(job)) for job, machine in product("AB", "MN")]
    assert [op.start for op in hfsp.retime(two_stages(max_wait=0), plan).operations] == [0, 2, 5, 7]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([("A", "M", 0), ("B", "M", 1), ("B", "N", 2), ("A", "N", 3)], "keep waiting for one another"),
        ([("A", "M", 0), ("B", "M", 1), ("B", "N", 2)], "other times cannot mend this: A has no operation"),
    ],
)
def test_an_order_that_no_times_mend_is_refused(plan, message):
    with pytest.raises(hfsp.NoScheduleError, match=message):
        hfsp.retime(two_stages(max_wait=0), plan)


def test_a_missed_deadline_is_named():
    with pytest.raises(hfsp.NoScheduleError, match=r"found no times .* ends after its deadline"):
        hfsp.retime(night_result().instance, [("A", "Press", 40), ("B", "Press", 610)])
