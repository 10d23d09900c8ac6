"""No schedule lies below the bound."""

import pytest

from hfsp import Instance, Job, Machine, Processing, Stage
from hfsp.models.bounds.staircase import relax
from hfsp.shop.front import gap
from hfsp.shop.scaling import scale
from hfsp.solvers.starts.dispatch import first_schedules
from tests.fronts import SPECIAL, exactly, holds, stored, tiny
from tests.shops import DATA, shop_with_every_rule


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


def test_a_large_shop_with_every_rule_has_one_even_with_no_time():
    shop = scale(shop_with_every_rule(1, jobs=500, stages=3))
    corners, known = relax(shop, 0).corners, [solution.pair for solution in first_schedules(shop)]
    assert holds(corners, known) and min(corners[0]) > 0
