"""Shops for tests."""

import random
from pathlib import Path

from hfsp import Instance, Job, Machine, Processing, Setup, Stage

DATA = Path(__file__).parent / "data"


def demo_shop():
    """One job; its exact front is (23, 151) and (26, 142)."""
    turning = Stage("Turning", [Machine("T1", 2, 25), Machine("T2", 3, 20)])
    shaft = Job("Shaft", {"T1": Processing(12, 6), "T2": Processing(9, 9), "G1": Processing(14, 5)})
    return Instance([turning, Stage("Grinding", [Machine("G1", 4, 30)])], [shaft], "demo")


def plain_shop(seed, jobs=3, stages=2, machines=2, longest=4, decimals=False):
    """A seeded shop of file version 1. Stored files rest on its draws; tests.random_shops has every rule."""
    rng = random.Random(seed)

    def sometimes(value, otherwise=0):
        return value if rng.random() < 0.5 else otherwise

    def time(least=0):
        return rng.randint(least, longest) / 10 if decimals else rng.randint(least, longest)

    def power(most):
        return rng.randint(0, 4 * most) / 4 if decimals else rng.randint(0, most)

    def machine(name):
        setups = [Setup(a, b, time()) for a in "ABC" for b in "ABC" if rng.random() < 0.6]
        return Machine(
            name,
            standby_power=power(5),
            switch_energy=rng.choice([None, 0, power(3), power(longest + 4), power(longest + 4)]),
            startup_energy=sometimes(power(6)),
            setup_power=sometimes(power(4)),
            min_off_time=sometimes(time()),
            available_from=sometimes(time()),
            setups=setups if with_setups and rng.random() < 0.8 else [],
        )

    def job(name):
        route = [stage for stage in shop if rng.random() < 0.85] or [rng.choice(shop)]
        able = [[m for m in s.machines if rng.random() < 0.8] or [s.machines[0]] for s in route]
        processing = {m.name: Processing(time(1), power(6)) for group in able for m in group}
        return Job(name, processing, sometimes(time()), rng.choice(["A", "B", "C", None]))

    with_setups = rng.random() < 0.6
    shop = [
        Stage(f"S{s}", [machine(f"S{s}M{m}") for m in range(rng.randint(1, machines))], sometimes(time()))
        for s in range(stages)
    ]
    unit = rng.choice([None, "s", "min", "h"]) if decimals else None
    return Instance(shop, [job(f"J{j}") for j in range(jobs)], f"rules-{seed}", unit, sometimes(power(2)))
