"""The solvers' timing and the checker share no code, and must agree on every plan."""

import random
from dataclasses import replace

import numpy as np
import pytest

from hfsp import check
from hfsp.shop.objectives import pair_of
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.shop.scaling.arrays import DRAW, DURATION, MODE_BITS
from hfsp.solvers.run.solutions import grids_of, schedule_of, solution_of
from hfsp.solvers.starts.dispatch import dispatch
from hfsp.solvers.starts.whole_jobs import job_by_job
from tests.random_shops import random_shop

FLOW = [Rule.MAX_WAIT, Rule.BLOCKING, Rule.POWER_LIMIT, Rule.CREWS]
NO_PROMISES = set(Rule) - {Rule.PINS, Rule.DEADLINES, Rule.HORIZON, Rule.FORBIDDEN_CHANGEOVERS}


def random_choices(shop, rng):
    choice = np.full((shop.stages, shop.jobs), -1)
    for stage, job in np.argwhere(shop.visits):
        machines = shop.machines_of(stage)
        machine, mode = rng.choice(np.argwhere(shop.arrays.works[job, machines, :, DURATION]).tolist())
        choice[stage, job] = machines[machine] + (mode << MODE_BITS)
    return choice


def random_solutions(shop, rng):
    """Dispatched with delays; placed job by job; and that with one operation a little later."""
    choice = random_choices(shop, rng)
    yield dispatch(shop, choice, None, np.array([[rng.randrange(6) for _ in row] for row in choice]))
    yield (placed := job_by_job(shop, choice, np.array(rng.sample(range(shop.jobs), shop.jobs))))
    later = placed.start.copy()
    later[tuple(rng.choice(np.argwhere(shop.visits).tolist()))] += rng.randint(1, 3)
    yield without_repair(shop, placed, later)


def without_repair(shop, solution, not_before):
    """Moves what must follow, but lets limits on flow break."""
    flow = shop.arrays.flow._replace(has_waits=False, has_resources=False)
    unlimited = replace(shop, arrays=shop.arrays._replace(flow=flow))
    moved = dispatch(unlimited, solution.choice, solution.start, not_before)
    return solution_of(shop, moved.choice, moved.start)


@pytest.mark.parametrize("rule", [*FLOW, Rule.MODES, Rule.COST, Rule.CARBON])
def test_a_plan_has_no_overrun_just_when_it_passes_and_then_its_figures_are_the_checkers(rule):
    verdicts = []
    for seed in range(60):
        instance = random_shop(seed, always=[rule], jobs=3, stages=2 + seed % 2, decimals=seed % 4 == 3)
        shop = scale(instance)
        for solution in random_solutions(shop, random.Random(seed)):
            verdict = check(instance, schedule := schedule_of(shop, solution))
            verdicts.append(verdict.feasible)
            if verdict and verdict.makespan > shop.to_time(shop.horizon):
                continue  # later than any plan needs to be
            assert verdict.feasible == (not solution.overrun), seed
            if verdict:
                assert pair_of(instance.axes, verdict) == shop.to_objectives(solution.pair), seed
                assert (grids_of(shop, schedule)[0] == solution.choice).all(), seed
    assert 15 < sum(verdicts) < len(verdicts) - 15


@pytest.mark.parametrize("rule", FLOW)
def test_placing_whole_jobs_and_dispatching_keep_the_limits_on_flow(rule):
    rules, kept = NO_PROMISES - {Rule.SHIFTS}, 0
    for seed in range(40):
        instance, rng = random_shop(seed, rules, [rule], jobs=6, stages=3), random.Random(seed)
        shop = scale(instance)
        if shop.arrays.works[..., DRAW].max() > shop.arrays.flow.capacity[0]:
            continue
        for solution in job_by_job(shop, random_choices(shop, rng), np.arange(shop.jobs)), dispatch(shop):
            assert check(instance, schedule_of(shop, solution)).violations == (), seed
        kept += 1
    assert kept > 30
