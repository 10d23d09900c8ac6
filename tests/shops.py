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


def shop_with_every_rule(seed, jobs=3, stages=2, machines=2, longest=4, decimals=False):
    """A seeded shop in which each optional rule is present or absent at random."""
    chance = random.Random(seed)

    def sometimes(value, otherwise=0):
        return value if chance.random() < 0.5 else otherwise

    def time(least=0):
        return chance.randint(least, longest) / 10 if decimals else chance.randint(least, longest)

    def power(most):
        return chance.randint(0, 4 * most) / 4 if decimals else chance.randint(0, most)

    def machine(name):
        setups = [Setup(a, b, time()) for a in "ABC" for b in "ABC" if chance.random() < 0.6]
        return Machine(
            name,
            standby_power=power(5),
            switch_energy=chance.choice([None, 0, power(3), power(longest + 4), power(longest + 4)]),
            startup_energy=sometimes(power(6)),
            setup_power=sometimes(power(4)),
            min_off_time=sometimes(time()),
            available_from=sometimes(time()),
            setups=setups if with_setups and chance.random() < 0.8 else [],
        )

    def job(name):
        route = [stage for stage in shop if chance.random() < 0.85] or [chance.choice(shop)]
        able = [[m for m in s.machines if chance.random() < 0.8] or [s.machines[0]] for s in route]
        processing = {m.name: Processing(time(1), power(6)) for group in able for m in group}
        return Job(name, processing, sometimes(time()), chance.choice(["A", "B", "C", None]))

    with_setups = chance.random() < 0.6
    shop = [
        Stage(f"S{s}", [machine(f"S{s}M{m}") for m in range(chance.randint(1, machines))], sometimes(time()))
        for s in range(stages)
    ]
    unit = chance.choice([None, "s", "min", "h"]) if decimals else None
    return Instance(shop, [job(f"J{j}") for j in range(jobs)], f"rules-{seed}", unit, sometimes(power(2)))
