import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Stage
from hfsp.shop.scaling import scale
from hfsp.solvers.run.solutions import grids_of, schedule_of, solution_of
from hfsp.solvers.starts.dispatch import first_schedules
from tests.shops import shop_with_every_rule


@pytest.mark.parametrize("seed", range(30))
def test_integers_agree_with_the_checker(seed):
    shop = scale(shop_with_every_rule(seed, jobs=6, stages=3, machines=3, longest=9, decimals=seed % 2))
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
