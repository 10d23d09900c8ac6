"""A time by which every point of the front has ended. docs/model.md gives the argument at length.

From `settled` on, nothing in the shop changes except its shifts, which repeat with a common `period`.
Suppose that afterwards no operation or setup is under way for longer than a period plus the longest useful
pause. Then all that follows can start a period earlier: transports still fit, switch-offs are still allowed,
no gap grows and no job ends later. So on the front at most one such wait precedes each operation.
No job waits or blocks for longer, and no more runs side by side. With rates that change over time the
argument fails, and the shop must have a horizon of its own.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from hfsp.shop.fields import Kind, fields_of
from hfsp.shop.instance import Instance, Machine
from hfsp.shop.scaling.calendars import Ticks, shifts_in_ticks


class Reach(NamedTuple):
    settled: int
    period: int
    pause: int  # nothing is gained if the whole shop stands still for longer
    work: int  # the longest that all operations take, one after the other
    operations: int

    @property
    def horizon(self) -> int:
        return self.settled + self.work + (self.pause + self.period - 1) * self.operations


def reach_of(instance: Instance, ticks: Ticks) -> Reach:
    periods = [ticks(m.shifts.period) for m in instance.machines if m.shifts and m.shifts.period]
    spans = {machine.name: _span_on(machine, ticks) for machine in instance.machines}
    work = operations = own_setup = 0
    for job in instance.jobs:
        longest: dict[int, int] = {}
        for name, processing in job.works():
            stage, setup = instance.stage_of[name], ticks(processing.setup_time)
            longest[stage] = max(longest.get(stage, 0), spans[name](ticks(processing.time), setup))
            own_setup = max(own_setup, setup)
        work, operations = work + sum(longest.values()), operations + len(longest)
    pause = max(
        *(ticks(stage.transport_time) for stage in instance.stages),
        *(
            own_setup + _longest_changeover(m, ticks) + ticks(m.min_off_time) * (m.switch_energy is not None)
            for m in instance.machines
        ),
    )
    return Reach(_settled(instance, ticks), math.lcm(*periods), pause, work, operations)


def _settled(instance: Instance, ticks: Ticks) -> int:
    """After every declared instant that holds work back, and after all downtime."""
    groups: list[Sequence[Any]] = [
        [instance],
        instance.stages,
        instance.machines,
        instance.jobs,
        instance.pinned,
    ]
    times = [
        getattr(part, field.name) or 0
        for parts in filter(None, groups)
        for field in fields_of(parts[0].__class__)
        if field.kind is Kind.INSTANT and not field.is_end
        for part in parts
    ]
    for machine in instance.machines:
        times += [end for _, end in machine.downtime]
        if shifts := machine.shifts:  # the first period lacks the end of the night shift before it
            times.append(shifts.period or max(end for _, end in shifts.open))
    return max(map(ticks, times))


def _longest_changeover(machine: Machine, ticks: Ticks) -> int:
    return max((ticks(setup.time or 0) for setup in machine.setups), default=0)


def _span_on(machine: Machine, ticks: Ticks) -> Callable[[int, int], int]:
    """For a duration and an own setup: how long the operation can be under way.

    Where the machine is always open, its setup is part of the pause. In shifts it may lie a night earlier.
    """
    if not machine.shifts or not machine.shifts.period:
        return lambda duration, _: duration
    period, changeover = ticks(machine.shifts.period), _longest_changeover(machine, ticks)
    shifts = shifts_in_ticks(machine.shifts, ticks, 2 * period).clip(period, 2 * period)
    open_time = int((shifts[:, 1] - shifts[:, 0]).sum())

    def span(duration: int, setup: int) -> int:
        needed = changeover + setup + duration
        return needed + -(-needed // open_time) * (period - open_time)

    return span
