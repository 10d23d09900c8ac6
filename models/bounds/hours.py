"""Least cost of a stage's work, if it could be cut up at will and put in the cheapest open hours.

Each tick of a machine is given a toll, by its rate. Each job takes the machine, mode and rate that cost it
least, toll included, and all tolls are paid back. By Lagrange's argument that is a bound for any tolls.
"""

import highspy
import numpy as np

from hfsp.models.bounds.loads import StageLoads
from hfsp.models.bounds.programs import linear_program
from hfsp.models.bounds.relaxation import FLOAT_SAFETY, Floats
from hfsp.models.highs_threads import run_on_one_thread
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, POWER, RATE, SINCE

_MOST_LEVELS = 128  # with more rates than this, each is rounded down to one of so many
_MOST_CELLS = 500_000  # ways × levels; a very large stage has fewer levels
# The LP only suggests tolls, so it may see coarser rates and a sample of the jobs.
_LP_LEVELS, _LP_COLUMNS, _LP_LEAST_JOBS = 10, 3000, 12


class StageHours:
    """A way is a job on a machine in a mode. A level is a rate. Tolls are [machine, level], not negative."""

    def __init__(self, shop: ScaledShop, loads: StageLoads) -> None:
        assert shop.arrays.works is not None and shop.arrays.rates
        works, steps = shop.arrays.works[loads.cells], shop.arrays.rates.step[:-1]
        ways = np.nonzero((works[..., DURATION] > 0) & loads.able[..., None])
        self._job, self._machine, self._jobs = ways[0], ways[1], len(loads.jobs)
        self._duration, self._power = (works[..., column][ways].astype(float) for column in (DURATION, POWER))
        self._first_ways = np.searchsorted(self._job, np.arange(self._jobs))
        rates = np.unique(steps[:, RATE])
        levels = rates[:: -(-len(rates) // min(_MOST_LEVELS, max(_LP_LEVELS, _MOST_CELLS // len(ways[0]))))]
        self._rate, self._since = levels.astype(float), np.ascontiguousarray(steps[:, SINCE])
        self._level = np.searchsorted(levels, steps[:, RATE], "right") - 1  # [step]
        self._open_time, self._tail = loads.open_time, int(loads.tail.min())
        self._heads = np.where(loads.able, loads.head + loads.setup, NEVER).min(axis=0)
        self._before = self._usable(self._since)  # [machine, step]
        self._in_step = np.diff(self._before).astype(float)

    def value(self, tolls: Floats, caps: Ints) -> Floats:
        """The bound under each cap on the makespan."""
        a_tick = (self._power[:, None] * self._rate + tolls[self._machine]).min(axis=1)
        paid = np.minimum.reduceat(a_tick * self._duration, self._first_ways)
        step, rest = self._up_to(caps)
        whole_steps = (tolls[:, self._level[:-1]] * self._in_step).sum(axis=0).cumsum()
        back = np.append(0, whole_steps)[step] + (tolls[:, self._level[step]] * rest).sum(axis=0)
        size = self._duration @ self._power * abs(self._rate).max() + abs(paid).sum() + back
        bound: Floats = paid.sum() - back - 100 * FLOAT_SAFETY * size  # a year's steps add up their errors
        return bound

    def pooled_tolls(self, cap: int) -> Floats:
        """With no LP, as if the machines were alike: the most powerful work gets the cheapest hours."""
        thriftiest = np.lexsort((self._duration * self._power, self._job))[self._first_ways]
        ways = thriftiest[np.argsort(-self._power[thriftiest])]
        pushed_out = np.searchsorted(
            self._duration[ways].cumsum(), self._room(cap).sum(axis=0).cumsum(), "right"
        )
        saving = np.append(self._power[ways], 0)[pushed_out] * np.diff(self._rate, append=self._rate[-1])
        return np.tile(saving[::-1].cumsum()[::-1], (len(self._heads), 1))

    def best_tolls(self, cap: int, seconds: float) -> Floats | None:
        """From the LP: what a tick is worth to the job that would pay most for it."""
        room = self._room(cap)
        if not (size := room.sum(axis=0)).any():
            return None
        edges = np.flatnonzero(size)
        edges = edges[:: -(-len(edges) // _LP_LEVELS)]
        rate = np.add.reduceat(size * self._rate, edges) / np.add.reduceat(size, edges)
        every = max(1, min(len(self._job) * len(rate) // _LP_COLUMNS, self._jobs // _LP_LEAST_JOBS))
        by_power = np.minimum.reduceat(self._power, self._first_ways).argsort(kind="stable")
        ways = np.flatnonzero(np.isin(self._job, by_power[every // 2 :: every]))
        jobs, job = np.unique(self._job[ways], return_inverse=True)
        shortest = np.minimum.reduceat(self._duration, self._first_ways)
        room = np.add.reduceat(room, edges, axis=1) * shortest[jobs].sum() / shortest.sum()
        if (worth := self._worth(ways, job, rate, room, seconds)) is None:
            return None
        bids = (worth[job] / self._duration[ways])[:, None] - self._power[ways, None] * self._rate
        tolls = np.zeros((len(self._heads), len(self._rate)))
        np.maximum.at(tolls, self._machine[ways], bids)
        return tolls

    def _worth(self, ways: Ints, job: Ints, rate: Floats, room: Floats, seconds: float) -> Floats | None:
        """Each job's dual value. A column is a way at a rate, or a job left undone at a high cost."""
        jobs, (way, level) = job.max() + 1, np.divmod(np.arange(len(ways) * len(rate)), len(rate))
        columns, each, duration = np.arange(len(way)), np.arange(jobs), self._duration[ways[way]]
        entries: list[tuple[Ints, Ints, Floats | float]] = [
            (job[way], columns, 1.0),
            (jobs + self._machine[ways[way]] * len(rate) + level, columns, duration),
            (each, len(way) + each, 1.0),
        ]
        lower, upper = np.append(np.ones(jobs), np.full(room.size, -np.inf)), np.append(np.ones(jobs), room)
        highs = linear_program(entries, lower, upper, len(way) + jobs)
        costs = duration * self._power[ways[way]] * rate[level]
        unit = max(1.0, abs(costs).max())
        costs = np.append(costs / unit, np.full(jobs, 4.0))
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        highs.setOptionValue("time_limit", seconds)
        run_on_one_thread(highs)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        worth: Floats = np.array(highs.getSolution().row_dual[:jobs]) * unit
        return worth

    def _usable(self, times: Ints) -> Ints:
        """[machine, time]: its open time since its first job could start."""
        passed = np.array([own.by(times) for own in self._open_time])
        usable: Ints = np.maximum(0, passed - self._heads[:, None])
        return usable

    def _up_to(self, caps: Ints) -> tuple[Ints, Ints]:
        """The step in which the stage must be done; and [machine, cap], the usable time in that step."""
        ends = np.maximum(0, caps - self._tail)
        step = np.searchsorted(self._since, ends, "right") - 1
        return step, self._usable(ends) - self._before[:, step]

    def _room(self, cap: int) -> Floats:
        """[machine, level]: usable time."""
        (step,), rest = self._up_to(np.array([cap]))
        lengths = np.hstack([self._in_step[:, :step], rest])
        return np.array([np.bincount(self._level[: step + 1], own, len(self._rate)) for own in lengths])
