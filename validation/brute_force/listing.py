"""List every schedule, a row each. This is far slower than going by stage, and suits about 15 ticks.

It forgets nothing of earlier stages, so it can also hold a rule that ties several stages together.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from hfsp.shop.instance import Stage
from hfsp.validation.brute_force.flow import Placed, latest_starts, overloads
from hfsp.validation.brute_force.machines import Way, stage_cost, ways_in
from hfsp.validation.brute_force.ticks import Costs, Ticks, Times


class Schedules(NamedTuple):
    """All that do their operations so far in the same ways."""

    placed: Placed
    cost: Costs

    def rows(self, kept: Times) -> "Schedules":
        return Schedules([(way, start[kept]) for way, start in self.placed], self.cost[kept])

    def ends(self) -> dict[int, Times]:
        """Of each job's last operation so far."""
        return {way.job: way.end[start] for way, start in self.placed}


def most_schedules(ticks: Ticks) -> int:
    """How many there are at most if the jobs never get in each other's way."""
    shop, count = ticks.shop, 1
    for job in shop.jobs:
        route = [[work for m in stage.machines for work in job.modes(m.name)] for stage in shop.stages]
        route = [works for works in route if works]
        slack = ticks.last - sum(ticks.of(min(work.time for work in works)) for works in route)
        count *= math.prod(map(len, route)) * math.comb(max(0, slack) + len(route), len(route))
    return count


def costs_by_listing(ticks: Ticks) -> Costs:
    """With one axis a job: the least cost of being done at exactly those times."""
    jobs, batches = range(len(ticks.shop.jobs)), iter([Schedules([], np.zeros(1))])
    for stage in ticks.shop.stages:
        batches = _through(ticks, stage, batches)
    done = np.full((ticks.last + 1,) * len(jobs), np.inf)
    for schedules in batches:
        ends = schedules.ends()
        np.minimum.at(done, tuple(ends[job] for job in jobs), schedules.cost)
    return done


def _through(ticks: Ticks, stage: Stage, batches: Iterator[Schedules]) -> Iterator[Schedules]:
    choices = list(product(*ways_in(ticks, stage).values()))
    for earlier in batches:
        for choice in choices:
            schedules = earlier
            for way in choice:
                schedules = _with_each_start(ticks, stage, schedules, way)
            cost = schedules.cost + stage_cost(choice, {way.job: start for way, start in schedules.placed})
            if len(allowed := np.flatnonzero(np.isfinite(cost))):
                yield Schedules(schedules.placed, cost).rows(allowed)


def _with_each_start(ticks: Ticks, stage: Stage, schedules: Schedules, way: Way) -> Schedules:
    allowed = np.tile(np.isfinite(way.cost), (len(schedules.cost), 1))
    if earlier := [(other, start) for other, start in schedules.placed if other.job == way.job]:
        before, start = earlier[-1]
        allowed &= ticks.times >= (before.end[start] + ticks.of(stage.transport_time))[:, None]
        allowed &= ticks.times <= latest_starts(ticks, stage, schedules.placed, before, start)[:, None]
    else:
        allowed &= ticks.times >= ticks.of(ticks.shop.jobs[way.job].release)
    for overloaded in overloads(ticks.shop, schedules.placed, way):
        allowed &= ~overloaded
    row, start = np.nonzero(allowed)
    placed, cost = schedules.rows(row)
    return Schedules([*placed, (way, start)], cost)
