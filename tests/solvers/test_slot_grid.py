"""The search for one stage on a grid of priced slots."""

import random
from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Rates, Stage
from hfsp.shop.scaling import scale
from hfsp.solvers.memetic.slots.scope import is_slot_grid
from hfsp.validation.brute_force import brute_force_front


def slot_shop(seed, jobs=4, machines=2, slots=9):
    """Some prices are negative, and some jobs suit only one machine."""
    rng, names = random.Random(seed), [f"M{n}" for n in range(machines)]
    orders = []
    for n in range(jobs):
        time, able = rng.randint(1, 3), rng.sample(names, rng.randint(machines - 1, machines))
        orders.append(Job(f"J{n}", {name: Processing(time, rng.randint(1, 5)) for name in able}))
    tariff = Rates([(slot, rng.randint(-1, 8)) for slot in range(slots)])
    stages = [Stage("S", list(map(Machine, names)))]
    return Instance(stages, orders, horizon=slots, tariff=tariff, base_power=seed % 2)


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_front_of_brute_force(seed):
    shop = slot_shop(seed)
    assert is_slot_grid(scale(shop))
    assert hfsp.solve(shop, "memetic", generations=4, threads=1).front == brute_force_front(shop)


def test_it_fits_jobs_into_a_horizon_that_the_first_schedules_miss():
    times = [5, 5, 4, 4, 3, 3, 3] * 2
    names = [f"M{n}" for n in range(6)]
    jobs = [Job(f"J{n}", dict.fromkeys(names, Processing(time, 1))) for n, time in enumerate(times)]
    shop = Instance([Stage("S", list(map(Machine, names)))], jobs, horizon=9, tariff=Rates([(0, 2), (4, 1)]))
    assert hfsp.solve(shop, "memetic", generations=4, threads=1).front == [(9, 6 * 13)]


def test_any_other_cost_or_time_sends_a_shop_to_the_general_search():
    shop = slot_shop(0)
    idling = [Stage("S", [Machine("M0", standby_power=1), Machine("M1")])]
    unrelated = Job("U", {"M0": Processing(1, 1), "M1": Processing(2, 1)})
    late = replace(shop.jobs[0], release=1)
    for change in ({"stages": idling}, {"jobs": [unrelated]}, {"jobs": [late]}):
        assert not is_slot_grid(scale(replace(shop, **change)))
