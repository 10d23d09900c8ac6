"""Exact fronts for tests, and shops that each lean on one rule."""

import csv
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Setup, Stage
from hfsp.shop.numbers import plain
from hfsp.shop.objectives import pair_of
from hfsp.shop.rules import Rule
from hfsp.shop.survey import rules_of
from hfsp.validation.brute_force import brute_force_front, schedules_to_list
from tests.random_shops import random_shop
from tests.shops import DATA, plain_shop

_QUICKLY_LISTED = 6_000_000  # schedules

# The MILP's form with precedences holds all its other rules.
NEED_ARCS = frozenset(
    {Rule.CHANGEOVERS, Rule.INITIAL_FAMILY, Rule.FORBIDDEN_CHANGEOVERS, Rule.SHIFTS, Rule.DOWNTIME}
)

on_both_back_ends = pytest.mark.parametrize("method", ["cpsat", "milp"])


def exactly(shop, method="cpsat", **options):
    return hfsp.solve(shop, method, **{"threads": 1, **options})


def by_brute_force(shop):
    return [(float(first), float(second)) for first, second in brute_force_front(shop)]


@cache
def tiny(seed):
    """A plain shop and its front. Every fourth has decimals and units, every fifth identical machines."""
    jobs, stages, longest = [(3, 2, 3), (2, 3, 4), (3, 2, 4)][seed % 3]
    shop = plain_shop(seed, jobs, stages, longest=longest, decimals=seed % 4 == 3)
    shop = with_twin_machine(shop, seed % stages) if seed % 5 == 4 else shop
    return shop, by_brute_force(shop)


def tiny_mix(seed, rules=Rule, always=()):
    """A shop with some of `rules` and all of `always`, and its front, which is empty if it has no schedule.

    Every fourth has decimals and units, every fifth identical machines.
    """
    return _tiny_mix(seed, frozenset(rules), frozenset(always))


@cache
def _tiny_mix(seed, rules, always):
    jobs, stages = [(3, 2), (2, 3), (3, 2), (3, 1), (3, 2), (2, 2), (3, 2)][seed % 7]

    def drawn(jobs, stages, also=(), longest=3):
        shop = random_shop(seed, rules, {*always, *also}, jobs, stages, 2, longest, decimals=seed % 4 == 3)
        return with_twin_machine(shop, seed % stages) if seed % 5 == 4 else shop

    shop = drawn(jobs, stages)
    if jobs * stages > 5 and shop.horizon is None and any(machine.shifts for machine in shop.machines):
        shop = drawn(2, stages, [Rule.SHIFTS])  # quicker
    if schedules_to_list(shop) > _QUICKLY_LISTED:
        tying = set(rules_of(shop)) & {Rule.BLOCKING, Rule.POWER_LIMIT, Rule.CREWS}
        smaller = (
            drawn(*size, tying, longest)
            for *size, longest in [(jobs, stages, 2), (2, 2, 3), (2, 2, 2), (2, 1, 2)]
        )
        shop = next(shop for shop in smaller if schedules_to_list(shop) <= _QUICKLY_LISTED)
    return shop, by_brute_force(shop)


def with_twin_machine(shop, stage):
    stages = list(shop.stages)
    first = stages[stage].machines[0]
    stages[stage] = replace(stages[stage], machines=[*stages[stage].machines, replace(first, name="twin")])
    jobs = [
        replace(job, processing={**job.processing, "twin": job.processing[first.name]})
        if first.name in job.processing
        else job
        for job in shop.jobs
    ]
    return replace(shop, stages=stages, jobs=jobs)


def stored(name, folder="exact"):
    """A shop of tests/data and its reference front."""
    with (DATA / folder / f"{name}.front.csv").open(newline="") as file:
        front = [tuple(plain(Fraction(cell)) for cell in row.values()) for row in csv.DictReader(file)]
    return hfsp.read(DATA / folder / f"{name}.json"), front


def holds(bound, front):
    return all(any(a <= first and b <= second + 1e-9 for a, b in bound) for first, second in front)


def assert_honest(result, front):
    """The result claims nothing that the exact front contradicts."""
    assert holds(result.lower_bound, front)
    assert all(pair_of(result.instance.axes, point) in front for point in result.points if point.proven)
    assert not result.complete or result.front == front


def ladder_shop():
    """One job chooses three times between a fast, dear machine and a slow, free one: 8 points."""
    stages = [Stage(f"S{n}", [Machine(f"fast{n}"), Machine(f"slow{n}")]) for n in range(3)]
    work = {}
    for n in range(3):
        work[f"fast{n}"], work[f"slow{n}"] = Processing(1, 10 * 2**n), Processing(1 + 2**n, 0)
    return Instance(stages, [Job("J", work)], "ladder")


LADDER = [(3 + n, 70 - 10 * n) for n in range(8)]


def _waiting_shop(machine):
    """The machine must wait for a late job, or else hold an early one back."""
    jobs = [
        Job("early", {"M": Processing(1, 1), "N": Processing(4, 1)}),
        Job("late", {"M": Processing(1, 1), "N": Processing(1, 1)}, release=3),
    ]
    return Instance([Stage("S", [machine]), Stage("T", [Machine("N")])], jobs)


def _one_stage(machines, jobs):
    return Instance([Stage("S", machines)], jobs)


_SHORTCUT = [Setup(a, b, 1 if a + b in ("AB", "BC") else 9) for a in "ABC" for b in "ABC" if a != b]
SPECIAL = {
    "more machines than jobs, with setups": (
        _one_stage(
            [Machine(f"M{n}", startup_energy=5, setup_power=1, setups=_SHORTCUT) for n in range(4)],
            [Job(name, {f"M{n}": Processing(2, 1 + n) for n in range(4)}) for name in "AB"],
        ),
        [(2, 16), (5, 10)],
    ),
    "setups that break the triangle inequality": (
        _one_stage(
            [Machine("M", setup_power=2, setups=_SHORTCUT)],
            [Job(name, {"M": Processing(1, 1)}) for name in "CAB"],
        ),
        [(5, 7)],
    ),
    "zero standby": (_waiting_shop(Machine("M", 0, 5)), [(6, 7)]),
    "zero switch energy": (_waiting_shop(Machine("M", 5, 0)), [(6, 7)]),
    "never switched off": (_waiting_shop(Machine("M", 5)), [(6, 17), (7, 12), (8, 7)]),
    "a gap lengthened to reach min_off_time": (
        _waiting_shop(Machine("M", 5, 1, min_off_time=3)),
        [(6, 8), (8, 7)],
    ),
    "energies of 1,126,000 against 1,126,020": (
        _one_stage(
            [Machine("A", startup_energy=1), Machine("B", startup_energy=1_000)],
            [Job("J", {"A": Processing(1, 1_126_019), "B": Processing(2, 562_500)})],
        ),
        [(1, 1_126_020), (2, 1_126_000)],
    ),
    "no energy data": (_one_stage([Machine("M")], [Job(n, {"M": Processing(2)}) for n in "AB"]), [(4, 0)]),
    "identical machines": (
        _one_stage(
            [Machine(name, startup_energy=3) for name in "XYZ"],
            [Job(name, dict.fromkeys("XYZ", Processing(2, 1))) for name in "ABC"],
        ),
        [(2, 15), (4, 12), (6, 9)],
    ),
    "decimals and units": (
        Instance(
            [Stage("S", [Machine("A"), Machine("B")])],
            [Job("J", {"A": Processing(1.5, 12), "B": Processing(2.25, 4)})],
            time_unit="min",
            base_power=2,
        ),
        [(1.5, 0.35), (2.25, 0.225)],
    ),
    "a stage and a machine that no job uses": (
        Instance(
            [Stage("S", [Machine("idle", 1)], 3), Stage("T", [Machine("M"), Machine("spare", 1)], 2)],
            [Job("J", {"M": Processing(2, 3)})],
        ),
        [(2, 6)],
    ),
}
