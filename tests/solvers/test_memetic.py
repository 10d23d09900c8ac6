"""The kernels of the method memetic against their twins, and the method against exact fronts."""

import numpy as np
import pytest
from numba import njit

import hfsp
from hfsp.shop.scaling import NOBODY, SKIPPED, scale
from hfsp.solvers.compiled import vectors
from hfsp.solvers.compiled.timetable import new_timetable
from hfsp.solvers.compiled.vectors import LANES, everywhere, if_equal, if_less, larger, load, smaller, store
from hfsp.solvers.memetic.plain import lane_timing, waiting
from hfsp.solvers.memetic.plain.genome import genome_of
from hfsp.solvers.run.solutions import schedule_of, solution_of
from hfsp.solvers.starts.dispatch import dispatch
from hfsp.validation.brute_force import brute_force_front
from hfsp.validation.indicators import hypervolume_ratio
from tests.shops import DATA, plain_shop


def random_genome(shop, random):
    order = random.permutation(shop.jobs).astype(np.uint16)
    wanted = np.array([random.choice(shop.machines_of(stage), shop.jobs) for stage in range(shop.stages)])
    machine = dispatch(shop, wanted).machine
    return order, np.where(machine == SKIPPED, NOBODY, machine).T.astype(np.uint16, "C")


def solution_in(shop, table):
    return solution_of(
        shop, np.where(table.machine == NOBODY, SKIPPED, table.machine.astype(int)), table.start
    )


def test_vectors_agree_with_numpy():
    def formula(rows):
        a, b = load(rows, 0), load(rows, 1)
        store(rows, 2, if_equal(a, b, a * b, larger(a, b) - smaller(a, everywhere(2))))
        store(rows, 3, if_less(a, b, a + b, everywhere(-1.5)))

    plain = vectors.new_rows(4)
    plain[:2] = np.random.default_rng(0).integers(4, size=(2, LANES))
    compiled = plain.copy()
    formula(plain)
    njit(formula)(compiled)
    assert plain[2:].any()
    assert (compiled == plain).all()


@pytest.mark.parametrize("seed", range(40))
def test_timing_agrees_with_the_checker_and_keeps_its_cap_at_any_pace(seed):
    shop = scale(plain_shop(seed, jobs=9, stages=4, machines=3, longest=9, decimals=seed % 2))
    workspace, random = waiting.new_workspace(shop, np.zeros(1, np.int64)), np.random.default_rng(seed)
    order, machine = random_genome(shop, random)
    waiting.adopt(workspace.table, order, machine)
    priority = np.tile(order.argsort(), (shop.stages, 1))
    least = dispatch(shop, machine.T.astype(int), priority).first
    assert waiting.time_and_offer(workspace, 0)[0] == least
    for cap in (least, least + 5, least + 500):
        makespan, energy = waiting.time_and_offer(workspace, cap)
        verdict = hfsp.check(shop.instance, schedule_of(shop, solution_in(shop, workspace.table)))
        assert verdict.feasible
        assert (verdict.makespan, verdict.exact_energy) == (shop.to_time(makespan), energy * shop.second_unit)
        assert makespan <= cap or workspace.hurry.any()
        workspace.hurry[:] = random.integers(waiting.AFTER_OFF, 4, workspace.hurry.shape)


def test_with_time_enough_timing_closes_every_gap():
    shop = scale(hfsp.generate(12, 4, seed=5))
    workspace = waiting.new_workspace(shop, np.zeros(1, np.int64))
    waiting.adopt(workspace.table, *random_genome(shop, np.random.default_rng(0)))
    waiting.time_and_offer(workspace, 10**6)
    terms = hfsp.check(shop.instance, schedule_of(shop, solution_in(shop, workspace.table))).energy_terms
    assert terms.standby == terms.switching == 0


@pytest.mark.parametrize("seed", range(40))
def test_each_lane_agrees_with_the_scalar_timing(seed):
    shop = scale(plain_shop(seed, jobs=9, stages=4, machines=3, longest=9))
    workspace, random = waiting.new_workspace(shop, np.zeros(1, np.int64)), np.random.default_rng(seed)
    lanes, expected = lane_timing.new_lanes(shop), []
    for lane in range(LANES):
        lanes.order[lane], lanes.machine[lane] = genome = random_genome(shop, random)
        waiting.adopt(workspace.table, *genome)
        least = waiting.least_makespan(shop.arrays, workspace.table, workspace.tail, workspace.hurry)
        lanes.figures[lane_timing.CAP, lane] = cap = least + lane - 3
        timed = waiting.set_times(
            shop.arrays, workspace.table, workspace.tail, workspace.hurry, max(least, cap)
        )
        expected.append([cap, least, *timed])
    lane_timing.put_all(shop.arrays, lanes)
    lane_timing.time_lanes(shop.arrays, lanes)
    assert lanes.figures.T.tolist() == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_schedule_of_one_job_order_turns_back_into_it(seed):
    shop = scale(plain_shop(seed, jobs=10, stages=4, machines=3, longest=9))
    workspace = waiting.new_workspace(shop, np.zeros(1, np.int64))
    waiting.adopt(workspace.table, *random_genome(shop, np.random.default_rng(seed)))
    pair = waiting.time_and_offer(workspace, 0)
    waiting.adopt(workspace.table, *genome_of(shop, new_timetable(shop), solution_in(shop, workspace.table)))
    assert waiting.time_and_offer(workspace, 0) == pair


def test_it_finds_nearly_all_exact_points_of_tiny_shops_with_every_rule():
    found = exist = 0
    for seed in range(30):
        shop = plain_shop(seed, jobs=3, stages=3, longest=3)
        exact = set(brute_force_front(shop))
        found += len(exact & set(hfsp.solve(shop, "memetic", generations=3, threads=1).front))
        exist += len(exact)
    assert found >= 0.97 * exist


def test_it_beats_the_papers_algorithm_with_fewer_evaluations():
    shop = hfsp.read(DATA / "best-known" / "j20c5.json")
    ours, papers = (
        hfsp.solve(shop, "memetic", generations=4, threads=1),
        hfsp.solve(shop, "nsga2", generations=500),
    )
    assert ours.evaluations < papers.evaluations
    assert hypervolume_ratio(papers.front, ours.front) < 0.9


def test_with_no_energy_data_it_stops_at_the_bound():
    stages = [hfsp.Stage("1", [hfsp.Machine("a"), hfsp.Machine("b")]), hfsp.Stage("2", [hfsp.Machine("c")])]
    times = np.random.default_rng(1).integers(5, 50, (30, 2)).tolist()
    jobs = [
        hfsp.Job(f"J{n}", dict(zip("abc", map(hfsp.Processing, (p, p, q)), strict=True)))
        for n, (p, q) in enumerate(times)
    ]
    result = hfsp.solve(hfsp.Instance(stages, jobs), "memetic", generations=10**6)
    assert result.stop_reason == "complete"
    assert result.front == [(min(p for p, _ in times) + sum(q for _, q in times), 0)]
