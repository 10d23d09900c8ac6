import pytest

import hfsp
from hfsp.shop.choice import trade_in_words
from tests.plans import oven_result, result_with_front

FRONT = [(10, 100), (11, 50), (20, 48)]


@pytest.mark.parametrize(
    ("pairs", "knee"),
    [
        (FRONT, 1),
        ([(10, 100)], 0),
        ([(10, 100), (20, 48)], 0),
        ([(1, 5), (2, 4), (3, 3), (4, 2), (5, 1)], 2),
        ([(10, 100), (19, 99), (20, 48)], 0),
        ([(0.1, 9000), (0.2, 8000), (0.3, 2000), (0.9, 1000)], 2),
    ],
)
def test_the_knee_lies_farthest_below_the_line_between_the_ends(pairs, knee):
    result = result_with_front(pairs)
    assert hfsp.pick(result) is result.points[knee]


@pytest.mark.parametrize(("deadline", "makespan"), [(10, 10), (11, 11), (19.9, 11), (10**6, 20)])
def test_a_deadline_gives_the_cheapest_plan_that_meets_it(deadline, makespan):
    assert hfsp.pick(result_with_front(FRONT), deadline=deadline).makespan == makespan


@pytest.mark.parametrize(("budget", "makespan"), [(48, 20), (49.99, 20), (50, 11), (100, 10)])
def test_a_budget_gives_the_fastest_plan_within_it(budget, makespan):
    assert hfsp.pick(result_with_front(FRONT), energy_budget=budget).makespan == makespan


@pytest.mark.parametrize(
    ("wish", "nearest"),
    [({"deadline": 0}, "plan 1: makespan 10, energy 100"), ({"energy_budget": 47}, "plan 3: makespan 20")],
)
def test_a_request_that_nothing_meets_names_the_nearest_plan(wish, nearest):
    with pytest.raises(hfsp.NoScheduleError, match=f"nearest is {nearest}.*longer search may find"):
        hfsp.pick(result_with_front(FRONT), **wish)


def test_a_request_is_called_impossible_only_below_the_bound():
    result = result_with_front(FRONT, lower_bound=[(8, 90), (9, 40)])
    for wish in ({"deadline": 7}, {"energy_budget": 39}):
        with pytest.raises(hfsp.NoScheduleError, match="proven"):
            hfsp.pick(result, **wish)
    for wish in ({"deadline": 8}, {"energy_budget": 40}):
        with pytest.raises(hfsp.NoScheduleError, match="longer search"):
            hfsp.pick(result, **wish)


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        ({"deadline": 11, "energy_budget": 50}, "not both"),
        ({"deadline": float("nan")}, "deadline must be a finite number"),
        ({"deadline": "soon"}, "deadline must be a number"),
        ({"energy_budget": -1}, "budget must not be negative"),
    ],
)
def test_a_senseless_request_is_refused(wish, message):
    with pytest.raises(hfsp.InputError, match=message):
        hfsp.pick(result_with_front(FRONT), **wish)


def test_the_trade_is_stated_against_the_fastest_plan():
    result = oven_result()
    assert trade_in_words(result, result.points[1]) == (
        "Against the fastest plan it takes 195 min (1300.0%) longer and saves 199.8 kWh (88.8%)."
    )
    assert trade_in_words(result, result.points[0]).startswith("It is the fastest plan")
