"""The exact front of a tiny shop, from every start time on the grid. It shares nothing with the solvers.

Stage by stage, an array with one axis a job holds the least energy with which the jobs can be done with
the stage at exactly those times.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, permutations, product

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.clock import UNITS_PER_HOUR
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance, Job, Machine, Stage

Grid = NDArray[np.float64]  # whole numbers, which floats hold exactly at this size, or infinity
_MOST_CELLS = 30_000_000


def brute_force_front(instance: Instance, stretch: float = 1.0) -> list[tuple[Fraction, Fraction]]:
    """All non-dominated (makespan, energy) pairs. `stretch` lengthens the horizon that is searched."""
    search = _Search(instance, stretch)
    done = np.full((search.horizon + 1,) * len(instance.jobs), np.inf)
    done[tuple(search.ticks(job.release) for job in instance.jobs)] = 0
    for number, stage in enumerate(instance.stages):
        done = search.through(stage, instance.stages[:number], done)
    for axis in range(done.ndim):
        done = np.minimum.accumulate(done, axis)
    front: list[tuple[Fraction, Fraction]] = []
    for end in range(search.horizon + 1):
        if math.isfinite(spent := done[(end,) * done.ndim]):
            energy = (int(spent) + search.for_ticks(instance.base_power) * end) * search.unit
            if not front or energy < front[-1][1]:
                front.append((end * search.tick, energy))
    return front


def _fraction(number: float | None) -> Fraction:
    return Fraction(str(number or 0))


class _Search:
    def __init__(self, shop: Instance, stretch: float) -> None:
        self.jobs, machines = shop.jobs, shop.machines
        works = [work for job in shop.jobs for work in job.processing.values()]
        late = [job.release for job in shop.jobs] + [machine.available_from for machine in machines]
        waits = [stage.transport_time for stage in shop.stages] + [m.min_off_time for m in machines]
        setups = [setup.time for machine in machines for setup in machine.setups]
        self.tick = Fraction(1)
        while any(_fraction(t) % self.tick for t in (*late, *waits, *setups, *(w.time for w in works))):
            self.tick /= 10
        self.hours = self.tick / (UNITS_PER_HOUR[shop.time_unit] if shop.time_unit else 1)
        powers = [shop.base_power, *(w.power for w in works)]
        powers += [power for m in machines for power in (m.standby_power, m.setup_power)]
        lumps = [energy for m in machines for energy in (m.switch_energy, m.startup_energy)]
        costs = [_fraction(power) * self.hours for power in powers] + list(map(_fraction, lumps))
        self.unit = Fraction(1, math.lcm(*(cost.denominator for cost in costs)))
        one_by_one = sum(self._longest_turn(job, stage) for job in shop.jobs for stage in shop.stages)
        self.horizon = int(stretch * (self.ticks(max(late)) + one_by_one))
        if (self.horizon + 1) ** len(shop.jobs) > _MOST_CELLS:
            raise InputError("the shop is too large for brute force; use the method cpsat")

    def ticks(self, time: float) -> int:
        return int(_fraction(time) / self.tick)

    def for_ticks(self, power: float) -> int:
        return int(_fraction(power) * self.hours / self.unit)

    def _longest_turn(self, job: Job, stage: Stage) -> int:
        """The longest that an operation and the wait for it can usefully take."""
        turns = [
            self.ticks(job.processing[m.name].time)
            + max(
                self.ticks(stage.transport_time),
                self.ticks(m.min_off_time)
                + max(self.ticks(m.setup_time(other, job) or 0) for other in self.jobs),
            )
            for m in stage.machines
            if m.name in job.processing
        ]
        return max(turns, default=0)

    def through(self, stage: Stage, earlier: Sequence[Stage], done: Grid) -> Grid:
        options = {
            n: [m for m in stage.machines if m.name in job.processing] for n, job in enumerate(self.jobs)
        }
        options = {n: machines for n, machines in options.items() if machines}
        ready = done
        for n in options:
            moved = any(m.name in self.jobs[n].processing for before in earlier for m in before.machines)
            ready = _delayed(np.minimum.accumulate(ready, n), n, self.ticks(stage.transport_time) * moved)
        best = np.full_like(done, np.inf)
        for choice in product(*options.values()):
            host = dict(zip(options, choice, strict=True))
            total = ready
            for machine in set(choice):
                members = [n for n in host if host[n] == machine]
                orders = [self._line(machine, order) for order in permutations(members)]
                total = total + np.minimum.reduce(orders)
            for n, machine in host.items():
                total = _delayed(total, n, self.ticks(self.jobs[n].processing[machine.name].time))
            best = np.minimum(best, total)
        return best

    def _line(self, machine: Machine, order: tuple[int, ...]) -> Grid:
        """The energy of one machine for all start times of its jobs in this order."""
        start = np.indices((self.horizon + 1,) * len(self.jobs), sparse=True)
        work = {n: self.jobs[n].processing[machine.name] for n in order}
        fixed = _fraction(machine.startup_energy) / self.unit
        fixed += sum(self.ticks(w.time) * self.for_ticks(w.power) for w in work.values())
        energy = np.where(start[order[0]] >= self.ticks(machine.available_from), float(fixed), np.inf)
        for before, after in pairwise(order):
            setup = self.ticks(machine.setup_time(self.jobs[before], self.jobs[after]) or 0)
            gap = start[after] - setup - start[before] - self.ticks(work[before].time)
            idle = gap * float(self.for_ticks(machine.standby_power))
            if machine.switch_energy is not None:
                off = np.minimum(idle, float(_fraction(machine.switch_energy) / self.unit))
                idle = np.where(gap >= self.ticks(machine.min_off_time), off, idle)
            energy = energy + np.where(gap >= 0, idle + setup * self.for_ticks(machine.setup_power), np.inf)
        return energy


def _delayed(grid: Grid, axis: int, ticks: int) -> Grid:
    moved = np.roll(grid, ticks, axis)
    np.moveaxis(moved, axis, 0)[:ticks] = np.inf
    return moved
