"""Keep a plan's machines, speeds and order on each machine, and work out its times again.

Starts only ever move later, each to the first time that the rules allow, until all rules hold.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import localcontext
from itertools import pairwise

from hfsp.shop.checker import routes
from hfsp.shop.checker.open_hours import Exact, OpenHours, Stretch
from hfsp.shop.checker.plan import NO_ROUNDING, Plan, Visit
from hfsp.shop.checker.verdict import check
from hfsp.shop.errors import NoScheduleError
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import decimals, exact, plain
from hfsp.shop.result import Point, point_of
from hfsp.shop.schedule import Operation, Schedule

_MOVES_EACH = 300  # on average; where jobs wait for one another in a circle, the moves would never end
_FAILED = "hfsp found no times for this order and these machines"
_LONGEST_SEARCH = 10_000  # stretches of open time in which an operation does not fit


@dataclass(eq=False)
class _Step:
    """An operation, with its neighbours on its machine and on its job's route."""

    visit: Visit
    start: Exact
    length: Exact
    power: Exact
    pinned: bool
    setup: Exact = 0
    pieces: list[Stretch] = field(default_factory=list)
    before: "_Step | None" = None
    after: "_Step | None" = None
    previous: "_Step | None" = None
    following: "_Step | None" = None

    @property
    def end(self) -> Exact:
        return self.pieces[-1][1] if self.pieces else self.start + self.length


def retimed(shop: Instance, operations: Schedule, compact: bool = False) -> Point:
    """No operation starts earlier than given, unless `compact`. Of two that start at once on a machine, the
    one that is listed first goes first. Raises NoScheduleError if no times are found."""
    with localcontext(NO_ROUNDING):
        plan = Plan(shop, operations)
        for fault in (*plan.strangers, *routes.violations(plan)):
            raise NoScheduleError(f"other times cannot mend this: {fault}")
        steps = _linked(plan, compact)
        _Timer(plan, steps).settle()
        found = [
            Operation(s.visit.job.name, s.visit.machine.name, plain(s.start), plain(s.end), s.visit.mode)
            for s in steps
        ]
    if not (verdict := check(shop, found)):
        raise NoScheduleError(f"{_FAILED}: {verdict.violations[0]}")
    return point_of(verdict, found)


def _linked(plan: Plan, compact: bool) -> list[_Step]:
    pins = {(pin.job, pin.machine): exact(pin.start) for pin in plan.instance.pinned}
    steps = {}
    for visit in plan.visits():
        assert visit.work
        pin = pins.get((visit.job.name, visit.machine.name))
        start = pin if pin is not None else 0 if compact else max(0, visit.start)
        steps[visit] = _Step(visit, start, exact(visit.work.time), exact(visit.work.power), pin is not None)
    for route in plan.routes.values():
        for one, other in pairwise(map(steps.__getitem__, route)):
            one.following, other.previous = other, one
    for line in plan.lines.values():
        before: _Step | None = None
        for visit in line:
            assert visit.work
            step = steps[visit]
            change = visit.machine.setup_time(before.visit.job if before else None, visit.job)
            step.before, step.setup = before, exact(change or 0) + exact(visit.work.setup_time)
            if before:
                before.after = step
            before = step
    return list(steps.values())


class _Timer:
    def __init__(self, plan: Plan, steps: Sequence[_Step]) -> None:
        self._plan, self._shop, self._steps = plan, plan.instance, steps
        self._crews = {crew.name: crew.size for crew in self._shop.crews}
        self._moves_left = _MOVES_EACH * len(steps)

    def settle(self) -> None:
        """Power and crews go to whoever would start first without them."""
        self._pass(sorted(self._steps, key=lambda step: (step.visit.stage, step.visit.start)), False)
        if self._crews or self._shop.power_limit is not None:
            order = sorted(self._steps, key=lambda step: (not step.pinned, step.start))
            while self._pass(order, True):
                pass

    def _pass(self, order: Sequence[_Step], shares: bool) -> bool:
        """Looks at each step, and again whenever a neighbour has moved. Returns whether any moved."""
        rank = {step: place for place, step in enumerate(order)}
        waiting, is_waiting, moved = list(range(len(order))), set(order), False
        while waiting:
            step = order[place := heapq.heappop(waiting)]
            is_waiting.remove(step)
            start, pieces = self._placed(step, order[:place] if shares else ())
            if pieces == step.pieces:
                continue
            self._moves_left -= 1
            if self._moves_left < 0:
                raise NoScheduleError(
                    f"{_FAILED}: {self._named(step)} and others keep waiting for one another. "
                    "Where jobs may not wait or have no buffer, give them the same order in each stage"
                )
            step.start, step.pieces, moved = start, pieces, True
            freed = step.previous and step.previous.after
            for other in (step.after, step.following, step.previous, freed):
                if other and other not in is_waiting:
                    is_waiting.add(other)
                    heapq.heappush(waiting, rank[other])
        return moved

    def _placed(self, step: _Step, rivals: Sequence[_Step]) -> tuple[Exact, list[Stretch]]:
        if step.pinned:
            return step.start, self._worked(step, step.start)
        start = self._earliest(step)
        for _ in range(_LONGEST_SEARCH):
            pieces = self._worked(step, start)
            later = self._after_a_break(step, start, pieces)
            later = later if later > start else self._for_waiting_limit(step, start, pieces)
            later = later if later > start else self._after_overload(step, start, pieces, rivals)
            if later == start:
                return start, pieces
            start = later
        raise NoScheduleError(f"{_FAILED}: {self._named(step)} does not fit between the machine's breaks")

    def _earliest(self, step: _Step) -> Exact:
        free = max(exact(step.visit.machine.available_from), exact(self._shop.now))
        if before := step.before:
            free = max(free, before.end)
            if before.following and self._shop.stages[before.visit.stage].blocking:
                free = max(free, before.following.start - self._way_into(before.following))
        ready = self._open_time(step, free, step.setup)[-1][1] if step.setup else free
        arrival = step.previous.end + self._way_into(step) if step.previous else exact(step.visit.job.release)
        return max(step.start, ready, arrival)

    def _worked(self, step: _Step, start: Exact) -> list[Stretch]:
        if step.visit.machine.at_breaks == "pause":
            return self._open_time(step, start, step.length)
        return [(start, start + step.length)]

    def _after_a_break(self, step: _Step, start: Exact, pieces: list[Stretch]) -> Exact:
        hours, at_breaks = self._hours(step), step.visit.machine.at_breaks
        if hours.always or at_breaks == "pause":
            return pieces[0][0]
        if (opens := self._open_time(step, start, 0)[0][0]) > start:
            return opens
        breaks = hours.closed_between(*pieces[0]) if at_breaks == "fit" else hours.down_between(*pieces[0])
        return next((end for _, end in breaks), start)

    def _for_waiting_limit(self, step: _Step, start: Exact, pieces: list[Stretch]) -> Exact:
        """The job must not be done so early that it waits too long for its next operation."""
        following = step.following
        if not following or (limit := self._shop.stages[following.visit.stage].max_wait) is None:
            return start
        needed = following.start - self._way_into(following) - exact(limit)
        if pieces[-1][1] >= needed:
            return start
        if step.visit.machine.at_breaks != "pause":
            return needed - step.length
        last = self._hours(step).last_before(needed, step.length)
        assert last
        if last[-1][1] == needed:
            return last[0][0]
        return last[0][0] + _tick(needed, last[0][0], step.length)  # it must end after the break

    def _after_overload(
        self, step: _Step, start: Exact, pieces: list[Stretch], rivals: Sequence[_Step]
    ) -> Exact:
        crew, limit = step.visit.machine.crew, self._shop.power_limit
        if crew is None and (limit is None or not step.power):
            return start
        near = [(own, o) for o in rivals if o.start < pieces[-1][1] and o.end > start for own in o.pieces]
        for begin, end in pieces:
            for time in sorted({begin, *(own[0] for own, _ in near if begin < own[0] < end)}):
                working = [(own[1], other) for own, other in near if own[0] <= time < own[1]]
                mates = [until for until, other in working if other.visit.machine.crew == crew]
                if crew is not None and len(mates) >= self._crews[crew]:
                    return min(mates)
                drawn = step.power + sum(other.power for _, other in working)
                if limit is not None and working and drawn > exact(limit):
                    return min(until for until, _ in working)
        return start

    def _open_time(self, step: _Step, start: Exact, length: Exact) -> list[Stretch]:
        if (pieces := self._hours(step).first_after(start, length)) is None:
            raise NoScheduleError(f"{_FAILED}: the machine is not open long enough for {self._named(step)}")
        return pieces

    def _hours(self, step: _Step) -> OpenHours:
        return self._plan.hours[step.visit.machine.name]

    def _way_into(self, step: _Step) -> Exact:
        return exact(self._shop.stages[step.visit.stage].transport_time)

    def _named(self, step: _Step) -> str:
        return self._plan.named(step.visit.job.name, step.visit.machine.name)


def _tick(*times: Exact) -> Exact:
    """The finest decimal place that these times use."""
    return exact(plain(10.0 ** -max(decimals(plain(time)) for time in times)))
