"""Stage by stage, an array with one axis a job holds the least cost of being done at exactly those times."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import permutations, product

import numpy as np

from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance, Stage
from hfsp.validation.brute_force.machines import Line, Way
from hfsp.validation.brute_force.ticks import Costs, Ticks, Times, fraction

_MOST_CELLS = 30_000_000


def brute_force_front(instance: Instance, stretch: float = 1.0) -> list[tuple[Fraction, Fraction]]:
    """All non-dominated pairs of the shop's two objectives; none if it has no schedule.

    `stretch` lengthens the time that is searched.
    """
    ticks, jobs = Ticks(instance, stretch), instance.jobs
    if (ticks.last + 1) ** max(2, len(jobs)) > _MOST_CELLS:
        raise InputError("the shop is too large for brute force; use the method cpsat")
    done = np.zeros((ticks.last + 1,) * len(jobs))
    time = np.indices(done.shape, sparse=True)
    begun: set[int] = set()
    for stage in instance.stages:
        lines = [Line(ticks, machine) for machine in stage.machines]
        ways = {n: own for n in range(len(jobs)) if (own := [w for line in lines for w in line.ways(n)])}
        for n in ways:
            if n in begun:
                done = _arrived(done, n, ticks, stage)
            else:
                done = np.where(time[n] >= ticks.of(jobs[n].release), done, np.inf)
        done = reduce(np.minimum, (_through(done, choice, time) for choice in product(*ways.values())))
        begun |= set(ways)
    return _front(ticks, done)


def _arrived(done: Costs, job: int, ticks: Ticks, stage: Stage) -> Costs:
    """The job's axis turns from the end of its last operation to the start of its next."""
    ready = np.roll(np.minimum.accumulate(done, job), way := ticks.of(stage.transport_time), job)
    np.moveaxis(ready, job, 0)[:way] = np.inf
    return ready


def _through(ready: Costs, choice: Sequence[Way], time: Sequence[Times]) -> Costs:
    """The axes of the stage's jobs turn from start to end, with the best order on each machine."""
    for line in {way.machine for way in choice}:
        orders = permutations(way for way in choice if way.machine is line)
        ready = ready + reduce(np.minimum, (line.cost(order, time) for order in orders))
    for way in choice:
        allowed, ended = np.isfinite(way.cost), np.full_like(ready, np.inf)
        np.moveaxis(ended, way.job, 0)[way.end[allowed]] = np.moveaxis(ready, way.job, 0)[allowed]
        ready = ended
    return ready


def _front(ticks: Ticks, done: Costs) -> list[tuple[Fraction, Fraction]]:
    shop = ticks.shop
    for n, job in enumerate(shop.jobs):
        if job.deadline is not None:
            np.moveaxis(done, n, 0)[ticks.times > ticks.of(job.deadline)] = np.inf
    ends = np.nonzero(np.isfinite(done))
    first = makespan = reduce(np.maximum, ends)
    second, first_unit = done[ends] + ticks.drawn(shop.base_power)[makespan], ticks.tick
    if shop.axes[0] == "tardiness":
        scale = math.lcm(*(fraction(job.weight).denominator for job in shop.jobs))
        first, first_unit = np.zeros_like(makespan), ticks.tick / scale
        for job, end in zip(shop.jobs, ends, strict=True):
            if job.due is not None:
                first += int(fraction(job.weight) * scale) * np.maximum(0, end - ticks.of(job.due))
    least = np.full(first.max(initial=0) + 1, np.inf)
    np.minimum.at(least, first, second)
    steps = np.flatnonzero(least < np.append(np.inf, np.minimum.accumulate(least)[:-1]))
    return [(int(step) * first_unit, int(least[step]) * ticks.unit) for step in steps]
