"""A run stops when its gap is small enough, and each plan's gap is true."""

import random
import time
from fractions import Fraction

import numpy as np
import pytest

import hfsp
from hfsp.shop import front
from hfsp.shop.numbers import share_of
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import scale
from hfsp.solvers.exact.query import Answer
from hfsp.solvers.exact.sweep import Sweep
from hfsp.solvers.run.settings import METHODS, Settings
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.supervisor import supervise
from hfsp.solvers.run.target import meets_target
from tests.fronts import tiny_mix
from tests.plans import result_with_front

FRONT = [(100, 1000), (110, 500), (200, 481)]


def run_with(bound, **settings):
    """A run that knows FRONT."""
    shop = scale(result_with_front(FRONT).instance)
    run = Run(shop, Settings(**settings))
    for machine in range(len(FRONT)):
        run.offer(solution_of(shop, *(np.array([[value]]) for value in (machine, 0))))
    assert run.pairs == FRONT
    run.tighten(bound)
    return run


@pytest.mark.parametrize("method", METHODS)
def test_every_method_stops_at_the_target(method):
    result = hfsp.solve(hfsp.generate(12, 4, seed=1), method, time_limit=100, threads=1, target_gap="20%")
    assert result.stop_reason == "target gap" and 0 < result.gap <= 0.2
    assert result.settings["target_gap"] == 0.2 and not result.notices


def test_a_bound_that_tightens_during_the_run_stops_it():
    def search(run):
        time.sleep(0.12)
        assert run.remaining()
        run.tighten([(98, 990), (108, 475)])
        while run.remaining():
            time.sleep(0.01)
        return "time limit"

    result = supervise(run_with([(50, 400)], target_gap=0.06, time_limit=30), search)
    assert (result.stop_reason, result.gap) == ("target gap", 25 / 475)


def test_a_long_query_does_not_hide_its_bound():
    run, given = run_with([(50, 400)], target_gap=0.02, time_limit=600), []

    def backend(shop, query, stopped):
        given.append(query.seconds)
        run.stop()
        return Answer((), 60, False)

    Sweep(run, backend).work(1)
    assert given and max(given) <= 2


@pytest.mark.parametrize(
    ("request_", "needed"),
    [({}, 1), ({"deadline": 150}, 0.25), ({"deadline": 110}, 0.1112), ({"energy_budget": 600}, 0.1)],
)
def test_with_a_limit_the_target_is_about_the_answer(request_, needed):
    bound = [(50, 900), (100, 450), (140, 400)]
    assert meets_target(run_with(bound, target_gap=needed, **request_))
    assert not meets_target(run_with(bound, target_gap=needed - 0.001, **request_))


def test_no_answer_meets_no_target():
    assert not meets_target(run_with([(50, 400)], target_gap=9, deadline=99))
    assert not meets_target(run_with([(50, 400)], target_gap=9, energy_budget=479))


@pytest.mark.parametrize(
    ("bound", "settings", "words"),
    [
        ([(50, 400)], {}, "The target gap of 2% was not reached."),
        ([(50, 0)], {}, "where the bound is 0 or less"),
        ([(99, 990), (109, 499), (199, 479)], {"max_points": 2}, "those that are kept do not"),
    ],
)
def test_a_result_that_misses_the_target_says_so(bound, settings, words):
    result = supervise(run_with(bound, target_gap=0.02, **settings), lambda run: "generations")
    assert words in result.notices[-1]


def test_the_quick_test_agrees_with_the_gap():
    rng = random.Random(0)
    for _ in range(500):
        pairs, bound = (
            front.non_dominated((rng.randint(0, 12), rng.randint(-3, 12)) for _ in range(3)) for _ in "ab"
        )
        share = Fraction(rng.randint(0, 20), 10)
        assert front.gap_is_within(pairs, bound, share) == (front.gap(pairs, bound) <= float(share))


def test_shares_as_people_write_them(cli):
    assert [share_of(given, "it") for given in ("2%", " 0.7 %", "150%", "0.02", 0)] == [
        0.02,
        0.007,
        1.5,
        0.02,
        0,
    ]
    for given, cause in (
        ("2", "write 2% or"),
        ("-1%", "negative"),
        ("few", "such as 2%"),
        ("nan%", "finite"),
    ):
        status, _, err = cli("solve", "j15c5a1", f"--target-gap={given}")
        assert status == 2 and "the target gap" in err and cause in err


@pytest.mark.parametrize("rule", [Rule.TARDINESS, Rule.COST, Rule.CARBON, Rule.CHANGEOVERS])
def test_no_schedule_beats_what_is_said_of_a_plan(rule):
    held = 0
    for shop, exact_front in (tiny_mix(seed, set(Rule), [rule]) for seed in range(4)):
        result = hfsp.solve(shop, "memetic", generations=1, threads=1) if exact_front else None
        for own, gap in zip(result.front, result.plan_gaps, strict=True) if result else ():
            assert gap.least[1] <= min(second for first, second in exact_front if first <= own[0])
            assert gap.least[0] <= min(first for first, second in exact_front if second <= own[1])
            held += 1
    assert held
