"""Replanning with rates, speeds and limits on flow."""

import random
from dataclasses import replace

import pytest

import hfsp
from hfsp import InputError, NoScheduleError, Operation, Pin, Processing
from hfsp.shop.instance import Crew
from hfsp.shop.objectives import pair_of
from hfsp.shop.result import checked_point
from tests.plans import priced_result, random_results
from tests.solvers.test_replanning import PLAN, line, pins, told

RESULT = priced_result()
SHOP, (FAST, CHEAP) = RESULT.instance, RESULT.points


def unsearched(shop, now, plan=PLAN, **options):
    return hfsp.replan(shop, plan, now, "memetic", time_limit=0, **options)


def changed(shop, stage, **fields):
    stages = [replace(own, **fields) if n == stage else own for n, own in enumerate(shop.stages)]
    return replace(shop, stages=stages)


def with_slow_drilling_of_a(shop, time):
    first, *others = shop.jobs
    return replace(
        shop, jobs=[replace(first, processing={**first.processing, "Drill": Processing(time)}), *others]
    )


def test_pins_keep_their_mode():
    result = unsearched(SHOP, 3, CHEAP)
    assert list(result.instance.pinned) == [Pin("A", "Oven", 2, "low")]
    assert all(Operation("A", "Oven", 2, 4, "low") in point.operations for point in result.points)
    with pytest.raises(InputError, match=r"the plan began A on Oven at 2, which .*'warm'"):
        unsearched(SHOP, 3, [op._replace(mode="warm") for op in CHEAP.operations])


def test_another_speed_is_a_move():
    slower = [op._replace(mode="low") if op.mode and op.job == "B" else op for op in FAST.operations]
    assert [move.kind for move in hfsp.moves(SHOP, FAST, slower)] == ["mode"]


def test_a_chosen_horizon_has_room_for_the_old_plan():
    late = [op._replace(start=op.start + 100, end=op.end + 100) for op in CHEAP.operations]
    result = unsearched(replace(SHOP, horizon=None), 1, late)
    assert result.instance.horizon >= 108 and told(result, "The old plan still fits")


def test_the_old_objectives_pass_on_where_the_shop_has_their_data():
    old = priced_result(objectives=("makespan", "carbon"))
    assert unsearched(SHOP, 1, old).instance.axes == ("makespan", "carbon")
    result = unsearched(replace(SHOP, carbon=None), 1, old)
    assert result.instance.axes == ("makespan", "cost") and told(result, "lacks the data")


def test_work_cannot_have_begun_on_a_blocked_machine():
    shop = with_slow_drilling_of_a(changed(line(), 0, blocking=True), 14)
    assert {("B", "Drill", 24), ("C", "Saw", 24)} < pins(unsearched(shop, 26))
    assert pins(unsearched(shop, 22)) == {("A", "Saw", 0), ("B", "Saw", 10), ("A", "Drill", 10)}


def test_work_cannot_have_begun_without_its_crew():
    shop = line(crews=[Crew("Hands", 1)])
    for n, stage in enumerate(shop.stages):
        shop = changed(shop, n, machines=[replace(stage.machines[0], crew="Hands")])
    assert pins(unsearched(shop, 16)) == {("A", "Saw", 0), ("A", "Drill", 10), ("B", "Saw", 15)}


def test_a_waiting_limit_that_is_broken_or_must_be_is_explained():
    shop = changed(line(), 1, max_wait=2)
    with pytest.raises(InputError, match=r"began before now breaks a limit: B on Drill .* cancel="):
        unsearched(with_slow_drilling_of_a(shop, 14), 26)
    with pytest.raises(NoScheduleError, match=r"B has begun and must start there by 22, .* before 76"):
        unsearched(shop, 16, down={"Drill": "1h"})
    assert unsearched(shop, 16, PLAN, down={"Drill": "1h"}, cancel="B").points


def test_a_job_on_its_way_to_a_broken_machine_without_a_buffer_is_named():
    shop = changed(changed(line(), 0, blocking=True), 1, transport_time=4)
    plan = [op._replace(start=op.start + 4, end=op.end + 4) if op.machine == "Drill" else op for op in PLAN]
    assert told(unsearched(shop, 12, plan), "The old plan still fits")
    with pytest.raises(NoScheduleError, match=r"A had left Saw by 10, .* cannot take it before 72"):
        unsearched(shop, 12, plan, down={"Drill": "1h"})


def test_a_begun_setup_is_given_up_where_its_job_could_not_go_on():
    shop = changed(line(), 1, max_wait=0)
    work = {"Saw": Processing(10, setup_time=4), "Drill": Processing(5)}
    shop = replace(shop, jobs=[replace(shop.jobs[0], processing=work)])
    result = unsearched(shop, 2, [("A", "Saw", 4), ("A", "Drill", 14)], down={"Drill": "1h"})
    assert told(result, "it is set up again: A on Saw") and result.points[0].makespan == 67


def test_with_nothing_changed_no_mix_of_rules_gives_a_worse_plan():
    results = [result for result in random_results(range(60)) if not result.instance.now]
    assert len(results) > 15
    for seed, result in enumerate(results):
        shop, (old,) = result.instance, result.points
        new = unsearched(shop, random.Random(seed).choice(old.operations).end, old)
        first, second = pair_of(shop.axes, checked_point(new.instance, old.operations))
        assert any(a <= first and b <= second + 1e-9 for a, b in new.front), shop.name
