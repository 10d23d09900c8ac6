"""What each machine does from its first operation to its last: work, setup, standby or off."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple

from hfsp.shop.checker import Verdict, check, switches_off
from hfsp.shop.errors import CheckError, InputError, shown
from hfsp.shop.instance import Instance, Job, Machine
from hfsp.shop.numbers import Number, exact, plain
from hfsp.shop.result import Point
from hfsp.shop.schedule import Operation, Schedule

State = Literal["work", "setup", "standby", "off"]


class Span(NamedTuple):
    """A machine in one state. `job` is the one that it works on or is set up for."""

    state: State
    start: Number
    end: Number
    power: Number = 0
    job: str | None = None


@dataclass(frozen=True)
class Timeline:
    """A feasible schedule. Each machine's spans follow one another without a hole."""

    instance: Instance
    verdict: Verdict
    spans: Mapping[str, Sequence[Span]]


def timeline_of(instance: Instance, schedule: Point | Schedule) -> Timeline:
    """Raises CheckError if the schedule breaks a rule."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as result.instance, not {shown(instance)}")
    operations = schedule.operations if isinstance(schedule, Point) else schedule
    if not isinstance(operations, Sequence) or not all(isinstance(item, Operation) for item in operations):
        raise InputError(f"expected a Point, as from hfsp.pick, or Operations, not {shown(schedule)}")
    verdict = check(instance, operations)
    if not verdict.feasible:
        raise CheckError(f"the schedule breaks the shop's rules: {verdict.violations[0]}")
    jobs = {job.name: job for job in instance.jobs}
    lines: dict[str, list[Operation]] = {machine.name: [] for machine in instance.machines}
    for operation in sorted(operations, key=attrgetter("start")):
        lines[operation.machine].append(operation)
    spans = {m.name: list(_spans(instance, m, jobs, lines[m.name])) for m in instance.machines}
    return Timeline(instance, verdict, spans)


def _spans(
    instance: Instance, machine: Machine, jobs: Mapping[str, Job], line: list[Operation]
) -> Iterator[Span]:
    before = None
    for operation in line:
        job = jobs[operation.job]
        if before is not None and before.end < operation.start:
            setup = machine.setup_time(jobs[before.job], job)
            setup_start = exact(operation.start) - exact(setup)
            if gap := setup_start - exact(before.end):
                if switches_off(instance, machine, gap):
                    yield Span("off", before.end, plain(setup_start))
                else:
                    yield Span("standby", before.end, plain(setup_start), machine.standby_power)
            if setup:
                yield Span("setup", plain(setup_start), operation.start, machine.setup_power, job.name)
        yield Span("work", operation.start, operation.end, job.processing[machine.name].power, job.name)
        before = operation
