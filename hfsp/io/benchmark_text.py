"""The text formats of the makespan literature: Carlier–Néron, Naderi, Taillard and FJSPLIB."""

import re
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from hfsp.shop.errors import InputError, counted, located, notice, shown
from hfsp.shop.instance import Instance, Job, Machine, Processing, Stage
from hfsp.shop.limits import MAX_JOBS, MAX_JOBS_TIMES_MACHINES, require_size
from hfsp.shop.numbers import Number, quantity

_TAILLARD_TITLE = "number of jobs"
_COUNTS_ALONE = re.compile(r"\s*\d+([ \t]+\d+([ \t]+[\d.,]+)?)?[ \t]*[\r\n]\s*\d+\s")
_MOST_NUMBERS = 3 * MAX_JOBS_TIMES_MACHINES


class _Line(NamedTuple):
    number: int
    values: list[Number]


def is_benchmark_text(text: str) -> bool:
    return _is_taillard(text) or bool(_COUNTS_ALONE.match(text[:1000] + "\n"))


def read_benchmark_text(text: str, name: str, part: int | None = None) -> Instance:
    """The shop in a text file. `part` picks one, from 1, of the several in a Taillard file."""
    if _is_taillard(text):
        return _taillard(_lines(text, titles=True), name, part)
    if part not in (None, 1):
        raise InputError(f"the file holds one shop, so there is no #{part}")
    lines = _lines(text, titles=False)
    head = lines[0].values
    if len(head) == 1:
        return _naderi(lines, name)
    if len(head) == 2 and not _is_fjsplib(lines):
        return _carlier_neron(lines, name)
    return _fjsplib(lines, name)


def _is_taillard(text: str) -> bool:
    return " ".join(text[:1000].split()).lower().startswith(_TAILLARD_TITLE)


def _lines(text: str, titles: bool) -> list[_Line]:
    if len(text.split(maxsplit=_MOST_NUMBERS)) > _MOST_NUMBERS or text.count("\n") > 10 * MAX_JOBS:
        raise InputError("the file holds more numbers or lines than the largest shop that hfsp takes")
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if words and not (titles and words[0][0].isalpha()):
            with located(f"line {number}"):
                lines.append(_Line(number, [_number(word) for word in words]))
    return lines


def _number(word: str) -> Number:
    try:
        return int(word) if word.isdecimal() and len(word) < 20 else float(word)
    except ValueError:
        raise InputError(f"{shown(word)} is not a number") from None


def _row(lines: Sequence[_Line], index: int, length: int, what: str) -> list[Number]:
    if index >= len(lines):
        raise InputError(f"the file ends where {what} should follow")
    number, values = lines[index]
    if len(values) != length:
        raise InputError(f"line {number}: expected {counted(length, 'number')} ({what}), found {len(values)}")
    with located(f"line {number}"):
        return [quantity(value, "a number") for value in values]


def _counts(values: Sequence[Number], line: _Line) -> list[int]:
    for value in values:
        if not isinstance(value, int) or value < 1:
            raise InputError(f"line {line.number}: a count must be a whole number from 1, not {value}")
    return [int(value) for value in values]


def _require_end(lines: Sequence[_Line], expected: int) -> None:
    if len(lines) > expected:
        raise InputError(f"line {lines[expected].number}: more lines than the counts at the top announce")


def _stage_rows(lines: Sequence[_Line], first: int, jobs: int, stages: int) -> list[Sequence[Number]]:
    """The times of each job, from a row a stage."""
    rows = [_row(lines, first + s, jobs, f"the times of stage {s + 1}") for s in range(stages)]
    return list(zip(*rows, strict=True))


def _carlier_neron(lines: list[_Line], name: str) -> Instance:
    jobs, stages = _counts(lines[0].values, lines[0])
    layout = _counts(_row(lines, 1, stages, "the machines of each stage"), lines[1])
    _require_end(lines, 2 + stages)
    return _identical_machines(name, layout, _stage_rows(lines, 2, jobs, stages))


def _naderi(lines: list[_Line], name: str) -> Instance:
    (jobs,) = _counts(lines[0].values, lines[0])
    (stages,) = _counts(_row(lines, 1, 1, "the number of stages"), lines[1])
    layout = _counts(_row(lines, 2, stages, "the machines of each stage"), lines[2])
    _require_end(lines, 3 + jobs)
    times = [_row(lines, 3 + j, stages, f"the times of job {j + 1}") for j in range(jobs)]
    return _identical_machines(name, layout, times)


def _taillard(lines: list[_Line], name: str, part: int | None) -> Instance:
    shops = []
    at = 0
    while at < len(lines):
        if len(lines[at].values) < 2:
            raise InputError(f"line {lines[at].number}: expected the numbers of jobs and machines")
        jobs, stages = _counts(lines[at].values[:2], lines[at])
        shops.append((stages, _stage_rows(lines, at + 1, jobs, stages)))
        at += 1 + stages
    if not shops:
        raise InputError("the file has a Taillard title but no numbers")
    if part is not None and not 1 <= part <= len(shops):
        raise InputError(f"there is no #{part}: the file holds {counted(len(shops), 'shop')}")
    if part is None and len(shops) > 1:
        notice(f"{name} holds {len(shops)} shops; this is the first. Add #2 to the file name for the second.")
    stages, times = shops[(part or 1) - 1]
    return _identical_machines(f"{name}#{part or 1}", [1] * stages, times)


def _identical_machines(name: str, layout: list[int], times: Sequence[Sequence[Number]]) -> Instance:
    require_size(len(times), len(layout), sum(layout))
    stages = [Stage(f"S{s}", [Machine(f"S{s}M{m + 1}") for m in range(n)]) for s, n in enumerate(layout, 1)]
    jobs = []
    for j, row in enumerate(times, 1):
        works = ((stage, Processing(time)) for stage, time in zip(stages, row, strict=True) if time)
        with located(f"job {j}"):
            jobs.append(Job(f"J{j}", {m.name: work for stage, work in works for m in stage.machines}))
    return Instance(stages, jobs, name)


def _route(line: _Line) -> list[dict[int, Number]]:
    """A FJSPLIB job: for each operation, the time on each machine."""
    values: Iterator[Number] = iter(line.values)

    def take() -> Number:
        if (value := next(values, None)) is None:
            raise InputError(f"line {line.number}: it ends in the middle of a job")
        return value

    def count() -> int:
        return _counts([take()], line)[0]

    route = [{count(): take() for _ in range(count())} for _ in range(count())]
    if len(line.values) != 1 + sum(1 + 2 * len(choices) for choices in route):
        raise InputError(f"line {line.number}: it names a machine twice, or goes on after the job's end")
    return route


def _is_fjsplib(lines: list[_Line]) -> bool:
    """Whether a file that opens with two counts goes on with a job, not with the machines of each stage."""
    (jobs, stages), second = lines[0].values, lines[1]
    if len(second.values) == stages and all(len(line.values) == jobs for line in lines[2:]) and lines[2:]:
        return False
    try:
        _route(second)
    except InputError:
        return False
    return len(second.values) != stages or len(lines) == jobs + 1


def _fjsplib(lines: list[_Line], name: str) -> Instance:
    jobs, machines = _counts(lines[0].values[:2], lines[0])
    require_size(jobs, 1, machines)
    _require_end(lines, 1 + jobs)
    if len(lines) <= jobs:
        raise InputError(f"the file announces {counted(jobs, 'job')}, but holds {len(lines) - 1}")
    routes = [_route(line) for line in lines[1:]]
    built = []
    for j, (line, route) in enumerate(zip(lines[1:], routes, strict=True), 1):
        times = {machine: time for choices in route for machine, time in choices.items()}
        with located(f"line {line.number}"):
            if max(times) > machines:
                raise InputError(f"machine {max(times)} is named, but the file announces {machines}")
            built.append(Job(f"J{j}", {f"M{m}": Processing(time) for m, time in times.items() if time}))
    groups = _stages_of(routes)
    stages = [Stage(f"S{s}", [Machine(f"M{m}") for m in sorted(group)]) for s, group in enumerate(groups, 1)]
    return Instance(stages, built, name)


def _stages_of(routes: list[list[dict[int, Number]]]) -> list[frozenset[int]]:
    """Machines that can stand in for each other form a stage; all jobs must pass the stages one way."""
    group_of: dict[int, frozenset[int]] = {}
    for choices in {frozenset(choices) for route in routes for choices in route}:
        merged = choices.union(*{group_of[machine] for machine in choices if machine in group_of})
        group_of.update(dict.fromkeys(merged, merged))
    order: TopologicalSorter[frozenset[int]] = TopologicalSorter()
    for j, route in enumerate(routes, 1):
        groups = [group_of[min(choices)] for choices in route]
        for step, group in enumerate(groups):
            if group in groups[:step]:
                raise InputError(
                    f"this is no flow shop: operations {groups.index(group) + 1} and {step + 1} of job {j} "
                    f"use the same group of machines ({', '.join(map(str, sorted(group)))})"
                )
        order.add(groups[0])
        for before, after in pairwise(groups):
            order.add(after, before)
    try:
        return list(order.static_order())
    except CycleError as error:
        circle = " → ".join(str(min(group)) for group in error.args[1])
        raise InputError(f"this is no flow shop: jobs pass machines in different orders ({circle})") from None
