"""Put single operations back on their old machine, or into their old turn, while all others stay still.

A step looks at its neighbours only, so it is quick. It knows no rates, speeds or limits on flow.
The outcome is a proposal, which dispatch confirms.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NOBODY, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import NOT_PINNED
from hfsp.solvers.compiled import timing
from hfsp.solvers.run.solutions import ends_of

_PASSES = 2  # one step makes room for another


class _Slot(NamedTuple):
    start: int
    end: int
    job: int


class _Edit(NamedTuple):
    """New slots for a slice of a machine's line, and by how much they raise the second objective."""

    machine: int
    places: slice
    slots: list[_Slot]
    extra: int


def with_returns(shop: ScaledShop, solution: Solution, previous: Solution) -> tuple[Ints, Ints]:
    """[stage, job] machines and starts."""
    plan = _Plan(shop, solution, previous)
    for _ in range(_PASSES):
        if not sum(plan.return_machines(stage) + plan.return_turns(stage) for stage in range(shop.stages)):
            break
    return np.array(plan.machine, np.int64), np.array(plan.start, np.int64)


class _Plan:
    def __init__(self, shop: ScaledShop, solution: Solution, previous: Solution) -> None:
        self._shop, self._arrays = shop, shop.views
        self._old_machine, self._old_start = previous.machine.tolist(), previous.start.tolist()
        self.machine, self.start = solution.machine.tolist(), solution.start.tolist()
        self._end = ends_of(shop, solution.choice, solution.start).tolist()
        self._makespan = max(map(max, self._end))
        self._routes = [np.flatnonzero(visits).tolist() for visits in shop.visits.T]
        self._lines: list[list[_Slot]] = [[] for _ in range(shop.machines)]
        for job, route in enumerate(self._routes):
            for stage in route:
                self._lines[self.machine[stage][job]].append(self._slot(stage, job))
        for line in self._lines:
            line.sort()

    def return_turns(self, stage: int) -> int:
        """Swap neighbours that were the other way round. Says how often."""
        swaps, old_machine, old_start = 0, self._old_machine[stage], self._old_start[stage]
        for machine in self._shop.machines_of(stage):
            line = self._lines[machine]
            for place in range(len(line) - 1):
                one, other = line[place].job, line[place + 1].job
                if old_machine[one] == machine == old_machine[other] and old_start[one] > old_start[other]:
                    swaps += self._apply(stage, self._edit(stage, machine, place, 2, [other, one]))
        return swaps

    def return_machines(self, stage: int) -> int:
        """Move operations into a gap on their old machine, or trade places with a stranger there."""
        energy, homes = self._arrays.work_energy, self._old_machine[stage]
        return sum(
            self._return_home(stage, job, machine, home)
            for job, (machine, home) in enumerate(zip(self.machine[stage], homes, strict=True))
            if machine != home and energy[job, home] <= energy[job, machine]  # or it moved for a reason
        )

    def _return_home(self, stage: int, job: int, machine: int, home: int) -> bool:
        here = bisect_left(self._lines[machine], self._slot(stage, job))
        line, (ready, due) = self._lines[home], self._window(stage, job)
        leaving = self._edit(stage, machine, here, 1, [])
        for there in range(bisect_left(line, (ready,)), bisect_left(line, (due,)) + 1):
            if leaving and self._apply(stage, leaving, self._edit(stage, home, there, 0, [job])):
                return True
            if there < len(line) and self._old_machine[stage][line[there].job] != home:
                trade = self._edit(stage, machine, here, 1, [line[there].job])
                if trade and self._apply(stage, trade, self._edit(stage, home, there, 1, [job])):
                    return True
        return False

    def _slot(self, stage: int, job: int) -> _Slot:
        return _Slot(self.start[stage][job], self._end[stage][job], job)

    def _window(self, stage: int, job: int) -> tuple[int, int]:
        """When an operation may start and must end, with the rest of its job as it is."""
        arrays, route = self._arrays, self._routes[job]
        place = route.index(stage)
        ready = timing.arrival(
            arrays, stage, job, self._end[route[place - 1]][job] if place else arrays.release[job]
        )
        if stage == route[-1]:
            return ready, min(
                self._makespan, timing.harmless_end(arrays.commitments, job, self._end[stage][job])
            )
        return ready, timing.departure(arrays, route[place + 1], job, self.start[route[place + 1]][job])

    def _edit(self, stage: int, machine: int, place: int, count: int, jobs: Sequence[int]) -> _Edit | None:
        """`jobs` in place of `count` slots: where those were, or else as early as can be."""
        arrays, line = self._arrays, self._lines[machine]
        pins = arrays.commitments.pinned_start if arrays.commitments else None
        if any(
            not arrays.duration[job, machine] or (pins and pins[stage, job] != NOT_PINNED) for job in jobs
        ):
            return None
        before, old, after = (
            line[place - 1] if place else None,
            line[place : place + count],
            line[place + count :][:1],
        )
        for wish in (old[0].start, 0) if old and jobs else (0,):
            if (slots := self._timed(stage, machine, before, jobs, wish, after)) is not None:
                extra = self._cost(machine, before, slots + after) - self._cost(machine, before, old + after)
                return _Edit(machine, slice(place, place + count), slots, extra)
        return None

    def _timed(
        self, stage: int, machine: int, last: _Slot | None, jobs: Sequence[int], wish: int, after: list[_Slot]
    ) -> list[_Slot] | None:
        slots = []
        for job in jobs:
            ready, due = self._window(stage, job)
            last = self._next(stage, machine, last, job, max(ready, wish))
            if last.end > due:
                return None
            slots.append(last)
        stays = all(self._next(stage, machine, last, slot.job, slot.start) == slot for slot in after)
        return slots if stays else None

    def _next(self, stage: int, machine: int, last: _Slot | None, job: int, ready: int) -> _Slot:
        arrays = self._arrays
        before, free = (last.job, last.end) if last else (NOBODY, arrays.available_from[machine])
        free, ready = timing.held_back(arrays.commitments, stage, job, free, ready)
        setup, length = timing.setup_between(arrays, machine, before, job), arrays.duration[job, machine]
        return _Slot(*timing.earliest_span(arrays.calendars, machine, free, ready, setup, length), job)

    def _cost(self, machine: int, last: _Slot | None, slots: list[_Slot]) -> int:
        arrays, cost = self._arrays, 0
        before, free = (last.job, last.end) if last else (NOBODY, timing.UNUSED)
        for start, end, job in slots:
            setup = timing.setup_between(arrays, machine, before, job)
            cost += arrays.work_energy[job, machine]
            cost += timing.overhead(arrays, arrays.calendars, machine, free, setup, start, end)
            before, free = job, end
        return cost

    def _apply(self, stage: int, *edits: _Edit | None) -> bool:
        """Make the edits, if all are possible and together they cost nothing."""
        possible = [edit for edit in edits if edit]
        if len(possible) < len(edits) or sum(edit.extra for edit in possible) > 0:
            return False
        for machine, places, slots, _ in possible:
            self._lines[machine][places] = slots
            for start, end, job in slots:
                self.machine[stage][job], self.start[stage][job], self._end[stage][job] = machine, start, end
        return True
