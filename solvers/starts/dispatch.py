"""Quick schedules in plain Python, so that a run has an answer before anything is compiled or solved."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, NOBODY, SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import DURATION, ENERGY, MACHINE_MASK, MODE_BITS, NOT_PINNED
from hfsp.solvers.compiled import timing
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.starts.whole_jobs import job_by_job


def dispatch(
    shop: ScaledShop,
    choice: Ints | None = None,
    priority: Ints | None = None,
    not_before: Ints | None = None,
) -> Solution:
    """Start every operation as early as it can, but not before `not_before`. The result may overrun.

    All arguments are [stage, job]. Where `choice` names no way to do the job, it takes the one that
    finishes first. A stage takes its jobs by rising `priority`; a negative or absent one is the arrival.
    """
    arrays = shop.views
    chosen = np.full((shop.stages, shop.jobs), SKIPPED, np.int64)
    start = np.zeros_like(chosen)
    done = shop.arrays.release.tolist()
    for stage in range(shop.stages):
        ready = np.array(
            [timing.arrival(arrays, stage, job, time) for job, time in enumerate(done)], np.int64
        )
        rank = ready if priority is None else np.where(priority[stage] < 0, ready, priority[stage])
        order = np.argsort(rank, kind="stable")
        ready = ready if not_before is None else np.maximum(ready, not_before[stage])
        lines = _Lines(shop, stage, ready.tolist())
        wanted = [SKIPPED] * shop.jobs if choice is None else choice[stage].tolist()
        for job in order[shop.visits[stage, order]].tolist():
            lines.add(job, wanted[job])
        for job, (on, begins, done[job]) in lines.finished().items():
            chosen[stage, job], start[stage, job] = on, begins
    by_stage = solution_of(shop, chosen, start)
    if not (by_stage.overrun and shop.has_flow_limits):
        return by_stage
    order = start.mean(axis=0, where=shop.visits).argsort(kind="stable")
    return min(job_by_job(shop, chosen, order), by_stage, key=lambda solution: solution.overrun)


def cheapest_machines(shop: ScaledShop) -> Ints:
    """[stage, job]: the choice of machine and mode with the least processing energy."""
    energy = np.where(shop.arrays.duration > 0, shop.arrays.work_energy, NEVER)
    stages = map(shop.machines_of, range(shop.stages))
    machine = np.array([machines.start + energy[:, machines].argmin(axis=1) for machines in stages], np.int64)
    return with_best_modes(shop, machine, ENERGY)


def with_best_modes(shop: ScaledShop, machine: Ints, column: int) -> Ints:
    """[stage, job] machines, each with the mode that has the least DURATION, or the least ENERGY."""
    if shop.arrays.works is None:
        return machine
    works = shop.arrays.works[np.arange(shop.jobs), machine]
    mode: Ints = np.where(works[..., DURATION] > 0, works[..., column], NEVER).argmin(axis=2)
    return machine + (mode << MODE_BITS)


def first_schedules(shop: ScaledShop, is_late: Callable[[], bool] = lambda: False) -> list[Solution]:
    """For each likely order of the jobs, a fast schedule and a thrifty one. If late, one that fits is all."""
    machines = [None, cheapest_machines(shop)] if shop.is_trade_off else [None]
    found: list[Solution] = []
    for priority, machine in product(_priorities(shop), machines):
        if is_late() and any(not solution.overrun for solution in found):
            break
        found.append(dispatch(shop, machine, priority))
    return found


def _priorities(shop: ScaledShop) -> Iterator[Ints | None]:
    """By arrival; by due date or deadline; and with the families in an order that is likely to be allowed."""
    arrays, everywhere = shop.arrays, (shop.stages, 1)
    yield None
    if arrays.commitments and shop.rules & {Rule.TARDINESS, Rule.DEADLINES}:
        urgency = np.minimum(arrays.commitments.due, arrays.commitments.deadline)
        yield np.tile(urgency - urgency.min(), everywhere)
    if Rule.FORBIDDEN_CHANGEOVERS in shop.rules:
        ranks = []
        for stage in range(shop.stages):
            banned = (arrays.changeover[shop.machines_of(stage)] > shop.horizon).sum(axis=0)
            dead_end = banned.sum(axis=1) - banned.sum(axis=0)
            ranks.append(dead_end.argsort(kind="stable").argsort()[arrays.family])
        yield np.array(ranks)


class _Lines:
    """The machines of one stage while they are filled. Pinned work goes in when other work would delay it."""

    def __init__(self, shop: ScaledShop, stage: int, ready: list[int]) -> None:
        self._arrays, self._stage, self._ready = shop.views, stage, ready
        machines, works = shop.machines_of(stage), shop.arrays.works
        able = shop.arrays.duration[:, machines, None] if works is None else works[..., DURATION][:, machines]
        self._choices: list[list[int]] = [[] for _ in ready]
        for job, machine, mode in np.argwhere(able).tolist():
            self._choices[job].append(machines[machine] + (mode << MODE_BITS))
        self._last = {machine: (NOBODY, self._arrays.available_from[machine]) for machine in machines}
        self._placed: dict[int, tuple[int, int, int]] = {}
        self._pins: dict[int, list[tuple[int, int]]] = {machine: [] for machine in machines}
        commitments = shop.arrays.commitments
        starts = enumerate(commitments.pinned_start[stage].tolist() if commitments else ())
        self._pinned = {job: start for job, start in starts if start != NOT_PINNED}
        for job, start in sorted(self._pinned.items(), key=lambda pin: pin[1]):
            self._pins[self._choices[job][0] & MACHINE_MASK].append((job, start))

    def add(self, job: int, wanted: int) -> None:
        if job in self._pinned:
            return
        choices = [wanted] if wanted in self._choices[job] else self._choices[job]
        end, choice, start, pins_before = min([self._slot(job, own) for own in choices])
        if pins_before:
            self._add_pins(choice & MACHINE_MASK, pins_before)
        self._placed[job], self._last[choice & MACHINE_MASK] = (choice, start, end), (job, end)

    def finished(self) -> dict[int, tuple[int, int, int]]:
        """Each job's choice, start and end."""
        for machine, pins in self._pins.items():
            self._add_pins(machine, len(pins))
        return self._placed

    def _slot(self, job: int, choice: int) -> tuple[int, int, int, int]:
        """End, choice, start, and how many of the machine's pins must go first."""
        last, passed = self._last[choice & MACHINE_MASK], 0
        start, end = self._times(job, choice, *last)
        for pinned, pinned_start in self._pins[choice & MACHINE_MASK]:
            fixed = self._choices[pinned][0]
            if self._times(pinned, fixed, job, end)[0] <= pinned_start:
                break
            last, passed = (pinned, self._times(pinned, fixed, *last)[1]), passed + 1
            start, end = self._times(job, choice, *last)
        return end, choice, start, passed

    def _add_pins(self, machine: int, count: int) -> None:
        for job, _ in self._pins[machine][:count]:
            start, end = self._times(job, self._choices[job][0], *self._last[machine])
            self._placed[job], self._last[machine] = (self._choices[job][0], start, end), (job, end)
        del self._pins[machine][:count]

    def _times(self, job: int, choice: int, before: int, free: int) -> tuple[int, int]:
        arrays = self._arrays
        free, ready = timing.held_back(arrays.commitments, self._stage, job, free, self._ready[job])
        if arrays.works is None:
            work = choice, timing.setup_between(arrays, choice, before, job), arrays.duration[job, choice]
        else:
            work = timing.work_of(arrays, job, choice, before)
        return timing.earliest_span(arrays.calendars, work[0], free, ready, *work[1:])
