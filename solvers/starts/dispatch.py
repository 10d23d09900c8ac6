"""Quick schedules in plain Python, so that a run has an answer before anything is compiled or solved."""

from collections.abc import Iterator

import numpy as np

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, NOBODY, SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import NOT_PINNED
from hfsp.solvers.compiled import timing
from hfsp.solvers.run.solutions import solution_of


def dispatch(
    shop: ScaledShop,
    machine: Ints | None = None,
    priority: Ints | None = None,
    not_before: Ints | None = None,
) -> Solution:
    """Start every operation as early as it can, but not before `not_before`. The result may overrun.

    All arguments are [stage, job]. Where `machine` names none that can do the job, it takes the one that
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
        wanted = [SKIPPED] * shop.jobs if machine is None else machine[stage].tolist()
        for job in order[shop.visits[stage, order]].tolist():
            lines.add(job, wanted[job])
        for job, (on, begins, done[job]) in lines.finished().items():
            chosen[stage, job], start[stage, job] = on, begins
    return solution_of(shop, chosen, start)


def cheapest_machines(shop: ScaledShop) -> Ints:
    """[stage, job]: the machine with the least processing energy."""
    energy = np.where(shop.arrays.duration > 0, shop.arrays.work_energy, NEVER)
    stages = map(shop.machines_of, range(shop.stages))
    return np.array([machines.start + energy[:, machines].argmin(axis=1) for machines in stages], np.int64)


def first_schedules(shop: ScaledShop) -> list[Solution]:
    """For each likely order of the jobs, a fast schedule and a thrifty one."""
    machines = [None, cheapest_machines(shop)] if shop.is_trade_off else [None]
    return [dispatch(shop, machine, priority) for priority in _priorities(shop) for machine in machines]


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
        self._machines = machines = shop.machines_of(stage)
        self._last = {machine: (NOBODY, self._arrays.available_from[machine]) for machine in machines}
        self._placed: dict[int, tuple[int, int, int]] = {}
        self._pins: dict[int, list[tuple[int, int]]] = {machine: [] for machine in machines}
        commitments = shop.arrays.commitments
        starts = enumerate(commitments.pinned_start[stage].tolist() if commitments else ())
        self._pinned = {job: start for job, start in starts if start != NOT_PINNED}
        for job, start in sorted(self._pinned.items(), key=lambda pin: pin[1]):
            self._pins[next(m for m in machines if self._arrays.duration[job, m])].append((job, start))

    def add(self, job: int, wanted: int) -> None:
        if job in self._pinned:
            return
        duration, best = self._arrays.duration, (NEVER, 0, 0, 0)
        for machine in [wanted] if wanted in self._machines and duration[job, wanted] else self._machines:
            if duration[job, machine]:
                best = min(best, self._slot(job, machine))
        end, machine, start, pins_before = best
        if pins_before:
            self._add_pins(machine, pins_before)
        self._placed[job], self._last[machine] = (machine, start, end), (job, end)

    def finished(self) -> dict[int, tuple[int, int, int]]:
        """Each job's machine, start and end."""
        for machine, pins in self._pins.items():
            self._add_pins(machine, len(pins))
        return self._placed

    def _slot(self, job: int, machine: int) -> tuple[int, int, int, int]:
        """End, machine, start, and how many of the machine's pins must go first."""
        last, passed = self._last[machine], 0
        start, end = self._times(job, machine, *last)
        for pinned, pinned_start in self._pins[machine]:
            if self._times(pinned, machine, job, end)[0] <= pinned_start:
                break
            last, passed = (pinned, self._times(pinned, machine, *last)[1]), passed + 1
            start, end = self._times(job, machine, *last)
        return end, machine, start, passed

    def _add_pins(self, machine: int, count: int) -> None:
        for job, _ in self._pins[machine][:count]:
            start, end = self._times(job, machine, *self._last[machine])
            self._placed[job], self._last[machine] = (machine, start, end), (job, end)
        del self._pins[machine][:count]

    def _times(self, job: int, machine: int, before: int, free: int) -> tuple[int, int]:
        arrays = self._arrays
        free, ready = timing.held_back(arrays.commitments, self._stage, job, free, self._ready[job])
        setup, duration = timing.setup_between(arrays, machine, before, job), arrays.duration[job, machine]
        return timing.earliest_span(arrays.calendars, machine, free, ready, setup, duration)
