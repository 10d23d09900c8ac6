"""A plan from another program may number its jobs and machines. Find the shop's names for them, or ask."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from hfsp.shop.checker.open_hours import OpenHours
from hfsp.shop.errors import InputError, counted, shown
from hfsp.shop.instance import Instance, Machine
from hfsp.shop.numbers import Number, exact, plain
from hfsp.shop.schedule import Operation
from hfsp.shop.survey import has_modes

_NUMBER = re.compile(r"[0-9]{1,9}")
_NAME_WITH_ONE_NUMBER = re.compile(r"\D*([0-9]{1,9})\D*")
_Ends = dict[str | None, Number]  # by mode


class PlanRow(NamedTuple):
    """An operation as the plan writes it."""

    job: str
    machine: str
    start: Number
    end: Number | None = None
    stage: str | None = None
    mode: str | None = None


class _Reading(NamedTuple):
    """The shop's name for each row. `how` is empty where the plan's own words are kept."""

    how: str
    names: tuple[str, ...]


def operations_of(
    rows: Sequence[PlanRow], shop: Instance, tell: Callable[[str], None]
) -> tuple[Operation, ...]:
    """The rows in the shop's names, each with its end. Unknown names are left for the checker to report."""
    readings = [
        (jobs, machines)
        for jobs in _readings([row.job for row in rows], list(shop.job_named))
        for machines in _readings(
            [row.machine for row in rows], list(shop.stage_of), _within_stages(rows, jobs.names, shop)
        )
    ]

    if len(readings) > 1:
        # Only the shop's data may decide. That a reading would make the plan feasible is no evidence.
        ends = {reading: _ends(rows, *reading, shop) for reading in readings}
        able = [reading for reading in readings if all(ends[reading])]
        fitting = [r for r in able if all(map(_fitting_modes, rows, ends[r]))]
        readings = fitting or able or readings
    if len(readings) > 1:
        raise _doubt(rows, readings)
    jobs, machines = readings[0]
    if jobs.how or machines.how:
        tell(f"the plan gives numbers for names: {_in_words(rows, jobs, machines, 0)}.")
    if any(row.end is None for row in rows) or has_modes(shop):
        completed = list(map(_completed, rows, _ends(rows, jobs, machines, shop)))
        if found := sum(new.mode != row.mode for new, row in zip(completed, rows, strict=True)):
            tell(
                f"the plan names no mode for {counted(found, 'operation')}; each gets the only one that fits."
            )
        rows = completed
    return tuple(
        Operation(job, machine, row.start, row.start if row.end is None else row.end, row.mode)
        for row, job, machine in zip(rows, jobs.names, machines.names, strict=True)
    )


def _fitting_modes(row: PlanRow, ends: _Ends) -> list[str | None]:
    return [mode for mode, end in ends.items() if row.mode in (None, mode) and row.end in (None, end)]


def _completed(row: PlanRow, ends: _Ends) -> PlanRow:
    """With its end and its mode, where the shop's data leave no doubt."""
    modes = _fitting_modes(row, ends)
    return row._replace(end=ends[modes[0]], mode=modes[0]) if len(modes) == 1 else row


def end_of(start: Number, length: Number) -> Number:
    return plain(exact(start) + exact(length))


def _ends(rows: Sequence[PlanRow], jobs: _Reading, machines: _Reading, shop: Instance) -> list[_Ends]:
    """When each operation ends by the shop's data; empty where the machine cannot do the job."""
    hours = {machine.name: (machine, OpenHours(machine)) for machine in shop.machines}

    def ends(start: Number, job: str, machine: str) -> _Ends:
        works = shop.job_named[job].modes(machine) if job in shop.job_named else ()
        return {work.mode: end_after_pauses(*hours[machine], start, work.time) for work in works}

    return list(map(ends, (row.start for row in rows), jobs.names, machines.names))


def end_after_pauses(machine: Machine, hours: OpenHours, start: Number, time: Number) -> Number:
    """If the machine never opens for long enough, the checker will say so."""
    pieces = hours.first_after(exact(start), exact(time)) if machine.at_breaks == "pause" else None
    return plain(pieces[-1][1]) if pieces else end_of(start, time)


def _readings(labels: list[str], names: list[str], more: Iterator[_Reading] | None = None) -> list[_Reading]:
    """Each distinct way to give every label a name; else the labels as they stand."""
    as_written, known = [_Reading("", tuple(labels))], set(names)
    if known.issuperset(labels) or not all(map(_NUMBER.fullmatch, labels)):
        return as_written
    counted_names = [[str(n) for n in range(first, first + len(names))] for first in (0, 1)]
    if not known.isdisjoint(labels) and names not in counted_names:
        return as_written  # the shop's names are numbers too, and one is mistyped
    found = [
        _Reading(how, tuple(name_of[int(label)] for label in labels))
        for how, name_of in _numberings(names)
        if all(int(label) in name_of for label in labels)
    ]
    distinct: dict[tuple[str, ...], _Reading] = {}
    for reading in (*found, *(more or ())):
        distinct.setdefault(reading.names, reading)
    return list(distinct.values()) or as_written


def _numberings(names: list[str]) -> Iterator[tuple[str, Mapping[int, str]]]:
    for first in (1, 0):
        yield f"counted from {first}", dict(enumerate(names, first))
    by_number = {int(found[1]): name for name in names if (found := _NAME_WITH_ONE_NUMBER.fullmatch(name))}
    if len(by_number) == len(names):
        yield "by the number in their names", by_number
        if min(by_number) == 1:
            yield "by the number in their names, less 1", {n - 1: name for n, name in by_number.items()}


def _within_stages(rows: Sequence[PlanRow], jobs: Sequence[str], shop: Instance) -> Iterator[_Reading]:
    """Machines that are numbered anew in each stage."""
    for places, first in product(stage_readings([row.stage for row in rows], jobs, shop), (1, 0)):
        if None not in places:
            groups = [shop.stages[place].machines for place in places if place is not None]
            picks = list(zip(groups, (int(row.machine) - first for row in rows), strict=True))
            if all(0 <= number < len(group) for group, number in picks):
                names = tuple(group[number].name for group, number in picks)
                yield _Reading(f"counted from {first} in each stage", names)


def stage_readings(
    labels: Sequence[str | None], jobs: Sequence[str], shop: Instance
) -> Iterator[list[int | None]]:
    """The stage that each label may mean: by name, or counted along the shop or along the job's route."""
    by_name = {stage.name: place for place, stage in enumerate(shop.stages)}
    named = [by_name.get(label or "") for label in labels]
    if None not in named:
        yield named
        return
    routes: dict[str, list[int]] = defaultdict(list)
    routes.update({job.name: sorted({shop.stage_of[name] for name in job.processing}) for job in shop.jobs})
    for first, along_route in product((1, 0), (False, True)):
        places = []
        for label, job, place in zip(labels, jobs, named, strict=True):
            steps = routes[job] if along_route else range(len(shop.stages))
            number = int(label) - first if label and _NUMBER.fullmatch(label) else -1
            places.append(steps[number] if 0 <= number < len(steps) else place)
        yield places


def _in_words(rows: Sequence[PlanRow], jobs: _Reading, machines: _Reading, example: int) -> str:
    parts = ("job", jobs, rows[example].job), ("machine", machines, rows[example].machine)
    return " and ".join(
        f"{kind}s {reading.how} ({kind} {label} is {shown(reading.names[example])})"
        for kind, reading, label in parts
        if reading.how
    )


def _doubt(rows: Sequence[PlanRow], readings: list[tuple[_Reading, _Reading]]) -> InputError:
    meanings = [{(jobs.names[n], machines.names[n]) for jobs, machines in readings} for n in range(len(rows))]
    example = max(range(len(rows)), key=lambda n: len(meanings[n]))
    choices = "; or ".join(_in_words(rows, *reading, example) for reading in readings[:4])
    return InputError(
        f"the plan gives numbers for names, and they can be read in {len(readings)} ways: {choices}. "
        "Write the shop's names in place of the numbers"
    )
