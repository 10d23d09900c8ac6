"""Brute force against fronts worked out by hand."""

from dataclasses import replace

import pytest

import hfsp
from hfsp.validation.brute_force import brute_force_front
from tests.fronts import LADDER, ladder_shop
from tests.random_shops import random_shop
from tests.shops import demo_shop


def test_known_fronts():
    assert brute_force_front(demo_shop()) == [(23, 151), (26, 142)]
    assert brute_force_front(ladder_shop()) == LADDER


def test_a_shop_past_its_reach_is_refused():
    with pytest.raises(hfsp.InputError, match="too large for brute force"):
        brute_force_front(hfsp.generate(6, 3, seed=0))


def test_going_by_stage_gives_what_listing_every_schedule_does():
    points = 0
    for seed in range(60):
        jobs, stages = [(3, 2), (2, 3), (2, 2)][seed % 3]
        shop = replace(random_shop(seed, jobs=jobs, stages=stages, longest=2), horizon=11)
        front = brute_force_front(shop)
        assert brute_force_front(shop, listing=True) == front, seed
        points += len(front)
    assert points > 40


def test_a_night_a_due_date_and_a_deadline():
    """From 0, the work pauses for 20 ticks of standby. From 22, it ends 2 ticks later and does not."""
    machine = hfsp.Machine("M", standby_power=1, shifts=hfsp.Shifts([(0, 2), (22, 30)]))

    def front(objectives=None, **job):
        jobs = [hfsp.Job("J", {"M": hfsp.Processing(4, 1)}, **job)]
        return brute_force_front(hfsp.Instance([hfsp.Stage("S", [machine])], jobs, objectives=objectives))

    assert front() == [(24, 24), (26, 4)]
    assert front("tardiness", due=25, weight=0.5) == [(0, 24), (0.5, 4)]
    assert front(deadline=25) == [(24, 24)]
    assert front(deadline=23) == []
