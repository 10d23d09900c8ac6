"""One suite for both back ends, against brute force."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest

import hfsp
from hfsp import InputError, Instance, Job, Machine, NoScheduleError, Processing, Stage
from tests.fronts import (
    LADDER,
    SPECIAL,
    by_brute_force,
    exactly,
    holds,
    ladder_shop,
    on_both_back_ends,
    stored,
    tiny,
)
from tests.shops import plain_shop


@on_both_back_ends
@pytest.mark.parametrize("seed", range(100))
def test_the_front_is_that_of_brute_force(seed, method):
    shop, front = tiny(seed)
    result = exactly(shop, method)
    assert result.front == front
    assert result.complete and result.gap == 0 and all(point.proven for point in result.points)
    assert not result.notices


@on_both_back_ends
@pytest.mark.parametrize("case", SPECIAL)
def test_special_cases(case, method):
    shop, front = SPECIAL[case]
    result = exactly(shop, method)
    assert result.complete and result.front == front == by_brute_force(shop)


@pytest.mark.parametrize(
    ("name", "method", "threads"), [("j4c3", "milp", 2), ("j4c3-rules", "cpsat", 1), ("j5c3", "cpsat", 3)]
)
def test_stored_fronts(name, method, threads):
    shop, front = stored(name)
    result = exactly(shop, method, threads=threads)
    assert result.complete and result.front == front


@on_both_back_ends
@pytest.mark.parametrize("count", [1, 2, 3, 5, 8, 20])
def test_max_points_are_proven_and_hold_the_ends(method, count):
    result = exactly(ladder_shop(), method, max_points=count)
    assert len(result.points) == min(count, 8) and set(result.front) <= set(LADDER)
    assert result.front[0] == LADDER[0] and (count == 1 or result.front[-1] == LADDER[-1])
    assert all(point.proven for point in result.points) and not result.notices
    assert result.complete == (result.stop_reason == "complete") == (count >= 8)


def test_three_points_are_spread():
    assert exactly(ladder_shop(), max_points=3).front[1] in LADDER[3:5]


@pytest.mark.parametrize("count", [3, 4, 5])
def test_max_points_proves_points_that_were_known_before(count):
    shop, front = stored("j5c3")
    known = replace(exactly(shop), lower_bound=())
    result = exactly(shop, max_points=count, warm_start=known)
    assert [point.proven for point in result.points] == [True] * count
    assert set(result.front) <= set(front) and not result.notices


@on_both_back_ends
def test_an_energy_step_skips_small_savings_but_keeps_the_end(method):
    result = exactly(ladder_shop(), method, energy_step=25)
    assert result.front == [(3, 70), (6, 40), (9, 10), (10, 0)]
    assert all(point.proven for point in result.points) and not result.complete


@on_both_back_ends
@pytest.mark.parametrize("seed", range(12))
def test_a_deadline_or_a_budget_gives_its_one_proven_point(seed, method):
    shop, front = tiny(seed)
    makespan, energy = wanted = front[len(front) // 2]
    for query in ({"deadline": makespan + 0.01}, {"energy_budget": energy + 1e-9}):
        result = exactly(shop, method, **query)
        assert result.front == [wanted] and result.points[0].proven


@on_both_back_ends
def test_limits_that_bind_nothing_give_the_ends(method):
    assert exactly(ladder_shop(), method, deadline=10**18).front == LADDER[-1:]
    assert exactly(ladder_shop(), method, energy_budget=10**18).front == LADDER[:1]


@on_both_back_ends
def test_an_impossible_request_is_called_so(method):
    shop, front = stored("j4c3")
    with pytest.raises(NoScheduleError, match=f"no schedule ends by {front[0][0] - 1}"):
        exactly(shop, method, deadline=front[0][0] - 1)
    with pytest.raises(NoScheduleError, match="no schedule stays within"):
        exactly(shop, method, energy_budget=front[-1][1] - 1)


def renamed_and_shuffled(shop, seed):
    def shuffled(items):
        return random.Random(seed).sample(list(items), len(items))

    stages = [
        replace(stage, machines=shuffled([replace(m, name=f"机 {m.name}[0]") for m in stage.machines]))
        for stage in shop.stages
    ]
    jobs = [
        replace(job, name=job.name[::-1], processing={f"机 {m}[0]": w for m, w in job.processing.items()})
        for job in shop.jobs
    ]
    return replace(shop, stages=stages, jobs=shuffled(jobs))


def with_energies_times(shop, factor):
    def dearer(machine):
        names = "standby_power", "switch_energy", "startup_energy", "setup_power"
        return replace(machine, **{n: getattr(machine, n) * factor for n in names if getattr(machine, n)})

    stages = [replace(stage, machines=list(map(dearer, stage.machines))) for stage in shop.stages]
    jobs = [
        replace(job, processing={m: Processing(w.time, w.power * factor) for m, w in job.processing.items()})
        for job in shop.jobs
    ]
    return replace(shop, stages=stages, jobs=jobs, base_power=shop.base_power * factor)


@on_both_back_ends
@pytest.mark.parametrize("seed", range(8))
def test_names_and_order_do_not_matter_and_energies_scale(seed, method):
    shop, front = tiny(seed)
    assert exactly(renamed_and_shuffled(shop, seed), method).front == front
    factor = (1000, 0.125)[seed % 2]
    scaled = exactly(with_energies_times(shop, factor), method).front
    assert scaled == [(makespan, pytest.approx(energy * factor)) for makespan, energy in front]


@on_both_back_ends
def test_a_later_release_of_all_jobs_shifts_the_front(method):
    shop, front = stored("j4c3")
    late = replace(shop, jobs=[replace(job, release=1000) for job in shop.jobs])
    assert exactly(late, method).front == [(makespan + 1000, energy) for makespan, energy in front]


def test_a_large_shop_is_refused_with_advice():
    with pytest.raises(InputError, match=r"too large for the method cpsat.*memetic"):
        exactly(hfsp.generate(700, 5, seed=1))


def test_large_energies_do_not_make_highs_cut_off_points():
    """With a tighter feasibility tolerance, HiGHS proves the two ends of this shop to be its whole front."""
    chance = random.Random(1140)
    shop = plain_shop(1140, longest=chance.choice([30, 3000, 60_000]))
    size = chance.choice([1, 100, 10_000])
    works = [
        {m: Processing(w.time, w.power * size + chance.randint(0, size)) for m, w in job.processing.items()}
        for job in shop.jobs
    ]
    shop = replace(shop, jobs=[replace(job, processing=w) for job, w in zip(shop.jobs, works, strict=True)])
    front = exactly(shop, max_points=3).front
    assert len(front) == 3 and holds(exactly(shop, "milp", max_points=3).lower_bound, front)


def test_numbers_too_fine_for_the_milp_go_to_cpsat():
    job = Job("J", {"A": Processing(1, 999_999_999), "B": Processing(2, 499_999_999)})
    shop = Instance([Stage("S", [Machine("A"), Machine("B")])], [job])
    with pytest.raises(InputError, match=r"too many digits.*cpsat"):
        exactly(shop, "milp")
    assert exactly(shop).front == [(1, 999_999_999), (2, 999_999_998)]


@pytest.mark.parametrize("first", ["highspy", "ortools.sat.python.cp_model"])
def test_both_solvers_share_a_process_in_either_import_order(first):
    script = (
        f"import {first}, hfsp; shop = hfsp.generate(3, 2, seed=1)\n"
        "one, other = (hfsp.solve(shop, method, threads=1) for method in ('cpsat', 'milp'))\n"
        "print(one.complete, one.front == other.front, *one.phases, *other.phases)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ended.stdout == "True True cpsat milp\n"
