"""Random shops with the paper's ranges."""

import random
from collections.abc import Iterable, Sequence
from numbers import Integral

from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Instance, Job, Machine, Processing, Stage
from hfsp.shop.limits import require_size

TIME, POWER, STANDBY_POWER, SWITCH_ENERGY = (10, 30), (5, 10), (1, 5), (20, 30)


def generate(
    jobs: int,
    stages: int | None = None,
    machines: int | Sequence[int] | None = None,
    *,
    seed: int = 0,
    name: str | None = None,
) -> Instance:
    """A shop of whole numbers: time 10–30, power 5–10, standby power 1–5, switch energy 20–30.

    `machines` is one count for all stages, a count for each, or None for 2–3 at random.
    There are 5 stages unless `stages` or `machines` says otherwise.
    """
    jobs = _count(jobs, "jobs")
    stages = None if stages is None else _count(stages, "stages")
    if isinstance(machines, Iterable) and not isinstance(machines, str | bytes):
        machines = [_count(count, "each count of machines") for count in machines]
    elif machines is not None:
        machines = _count(machines, "machines")
    chance = random.Random(seed if isinstance(seed, float | str | bytes | None) else _count(seed, "seed"))

    def draw(low: int, high: int) -> int:
        # Only random() is promised to give the same numbers in every Python version.
        return low + int(chance.random() * (high - low + 1))

    if stages is None:
        stages = len(machines) if isinstance(machines, Sequence) else 5
    require_size(jobs, stages, stages)
    if isinstance(machines, Sequence):
        layout = list(machines)
    else:
        layout = [draw(2, 3) if machines is None else machines for _ in range(stages)]
    if min(jobs, stages, *layout) < 1:
        raise InputError("the numbers of jobs, stages and machines must be at least 1")
    if len(layout) != stages:
        raise InputError(f"there are {stages} stages, but machine counts for {len(layout)}")
    require_size(jobs, stages, sum(layout))
    shop = [
        Stage(
            f"S{s}",
            [Machine(f"S{s}M{m + 1}", draw(*STANDBY_POWER), draw(*SWITCH_ENERGY)) for m in range(count)],
        )
        for s, count in enumerate(layout, 1)
    ]
    names = [machine.name for stage in shop for machine in stage.machines]
    return Instance(
        stages=shop,
        jobs=[
            Job(f"J{j + 1}", {m: Processing(draw(*TIME), draw(*POWER)) for m in names}) for j in range(jobs)
        ],
        name=name or f"j{jobs}c{stages}-seed{seed}",
        description=f"Generated from seed {seed} with the ranges of Song (2022).",
    )


def _count(value: object, what: str) -> int:
    if not isinstance(value, Integral):
        raise InputError(f"{what} must be a whole number, not {shown(value)}")
    return int(value)
