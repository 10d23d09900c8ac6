from dataclasses import replace

import numpy as np
import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Stage
from hfsp.shop.objectives import pair_of
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.compiled import timing
from hfsp.solvers.run.solutions import grids_of, schedule_of, solution_of
from hfsp.solvers.starts.dispatch import dispatch, first_schedules
from hfsp.validation.brute_force import brute_force_front
from hfsp.validation.brute_force.machines import Line
from hfsp.validation.brute_force.ticks import Ticks
from tests.random_shops import random_shop
from tests.shops import plain_shop


@pytest.mark.parametrize("seed", range(30))
def test_integers_agree_with_the_checker(seed):
    shop = scale(plain_shop(seed, jobs=6, stages=3, machines=3, longest=9, decimals=seed % 2))
    for solution in first_schedules(shop):
        schedule = schedule_of(shop, solution)
        verdict = hfsp.check(shop.instance, schedule)
        assert verdict.feasible
        assert verdict.makespan == shop.to_time(solution.first)
        assert verdict.exact_energy == solution.second * shop.second_unit
        assert solution_of(shop, *grids_of(shop, schedule)).pair == solution.pair


@pytest.mark.parametrize(
    ("time", "release", "ticks"), [(20, 0, 1), (2.5, 0, 10), (3, 0.25, 100), (0.1 + 0.2, 0, 10)]
)
def test_the_grid_is_the_finest_decimal_place_in_use(time, release, ticks):
    shop = Instance([Stage("S", [Machine("M")])], [Job("J", {"M": Processing(time, 0.123)}, release)])
    assert scale(shop).ticks_per_unit == ticks


def test_numbers_that_would_overflow_are_refused():
    jobs = [Job("A", {"M": Processing(10**9, 10**9)}), Job("B", {"M": Processing(0.001, 0.001)})]
    with pytest.raises(hfsp.InputError, match="too many digits"):
        hfsp.solve(Instance([Stage("S", [Machine("M")])], jobs))


@pytest.mark.parametrize("rule", Rule)
def test_timing_agrees_with_the_checker_on_any_mix_of_rules(rule):
    rng, feasible = np.random.default_rng(0), 0
    for seed in range(12):
        instance = random_shop(seed, always=[rule], jobs=4, decimals=seed % 2)
        shop = scale(instance, horizon=1000)  # so that only the shop's own limits count as an overrun
        for _ in range(4):
            machines, order, waits = (
                rng.integers(0, most, (shop.stages, shop.jobs)) for most in (shop.machines, 9, 5)
            )
            solution = dispatch(shop, machines, order, waits)
            verdict = hfsp.check(instance, schedule_of(shop, solution))
            assert verdict.feasible == (not solution.overrun), (seed, verdict.violations)
            if verdict.feasible:
                feasible += 1
                assert pair_of(instance.axes, verdict) == shop.to_objectives(solution.pair), seed
    assert feasible >= 4


def test_earliest_and_latest_starts_are_those_found_by_counting_ticks():
    for seed in range(30):
        instance = replace(random_shop(seed, [Rule.DOWNTIME], [Rule.SHIFTS], stages=1), horizon=40)
        arrays, ticks = scale(instance, horizon=40).views, Ticks(instance, 40)
        for n, machine in enumerate(instance.machines):
            for way in (way for job in range(3) for way in Line(ticks, machine).ways(job)):
                ends = {start: way.end[start] for start, busy in enumerate(way.works) if busy.any()}
                length = way.work.time
                assert all(timing.end_of(arrays.calendars, n, s, length) == end for s, end in ends.items())
                for time in range(30):
                    earliest = timing.earliest_span(arrays.calendars, n, 0, time, 0, length)[0]
                    later = [start for start in ends if start >= time]
                    ends_too_late = timing.end_of(arrays.calendars, n, earliest, length) > 40
                    assert earliest == later[0] if later else ends_too_late
                    latest = timing.latest_start(arrays.calendars, n, time, length)
                    assert max(-1, latest) == max((s for s, end in ends.items() if end <= time), default=-1)


TYING = {Rule.BLOCKING, Rule.POWER_LIMIT, Rule.CREWS}  # brute force takes them only in very small shops


@pytest.mark.parametrize(
    "rule",
    [
        Rule.MIN_OFF_TIME,
        Rule.SHIFTS,
        Rule.OWN_SETUPS,
        Rule.PINS,
        Rule.TARDINESS,
        Rule.MODES,
        Rule.MAX_WAIT,
        Rule.BLOCKING,
        Rule.CREWS,
    ],
)
def test_looking_beyond_the_horizon_finds_nothing_better(rule):
    for seed in range(12):
        jobs, stages = [(2, 2), (2, 3), (2, 1)][seed % 3]
        instance = random_shop(seed, set(Rule) - {Rule.HORIZON} - TYING, [rule], jobs, stages)
        if rule in TYING:
            instance = random_shop(seed, {Rule.MIN_OFF_TIME, Rule.MAX_WAIT}, [rule], 2, 2, longest=2)
        within = replace(instance, horizon=scale(instance).horizon)
        assert brute_force_front(within) == brute_force_front(instance, stretch=2), seed
