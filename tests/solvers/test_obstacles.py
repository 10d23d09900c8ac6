"""The quick arguments: never against a shop that has a schedule, and in a planner's words."""

from dataclasses import replace

import pytest

from hfsp import Instance, Job, Machine, NoScheduleError, Pin, Processing, Setup, Shifts, Stage, solve
from hfsp.shop.instance import Crew, Rates
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.methods import phases
from hfsp.solvers.obstacles.arguments import obstacle_in
from tests.fronts import tiny_mix

DAYS = Shifts([(0, 480)], 1440)
STRICT = [
    Rule.DEADLINES,
    Rule.PINS,
    Rule.HORIZON,
    Rule.FORBIDDEN_CHANGEOVERS,
    Rule.MAX_WAIT,
    Rule.POWER_LIMIT,
]


def press_shop(*jobs, pinned=(), horizon=None, start=None, **press):
    """Each job is pressed and then packed for 10 minutes."""
    stages = [Stage("Pressing", [Machine("Press", **press)]), Stage("Packing", [Machine("Table")])]
    return Instance(stages, jobs, time_unit="min", pinned=pinned, horizon=horizon, start=start)


def order(name, time, setup=0, **fields):
    return Job(name, {"Press": Processing(time, 1, setup), "Table": Processing(10)}, **fields)


def oven_shop(*times, wait=0, at_breaks="fit", **more):
    """One job goes from stage to stage, in day shifts."""
    names = ["Mixing", "Baking", "Packing"][: len(times)]
    stages = [Stage(n, [Machine(n[0], shifts=DAYS, at_breaks=at_breaks)], max_wait=wait) for n in names]
    job = Job("Bread", {name[0]: Processing(time) for name, time in zip(names, times, strict=True)})
    return Instance(stages, [job], time_unit="min", **more)


def two_ovens(crew=None, **more):
    stage = Stage("Ovens", [Machine(name, crew=crew) for name in "LR"])
    speeds = [Processing(4, 9, mode="hot"), Processing(6, 5, mode="warm")]
    return Instance([stage], [Job(name, {"L": speeds, "R": speeds}) for name in "ABC"], time_unit="h", **more)


CASES = {
    "A on Press draws 1 kW, and the power limit is 0.5 kW": replace(
        press_shop(order("A", 5)), power_limit=0.5
    ),
    "A in stage Ovens draws at least 5 kW, and the power limit is 4 kW": two_ovens(power_limit=4),
    "B is pinned on L, where it draws 9 kW, and the power limit is 8 kW": two_ovens(
        power_limit=8, pinned=[Pin("B", "L", 0, "hot")]
    ),
    "within the power limit of 9 kW, the work cannot end before 12, and the horizon is 11": two_ovens(
        power_limit=9, horizon=11
    ),
    "the crew Bakers cannot do all its work before 12, and the horizon is 11": two_ovens(
        "Bakers", crews=[Crew("Bakers", 1)], horizon=11
    ),
    "Bread can never be done: it takes at least 8 h 20 min from stage Mixing to stage Baking and may not "
    "wait for Baking, but the shifts have no room for that": oven_shop(200, 300),
    "from stage Mixing to stage Packing and may wait only 5 min for Baking and may wait only 5 min for": (
        oven_shop(200, 200, 200, wait=5, tariff=Rates([(0, 1)]), horizon=9000)
    ),
    "Bread is pinned to end in stage Mixing at 480, and cannot start in stage Baking before 1440, but may "
    "not wait for Baking": oven_shop(80, 5, pinned=[Pin("Bread", "M", 400)]),
    "Bread cannot keep its waiting limits and end before 1446, and the horizon is 1445": oven_shop(
        480, 5, at_breaks="pause", horizon=1445
    ),
    "Job 18 needs at least 6 h 10 min and is due after 40 min (its deadline)": press_shop(
        order("18", 360, deadline=40)
    ),
    "A needs at least 1 d 30 min and has only 10 h (it cannot end before 2027-01-05 06:30, and the "
    "horizon is 2027-01-04 16:00)": press_shop(
        order("A", 500), horizon=600, shifts=DAYS, start="2027-01-04 06:00"
    ),
    "A cannot end before 15, and its deadline is -3": press_shop(order("A", 5, deadline=-3)),
    "A can never be done in stage Pressing: on Press it takes 8 h 20 min and cannot pause, but no shift is "
    "that long": press_shop(order("A", 500), shifts=DAYS, at_breaks="fit"),
    "the shifts from 100 on have no room": press_shop(order("A", 50, release=100), shifts=Shifts([(0, 120)])),
    "on Press every changeover to it is forbidden": press_shop(
        order("A", 5),
        order("B", 5),
        initial_family="C",
        setups=[Setup("C", "A", None), Setup("B", "A", None)],
    ),
    "A is pinned to start on Press at 500, but the machine is closed or down then": press_shop(
        order("A", 5), shifts=DAYS, pinned=[Pin("A", "Press", 500)]
    ),
    "its work of 5 min cannot pause": press_shop(
        order("A", 5), downtime=[(4, 9)], at_breaks="run", pinned=[Pin("A", "Press", 0)]
    ),
    "but is released only at 9": press_shop(order("A", 5, release=9), pinned=[Pin("A", "Press", 8)]),
    "on Table at 4, but cannot be there before 5": press_shop(order("A", 5), pinned=[Pin("A", "Table", 4)]),
    "available only from 3": press_shop(order("A", 5), available_from=3, pinned=[Pin("A", "Press", 2)]),
    "but A is pinned there too, and ends at 5": press_shop(
        order("A", 5), order("B", 5), pinned=[Pin("A", "Press", 0), Pin("B", "Press", 4)]
    ),
    "its setup of 2 min does not fit after A ends at 5": press_shop(
        order("A", 5), order("B", 5, 2), pinned=[Pin("A", "Press", 0), Pin("B", "Press", 6)]
    ),
    "the changeover to it from A is forbidden": press_shop(
        order("A", 5),
        order("B", 5),
        setups=[Setup("A", "B", None)],
        pinned=[Pin("A", "Press", 0), Pin("B", "Press", 60)],
    ),
    "Press must do at least 10 h of work by 1490 for 2 jobs (A, C) to end in time, but has only 8 h 50 "
    "min": press_shop(
        order("A", 300, deadline=1500), order("B", 9), order("C", 300, deadline=900), shifts=DAYS
    ),
}


@pytest.mark.parametrize("words", CASES)
def test_the_reason_is_given(words):
    assert words in obstacle_in(scale(CASES[words]))


def test_a_job_that_just_fits_a_shift_or_may_pause_or_wait_is_not_ruled_out():
    for shop in oven_shop(200, 280), oven_shop(200, 300, at_breaks="pause"), oven_shop(200, 300, wait=960):
        assert obstacle_in(scale(shop)) is None


def test_a_whole_stage_is_overloaded_where_no_one_machine_is():
    stage = Stage("Ovens", [Machine("Left"), Machine("Right")])
    jobs = [Job(name, {"Left": Processing(4), "Right": Processing(5)}) for name in "ABC"]
    assert obstacle_in(scale(Instance([stage], jobs, horizon=5))) == (
        "the stage Ovens must do at least 12 of work by 5 for 3 jobs (A, B, C) to end in time, "
        "but has only 10 for it, on all its machines together"
    )


def test_an_obstacle_ends_the_solve_before_any_search(monkeypatch):
    monkeypatch.setattr(phases, "relax", pytest.fail)
    with pytest.raises(NoScheduleError, match=r"it is impossible .* Job 18 needs at least 6 h 10 min"):
        solve(press_shop(order("18", 360, deadline=40)), "nsga2", time_limit=600)


def test_no_shop_with_a_schedule_is_ruled_out():
    ruled_out = 0
    for seed in range(200):
        shop, front = tiny_mix(seed, always=[STRICT[seed % len(STRICT)]])
        if why := obstacle_in(scale(shop)):
            ruled_out += 1
            assert not front, (seed, why)
    assert ruled_out > 20


@pytest.mark.parametrize("seed", range(40))
def test_the_tightest_horizon_that_can_be_kept_is_not_ruled_out(seed):
    rules = set(Rule) - {Rule.TARDINESS, Rule.HORIZON, Rule.DEADLINES}
    shop, front = tiny_mix(seed, rules, [Rule.MAX_WAIT, Rule.SHIFTS] * (seed % 2))
    if front:
        assert obstacle_in(scale(replace(shop, horizon=float(front[0][0])))) is None
        assert obstacle_in(scale(shop), deadline=float(front[0][0])) is None
        assert obstacle_in(scale(replace(shop, horizon=0))) is not None
