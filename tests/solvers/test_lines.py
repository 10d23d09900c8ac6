"""The searches for no-wait and blocking lines, against plain twins and brute force."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from numba import njit

import hfsp
from hfsp.io.flow_options import with_flow_options
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.compiled.rng import new_rng
from hfsp.solvers.memetic.lines import insertion_search as insertion
from hfsp.solvers.memetic.lines.assignment import assign, new_assignment
from hfsp.solvers.memetic.lines.beam_search import build_order, new_beam
from hfsp.solvers.memetic.lines.scope import is_blocking_line, is_no_wait_line
from hfsp.solvers.memetic.lines.tour_search import anneal_tour, cities_of, new_tour
from hfsp.validation.brute_force import brute_force_front

GO_ON, STOP = np.zeros(1, np.int64), np.ones(1, np.int64)
RULES = ["no_wait", "blocking"]


def line(seed, rule, jobs, stages, longest=99, extras=False):
    """With `extras`, it has all that the search for no-wait lines honours."""
    rng = random.Random(seed)

    def extra():
        return rng.randint(0, 2) * extras

    def machine(name):
        if not extras:
            return hfsp.Machine(name)
        setups = [hfsp.Setup(before, after, extra()) for before, after in permutations("AB")]
        return hfsp.Machine(name, setups=setups, initial_family=rng.choice("AB"))

    def job(n):
        work = {f"M{s}": hfsp.Processing(rng.randint(1, longest), setup_time=extra()) for s in range(stages)}
        return hfsp.Job(f"J{n}", work, family="AB"[n % 2])

    route = [hfsp.Stage(f"S{s}", [machine(f"M{s}")], extra() if s else 0) for s in range(stages)]
    shop = hfsp.Instance(route, [job(n) for n in range(jobs)], base_power=seed % 2)
    return with_flow_options(shop, hfsp.Layout(**{rule: True}))


def is_line(shop):
    return is_no_wait_line(scale(shop)) or is_blocking_line(scale(shop))


def times_of(seed, jobs, stages):
    return np.random.default_rng(seed).integers(1, 100, (jobs, stages)).astype(np.float32)


def blocked_makespan(times, order):
    leaves = [0] * (times.shape[1] + 1)
    for job in order:
        time = leaves[0]
        for stage, work in enumerate(times[job].tolist()):
            time = leaves[stage] = max(time + work, leaves[stage + 1])
    return leaves[-2]


@njit
def try_runs(work, length):
    insertion.try_runs(work, length, 0.0, 0)


def length_of(distance, trip):
    return sum(distance[leg] for leg in pairwise([*trip, trip[0]]))


@pytest.mark.parametrize(("rule", "extras"), [("no_wait", False), ("no_wait", True), ("blocking", False)])
def test_a_tiny_line_gets_the_front_of_brute_force(rule, extras):
    for seed in range(12):
        shop = line(seed, rule, *[(3, 2), (2, 3), (1, 2)][seed % 3], longest=3, extras=extras)
        assert is_line(shop)
        assert hfsp.solve(shop, "memetic", generations=1, threads=1).front == brute_force_front(shop)


def test_a_blocking_line_gets_the_best_of_all_orders():
    for seed in range(5):
        shop = line(seed, "blocking", 6, 4)
        times = scale(shop).arrays.duration
        least = min(blocked_makespan(times, order) for order in permutations(range(6)))
        assert hfsp.solve(shop, "memetic", generations=1, threads=1).points[0].makespan == least


@pytest.mark.parametrize("rule", RULES)
def test_a_search_repeats_itself_and_beats_its_start(rule):
    shop = line(0, rule, 40, 6)
    start, first, second = (hfsp.solve(shop, "memetic", generations=n, threads=2) for n in (0, 2, 2))
    assert first.points[0].operations == second.points[0].operations
    assert first.points[0].makespan < start.points[0].makespan


@pytest.mark.parametrize("rule", RULES)
def test_times_too_fine_for_a_float_still_give_a_checked_schedule(rule):
    shop = line(0, rule, 12, 4, longest=10**9)
    assert hfsp.check(shop, hfsp.solve(shop, "memetic", generations=1).points[0].operations).feasible


@pytest.mark.parametrize("rule", RULES)
def test_a_horizon_that_only_the_best_order_meets_is_met_and_a_shorter_one_is_not(rule):
    shop = line(1, rule, 8, 4)
    least = hfsp.solve(shop, "memetic", generations=2).points[0].makespan
    assert hfsp.solve(replace(shop, horizon=least), "memetic", generations=2).points[0].makespan == least
    with pytest.raises(hfsp.NoScheduleError):
        hfsp.solve(replace(shop, horizon=least - 1), "memetic", generations=2)


@pytest.mark.parametrize("rule", RULES)
def test_any_other_shop_is_left_to_the_general_search(rule):
    shop = line(0, rule, 3, 3)
    (job, *jobs), (first, middle, last) = shop.jobs, shop.stages
    work = job.processing
    changed_jobs = [
        replace(job, release=1),
        replace(job, deadline=1000),
        replace(job, processing={**work, "M0": hfsp.Processing(1, 1)}),
        replace(job, processing={name: work[name] for name in ("M0", "M2")}),
    ]
    changed_stages = [
        replace(middle, max_wait=1),
        replace(middle, max_wait=None, blocking=False),
        replace(middle, machines=[hfsp.Machine("M1", available_from=1)]),
        replace(middle, machines=[hfsp.Machine("M1"), hfsp.Machine("twin")]),
    ]
    assert is_line(shop)
    assert not any(is_line(replace(shop, jobs=[own, *jobs])) for own in changed_jobs)
    assert not any(is_line(replace(shop, stages=[first, own, last])) for own in changed_stages)
    dated = replace(shop, jobs=[replace(job, due=1), *jobs])
    assert Rule.DUE_DATES in scale(dated).rules
    assert is_line(dated)
    assert not is_line(replace(dated, objectives="tardiness"))
    assert is_line(line(0, rule, 3, 3, extras=True)) == (rule == "no_wait")


@pytest.mark.parametrize("size", [2, 3, 4, 5, 8, 70])
def test_a_tour_changes_by_what_the_kernel_says_and_a_small_one_ends_shortest(size):
    for seed in range(4):
        distance, trip = np.random.default_rng(seed).integers(100, size=(size, size)), np.arange(size)
        change = anneal_tour(
            cities_of(distance, distance[0]), new_tour(size), trip, new_rng(seed), 20.0, 500, GO_ON
        )
        assert sorted(trip) == list(range(size))
        assert length_of(distance, trip) == length_of(distance, range(size)) + change
        if size < 10:
            trips = ((0, *rest) for rest in permutations(range(1, size)))
            assert length_of(distance, trip) == min(length_of(distance, other) for other in trips)


@pytest.mark.parametrize("length", range(1, insertion.LONGEST_RUN + 1))
def test_each_lane_finds_the_best_other_place_for_its_run(length):
    times, rng = times_of(length, 11, 1 + length), np.random.default_rng(length)
    work, order = insertion.new_insertions(times), rng.permutation(11).tolist()
    work.order[:], work.moves[insertion.TAKEN_FROM] = order, np.arange(16) % (12 - length)
    try_runs(work, length)
    for source, place, makespan, _ in work.moves.T.astype(int).tolist():
        run, rest = order[source : source + length], order[:source] + order[source + length :]
        tried = {at: blocked_makespan(times, rest[:at] + run + rest[at:]) for at in range(len(rest) + 1)}
        del tried[source]
        assert makespan == tried[place] == min(tried.values())


@pytest.mark.parametrize(("jobs", "stages"), [(1, 2), (2, 2), (5, 3), (33, 7)])
def test_annealing_returns_the_makespan_of_its_order(jobs, stages):
    times, order = times_of(0, jobs, stages), np.arange(jobs)
    before, work = float(blocked_makespan(times, order)), insertion.new_insertions(times)
    after = insertion.anneal_insertions(work, order, before, new_rng(0), 9.0, 1.0, 300, GO_ON)
    assert sorted(order) == list(range(jobs))
    assert after == blocked_makespan(times, order) <= before


@pytest.mark.parametrize(("jobs", "width"), [(1, 3), (5, 200), (16, 1), (17, 2), (40, 25)])
def test_a_beam_builds_an_order_with_the_makespan_that_it_says(jobs, width):
    times, order = times_of(1, jobs, 4), np.zeros(jobs, np.int64)
    makespan = build_order(new_beam(times, times.sum(axis=1), width), order, GO_ON)
    assert sorted(order) == list(range(jobs))
    assert makespan == blocked_makespan(times, order)


def test_a_beam_of_one_takes_the_job_that_wastes_least_and_a_stopped_one_takes_none():
    times, order, greedy = times_of(2, 20, 5), np.arange(20), []

    def waste(job):
        leaves = [0] * 6
        for taken in [*greedy, job]:
            time = leaves[0]
            for stage in range(5):
                time = leaves[stage] = max(time + times[taken, stage], leaves[stage + 1])
        return sum(leaves) - times[job].sum(), job % 16

    while len(greedy) < 20:
        greedy.append(min((job for job in range(20) if job not in greedy), key=waste))
    build_order(new_beam(times, times.sum(axis=1), 1), order, STOP)
    assert order.tolist() == list(range(20))
    build_order(new_beam(times, times.sum(axis=1), 1), order, GO_ON)
    assert order.tolist() == greedy


@pytest.mark.parametrize(("size", "longest"), [(2, 9), (3, 1), (6, 3), (50, 4), (50, 1000)])
def test_the_tolls_prove_that_the_assignment_is_the_shortest(size, longest):
    for seed in range(10):
        distance, work = (
            np.random.default_rng(seed).integers(longest, size=(size, size)),
            new_assignment(size),
        )
        assign(distance, work, GO_ON)
        before, reduced = work.before[:-1], distance - work.toll[:-1] + np.diag([np.inf] * size)
        assert sorted(before) == list(range(size))
        assert (reduced[before, range(size)] == reduced.min(axis=1)[before]).all()


@pytest.mark.parametrize(("rule", "extras"), [("no_wait", False), ("no_wait", True), ("blocking", False)])
def test_auto_proves_a_small_line_and_the_search_alone_ends_as_short(rule, extras):
    shop = line(3, rule, 6, 3, longest=9, extras=extras)
    proven = hfsp.solve(shop, threads=2)
    assert proven.complete
    assert hfsp.solve(shop, "memetic", generations=1).front == proven.front
