"""List every schedule, a row each. This is far slower than going by stage, and suits about 15 ticks.

It forgets nothing of earlier stages, so it can also hold a rule that ties several stages together.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from hfsp.shop.instance import Stage
from hfsp.validation.brute_force.machines import Way, stage_cost, ways_in
from hfsp.validation.brute_force.ticks import Costs, Ticks, Times


class Schedules(NamedTuple):
    """All that do their operations so far in the same ways."""

    placed: list[tuple[Way, Times]]  # stage by stage, with the start in each schedule
    cost: Costs

    def rows(self, kept: Times) -> "Schedules":
        return Schedules([(way, start[kept]) for way, start in self.placed], self.cost[kept])

    def ends(self) -> dict[int, Times]:
        """Of each job's last operation so far."""
        return {way.job: way.end[start] for way, start in self.placed}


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
            yield Schedules(schedules.placed, cost).rows(np.flatnonzero(np.isfinite(cost)))


def _with_each_start(ticks: Ticks, stage: Stage, schedules: Schedules, way: Way) -> Schedules:
    if (end := schedules.ends().get(way.job)) is None:
        arrival = np.full(len(schedules.cost), ticks.of(ticks.shop.jobs[way.job].release))
    else:
        arrival = end + ticks.of(stage.transport_time)
    row, start = np.nonzero((ticks.times >= arrival[:, None]) & np.isfinite(way.cost))
    placed, cost = schedules.rows(row)
    return Schedules([*placed, (way, start)], cost)
