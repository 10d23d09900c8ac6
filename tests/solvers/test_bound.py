"""No schedule lies below the bound."""

import random
from dataclasses import replace

import numpy as np
import pytest

from hfsp import InputError, Instance, Job, Machine, Processing, Stage, generate
from hfsp.models.bounds import alone, assignment, idle, makespan, programs, rates, resources, tardiness, uncut
from hfsp.models.bounds.scope import Scope
from hfsp.models.bounds.staircase import relax
from hfsp.shop.front import gap
from hfsp.shop.instance import Crew, Rates, Setup, Shifts
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import conversion, scale
from hfsp.solvers.starts.dispatch import first_schedules
from tests.fronts import SPECIAL, by_brute_force, exactly, holds, stored, tiny, tiny_mix
from tests.random_shops import random_shop
from tests.shops import DATA, plain_shop


def bound_of(instance, *seconds):
    shop = scale(instance)
    return list(map(shop.to_corner, relax(shop, *seconds).corners))


@pytest.mark.parametrize("seed", range(100))
def test_no_point_of_brute_force_is_below_it_with_or_without_time(seed):
    shop, front = tiny(seed)
    assert holds(bound_of(shop), front) and holds(bound_of(shop, 0), front)


@pytest.mark.parametrize("case", SPECIAL)
def test_special_cases(case):
    shop, front = SPECIAL[case]
    assert holds(bound_of(shop), front)


@pytest.mark.parametrize("path", sorted(DATA.glob("*/*.front.csv")), ids=lambda path: path.name)
def test_no_stored_point_is_below_it(path):
    shop, front = stored(path.name.removesuffix(".front.csv"), path.parent.name)
    assert holds(bound_of(shop), front)


def test_it_is_close_at_twenty_jobs():
    shop, front = stored("j20c5", "best-known")
    assert gap(front, bound_of(shop)) < 0.1


def test_it_counts_the_idle_time_of_a_lone_machine_between_two_slow_ones():
    stages = [Stage(name, [Machine(name, standby_power=2 if name == "B" else 0)]) for name in "ABC"]
    work = {"A": Processing(5, 1), "B": Processing(1, 1), "C": Processing(5, 1)}
    shop = Instance(stages, [Job(f"J{n}", work) for n in range(3)])
    assert bound_of(shop)[0] == exactly(shop).front[0] == (21, 33 + 2 * 8)


def test_a_point_that_meets_it_is_proven_without_a_solver():
    result = exactly(SPECIAL["no energy data"][0])
    assert result.complete and result.phases == ()


def test_a_large_shop_has_one_even_with_no_time():
    shop = scale(plain_shop(1, jobs=500, stages=3))
    corners, known = relax(shop, 0).corners, [solution.pair for solution in first_schedules(shop)]
    assert holds(corners, known) and min(corners[0]) > 0


@pytest.mark.parametrize("rule", Rule)
def test_it_holds_with_any_mix_of_rules_and_refutes_only_impossible_shops(rule):
    for seed in range(6):
        shop, front = tiny_mix(seed, always=[rule])
        assert holds(bound_of(shop), front) and holds(bound_of(shop, 0), front), seed


def test_it_is_often_tight_and_refutes_many_impossible_shops():
    drawn = [(bound_of(shop), front) for shop, front in map(tiny_mix, range(100))]
    tight = [bound[0][0] == front[0][0] for bound, front in drawn if front]
    refuted = [not bound for bound, front in drawn if not front]
    assert sum(tight) > 0.6 * len(tight) and sum(refuted) > 0.2 * len(refuted)


def test_it_holds_where_the_calendar_is_cut_short(monkeypatch):
    monkeypatch.setattr(conversion, "longest_calendar", lambda *_: 6)
    for seed in range(40):
        shop, front = tiny_mix(seed, set(Rule) - {Rule.TARIFF, Rule.COST, Rule.CARBON}, [Rule.SHIFTS])
        assert holds(bound_of(shop), front), seed


def test_with_prices_a_calendar_is_never_cut_short(monkeypatch):
    """Lower prices may come after the cut, so no floor would hold."""
    monkeypatch.setattr(conversion, "longest_calendar", lambda *_: 6)
    machine, tariff = Machine("M", shifts=Shifts([(0, 3)], 4)), Rates([(0, 1), (8, -5)])
    with pytest.raises(InputError, match="too many breaks before the horizon"):
        scale(one_machine([Job("J", {"M": Processing(2, 1)})], machine, tariff=tariff, horizon=12))


def one_machine(jobs, machine=Machine("M"), **more):  # noqa: B008
    return Instance([Stage("S", [machine])], jobs, **more)


def job(name, time, **more):
    return Job(name, {"M": Processing(time, 1)}, **more)


def side_by_side(works, crew=None, release=0, **more):
    stage = Stage("S", [Machine(name, crew=crew) for name in "XYZ"])
    return Instance(
        [stage], [Job(f"J{n}", dict.fromkeys("XYZ", work), release) for n, work in enumerate(works)], **more
    )


@pytest.mark.parametrize(
    ("shop", "least"),
    [
        (side_by_side([Processing(2, 3)] * 3, "A", crews=[Crew("A", 1)]), 6),
        (side_by_side([Processing(2, 3)] * 3, power_limit=5), 6),  # by power alone it would be 4
        (side_by_side([Processing(2, 4), Processing(2, 2), Processing(2, 2)], power_limit=4), 4),
    ],
)
def test_a_crew_or_the_power_limit_bounds_the_makespan(shop, least):
    assert bound_of(shop, 0)[0][0] == by_brute_force(shop)[0][0] == least


@pytest.mark.parametrize("night", [1, -2])
def test_with_prices_the_most_powerful_work_gets_the_cheapest_open_hours(night):
    jobs = [Job(name, {"M": Processing(1, power)}) for name, power in zip("ABC", (1, 5, 3), strict=True)]
    tariff = Rates([(0, 4), (3, 0), (4, 2), (6, night)])
    shop = one_machine(jobs, Machine("M", downtime=[(3, 4)]), tariff=tariff, horizon=9)
    assert bound_of(shop) == by_brute_force(shop)


def test_with_prices_work_is_not_cut_up_to_suit_them():
    shop = one_machine([job("A", 3)], tariff=Rates([(0, 1), (1, 5)], 2), horizon=9)
    assert bound_of(shop) == by_brute_force(shop) == [(3, 7)]


def test_with_prices_it_holds_where_lengths_are_rounded_down(monkeypatch):
    monkeypatch.setattr(uncut, "_MOST_LENGTHS", 1)
    for seed in range(6):
        shop, front = tiny_mix(seed, always=[Rule.COST])
        assert holds(bound_of(shop), front), seed


def test_a_machine_changes_over_once_for_each_family_but_the_first():
    machine = Machine("M", setup_power=2, setups=[Setup(a, b, 3) for a in "AB" for b in "AB" if a != b])
    shop = one_machine([job(f"J{n}", 1, family=family) for n, family in enumerate("ABAB")], machine)
    assert bound_of(shop) == by_brute_force(shop) == [(7, 10)]


def test_the_pooled_program_of_a_long_stage_is_sound_and_nearly_as_good_as_the_full_one(monkeypatch):
    shop = scale(generate(150, 2, 3))
    full = relax(shop)
    monkeypatch.setattr(programs, "_MOST_WAYS", 0)
    monkeypatch.setattr(programs, "_JOBS_A_MACHINE", 0)
    pooled = relax(shop)
    assert pooled.corners != full.corners and gap(full.corners, pooled.corners) < 0.01
    for machines in pooled.machines[0]:  # under the tightest cap
        loads = np.bincount(machines, shop.arrays.duration[range(shop.jobs), machines])
        assert loads.max() < 1.1 * pooled.corners[0][0]
    for rule in Rule:
        instance, front = tiny_mix(0, always=[rule])
        assert holds(bound_of(instance), front), rule


def test_it_counts_what_standby_and_a_switch_earn_at_a_negative_price():
    machine = Machine("M", standby_power=1, switch_energy=20, startup_energy=2)
    for rate in [(0, -1)], [(0, 1), (5, -1), (6, 1)]:
        shop = one_machine([job("A", 1), job("B", 1)], machine, tariff=Rates(rate), horizon=8, base_power=1)
        assert holds(bound_of(shop), by_brute_force(shop))


def test_a_fast_mode_and_a_thrifty_one_cannot_both_be_had():
    speeds = [Processing(1, 10, mode="fast"), Processing(2, 1, mode="slow")]
    shop = one_machine([Job(name, {"M": speeds}) for name in "ABC"])
    assert bound_of(shop) == by_brute_force(shop) == [(3, 30), (4, 22), (5, 14), (6, 6)]


@pytest.mark.parametrize("rule", [Rule.COST, Rule.MODES, Rule.BLOCKING, Rule.CREWS])
def test_it_suggests_machines_with_rates_modes_and_limits_on_flow(rule):
    shop = scale(replace(random_shop(3, (), [rule], jobs=8), horizon=200))
    suggested = relax(shop).machines
    assert suggested
    for machines in suggested:
        assert all(
            shop.arrays.duration[job, machines[stage, job]]
            for stage, job in zip(*shop.visits.nonzero(), strict=True)
        )
        assert (machines[shop.visits] >= 0).all()


@pytest.mark.parametrize("weights", [(1, 1, 1), (3, 2, 1)])
def test_tardiness_counts_the_queue_and_the_night(weights):
    jobs = [job(name, 4, due=4, weight=weight) for name, weight in zip("ABC", weights, strict=True)]
    shop = one_machine(jobs, Machine("M", shifts=Shifts([(0, 6)], 10)), objectives="tardiness")
    assert bound_of(shop) == by_brute_force(shop) == [(8 * weights[1] + 12 * weights[2], 12)]


def test_tardiness_bounds_hold_where_queues_are_long():
    for seed in range(40):
        rng = random.Random(seed)
        shop, _ = tiny_mix(seed, set(Rule) - {Rule.PINS, Rule.DEADLINES}, [Rule.TARDINESS])
        jobs = [replace(job, due=rng.randint(0, 4) / 10 ** (seed % 4 == 3)) for job in shop.jobs]
        shop = replace(shop, jobs=jobs)
        assert holds(bound_of(shop), by_brute_force(shop)), seed


def test_a_late_last_job_ties_energy_to_tardiness():
    work = {"fast": Processing(2, 5), "slow": Processing(6, 1)}
    stage = Stage("S", [Machine("fast"), Machine("slow")])
    shop = Instance([stage], [Job("J", work, due=3)], objectives="tardiness")
    assert by_brute_force(shop) == [(0, 10), (3, 6)] == [bound_of(shop)[n] for n in (0, -1)]


@pytest.mark.parametrize(
    "shop",
    [
        one_machine([job("A", 5, deadline=4), job("B", 1)]),
        one_machine([job("A", 3), job("B", 3)], horizon=5),
        one_machine([job("A", 5)], Machine("M", shifts=Shifts([(0, 4)], 8), at_breaks="fit")),
        one_machine([job("A", 3), job("B", 3)], Machine("M", shifts=Shifts([(0, 4)]))),
        one_machine([job("A", 1)], Machine("M", setups=[Setup("X", "A", None)], initial_family="X")),
    ],
)
def test_it_has_no_corner_where_a_job_or_a_load_cannot_fit(shop):
    assert bound_of(shop) == [] == by_brute_force(shop)


@pytest.mark.parametrize("argument", [alone, assignment, idle, makespan, rates, resources, tardiness])
def test_an_argument_is_not_used_with_a_rule_that_it_does_not_list(argument, monkeypatch):
    shops = [tiny_mix(seed, always=[Rule.RELEASES]) for seed in range(20)]
    stages = [Stage(name, [Machine(name, standby_power=2)]) for name in "ABC"]
    work = {"A": Processing(5, 1), "B": Processing(1, 1), "C": Processing(5, 1)}
    waiting = Instance(stages, [Job(f"J{n}", work, release=1) for n in range(3)])
    shared = side_by_side([Processing(2, 3)] * 3, release=1, power_limit=3)
    shops += [(shop, by_brute_force(shop)) for shop in (waiting, shared)]
    shops.append(tiny_mix(0, (), [Rule.RELEASES, Rule.COST]))
    before = [bound_of(shop) for shop, _ in shops]
    monkeypatch.setattr(argument, "SCOPE", Scope(*(part - {Rule.RELEASES} for part in argument.SCOPE)))
    after = [bound_of(shop) for shop, _ in shops]
    assert after != before
    assert all(holds(bound, front) for bound, (_, front) in zip(after, shops, strict=True))


def test_it_suggests_machines_for_a_range_of_loads_with_shifts_and_tardiness():
    shifts, work = Shifts([(0, 8)], 24), {"fast": Processing(1, 9), "slow": Processing(3, 1)}
    stage = Stage("S", [Machine(name, shifts=shifts) for name in work])
    shop = Instance([stage], [Job(f"J{n}", work, due=n) for n in range(40)], objectives="tardiness")
    on_the_slow = [int(machines.sum()) for machines in relax(scale(shop)).machines]
    assert on_the_slow == sorted(on_the_slow) and on_the_slow[0] < 15 and on_the_slow[-1] > 25
