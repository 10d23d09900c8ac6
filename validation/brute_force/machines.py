"""What is allowed on one machine, and what it costs, for every start time. Work is counted tick by tick."""

from collections.abc import Mapping, Sequence
from functools import cache, reduce
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.instance import Job, Machine, Processing, Stage
from hfsp.validation.brute_force.ticks import Costs, Ticks, Times

Starts = Sequence[Times] | Mapping[int, Times]  # by job; the arrays broadcast against one another


class Way(NamedTuple):
    """One way to do an operation. The arrays are by its start."""

    job: int
    machine: "Line"
    work: Processing
    works: NDArray[np.float32]  # [start, tick]: 1 while it is worked on
    end: Times
    cost: Costs
    not_before: int  # for its setup too


class Line:
    """A machine."""

    def __init__(self, ticks: Ticks, machine: Machine) -> None:
        self._ticks, self._machine, shifts = ticks, machine, machine.shifts
        self.name, self.crew = machine.name, machine.crew
        self._up = ~ticks.marks(machine.downtime)
        self._open = self._up & ticks.marks(shifts.open, shifts.period) if shifts else self._up
        self._gap = self._gap_costs()
        self._setup = cache(self._setup_of)

    def ways(self, number: int) -> list[Way]:
        """For the job of this number."""
        job = self._ticks.shop.jobs[number]
        return [self._way(number, job, work) for work in job.modes(self.name)]

    def cost(self, order: Sequence[Way], start: Starts) -> Costs:
        """Of these operations in this order."""
        first = order[0]
        begin, cost = self.prepared(None, first)
        total = (cost + self._ticks.lump(self._machine.startup_energy)[begin])[start[first.job]]
        for before, after in pairwise(order):
            begin, cost = self.prepared(before, after)
            total = (
                total + (self._gap[before.end[:, None], begin] + cost)[start[before.job], start[after.job]]
            )
        costs: Costs = total
        return costs

    def _way(self, number: int, job: Job, work: Processing) -> Way:
        ticks, shop = self._ticks, self._ticks.shop
        busy = [self._working(start, ticks.of(work.time)) for start in range(ticks.last + 1)]
        not_before = ticks.of(max(shop.now, self._machine.available_from))
        for pin in shop.pinned:
            if pin.job == job.name and shop.stage_of[pin.machine] == shop.stage_of[self._machine.name]:
                pinned = ticks.of(pin.start) if (pin.machine, pin.mode) == (self.name, work.mode) else None
                busy = [own if start == pinned else [] for start, own in enumerate(busy)]
                not_before = ticks.of(self._machine.available_from)
        end = np.array([own[-1] + 1 if own else 0 for own in busy])
        works = np.zeros((len(busy), len(busy)), np.float32)
        for start, own in enumerate(busy):
            works[start, own] = 1
        return Way(number, self, work, works, end, self._costs(busy, work.power), not_before)

    def _working(self, start: int, length: int) -> list[int]:
        at_breaks = self._machine.at_breaks
        allowed = (self._up if at_breaks == "run" else self._open)[start:-1]
        busy: list[int] = (start + np.flatnonzero(allowed)[:length]).tolist()
        if not self._open[start] or len(busy) < length:
            return []
        return busy if at_breaks == "pause" or busy[-1] == start + length - 1 else []

    def prepared(self, before: Way | None, way: Way) -> tuple[Times, Costs]:
        """By the operation's start: when its setup begins, and the cost from then to its end."""
        ticks, jobs = self._ticks, self._ticks.shop.jobs
        changeover = self._machine.setup_time(jobs[before.job] if before else None, jobs[way.job])
        begin, cost = self._setup(ticks.of(changeover) + ticks.of(way.work.setup_time))
        return begin, np.where((begin >= way.not_before) & (changeover is not None), cost + way.cost, np.inf)

    def _setup_of(self, length: int) -> tuple[Times, Costs]:
        times = self._ticks.times
        if not length:
            return times, np.zeros(len(times))
        last_open = (np.flatnonzero(self._open[:start])[-length:].tolist() for start in times)
        busy: list[list[int]] = [own if len(own) == length else [] for own in last_open]
        begin, end = np.array([(own[0], own[-1] + 1) if own else (0, 0) for own in busy]).T
        return begin, self._costs(busy, self._machine.setup_power) + self._gap[end, times]

    def _costs(self, busy: list[list[int]], power: float) -> Costs:
        """Of each list of ticks, with the gaps between them."""
        a_tick = np.diff(self._ticks.drawn(power))
        return np.array(
            [
                a_tick[own].sum() + sum(self._gap[a + 1, b] for a, b in pairwise(own)) if own else np.inf
                for own in busy
            ]
        )

    def _gap_costs(self) -> Costs:
        """[from, to]"""
        ticks, machine = self._ticks, self._machine
        drawn, length = ticks.drawn(machine.standby_power), ticks.times - ticks.times[:, None]
        cost = drawn - drawn[:, None]
        if machine.switch_energy is not None:
            off = np.minimum(cost, ticks.lump(machine.switch_energy))
            cost = np.where(length >= max(1, ticks.of(machine.min_off_time)), off, cost)
        return np.where(length >= 0, cost, np.inf)


def ways_in(ticks: Ticks, stage: Stage) -> dict[int, list[Way]]:
    """For each job that visits the stage."""
    lines = [Line(ticks, machine) for machine in stage.machines]
    ways = ([way for line in lines for way in line.ways(n)] for n in range(len(ticks.shop.jobs)))
    return {n: own for n, own in enumerate(ways) if own}


def stage_cost(choice: Sequence[Way], start: Starts) -> Costs:
    """Of one way for each job, in whichever order on each machine the starts allow."""
    total = np.zeros(())
    for line in {way.machine for way in choice}:
        orders = permutations(way for way in choice if way.machine is line)
        total = total + reduce(np.minimum, (line.cost(order, start) for order in orders))
    return total
