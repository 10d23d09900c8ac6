"""Stage by stage, an array with one axis a job holds the least cost of being done at exactly those times."""

from collections.abc import Sequence
from functools import reduce
from itertools import product

import numpy as np

from hfsp.shop.instance import Stage
from hfsp.validation.brute_force.machines import Way, stage_cost, ways_in
from hfsp.validation.brute_force.ticks import Costs, Ticks, Times


def costs_by_stage(ticks: Ticks) -> Costs:
    jobs = ticks.shop.jobs
    done = np.zeros((ticks.last + 1,) * len(jobs))
    time = np.indices(done.shape, sparse=True)
    begun: set[int] = set()
    for stage in ticks.shop.stages:
        ways = ways_in(ticks, stage)
        for n in ways:
            if n in begun:
                done = _arrived(done, n, ticks, stage)
            else:
                done = np.where(time[n] >= ticks.of(jobs[n].release), done, np.inf)
        done = reduce(np.minimum, (_through(done, choice, time) for choice in product(*ways.values())))
        begun |= set(ways)
    return done


def _arrived(done: Costs, job: int, ticks: Ticks, stage: Stage) -> Costs:
    """The job's axis turns from the end of its last operation to the start of its next."""
    ready, transport = np.full_like(done, np.inf), ticks.of(stage.transport_time)
    by_end, by_start = np.moveaxis(done, job, 0), np.moveaxis(ready, job, 0)[transport:]
    if stage.max_wait is None:
        by_start[:] = np.minimum.accumulate(by_end)[: len(by_start)]
    else:
        for end in range(len(by_start)):
            by_start[end] = by_end[max(0, end - ticks.of(stage.max_wait)) : end + 1].min(0)
    return ready


def _through(ready: Costs, choice: Sequence[Way], time: Sequence[Times]) -> Costs:
    """The axes of the stage's jobs turn from start to end."""
    ready = ready + stage_cost(choice, time)
    for way in choice:
        allowed, ended = np.isfinite(way.cost), np.full_like(ready, np.inf)
        np.moveaxis(ended, way.job, 0)[way.end[allowed]] = np.moveaxis(ready, way.job, 0)[allowed]
        ready = ended
    return ready
