"""The text formats that give each job a route over numbered machines: FJSPLIB, and OR-Library's pairs."""

from collections.abc import Iterator, Sequence
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from hfsp.io.number_lines import Line, chosen_part, counts_in, require_end, row_of
from hfsp.shop.errors import InputError, counted, located
from hfsp.shop.instance import Instance, Job, Machine, Processing, Stage
from hfsp.shop.limits import require_size
from hfsp.shop.numbers import Number

Route = list[dict[int, Number]]  # for each operation, the time on each machine


def _route(line: Line) -> Route:
    """A job of FJSPLIB."""
    values: Iterator[Number] = iter(line.values)

    def take() -> Number:
        if (value := next(values, None)) is None:
            raise InputError(f"line {line.number}: it ends in the middle of a job")
        return value

    def count() -> int:
        return counts_in([take()], line)[0]

    route = [{count(): take() for _ in range(count())} for _ in range(count())]
    if len(line.values) != 1 + sum(1 + 2 * len(choices) for choices in route):
        raise InputError(f"line {line.number}: it names a machine twice, or goes on after the job's end")
    return route


def is_fjsplib(lines: list[Line]) -> bool:
    """Whether a file that opens with two counts goes on with a job, not with the machines of each stage."""
    (jobs, stages), second = lines[0].values, lines[1]
    if len(second.values) == stages and all(len(line.values) == jobs for line in lines[2:]) and lines[2:]:
        return False
    return holds_fjsplib_jobs([second]) and (len(second.values) != stages or len(lines) == jobs + 1)


def read_fjsplib(lines: list[Line], name: str) -> Instance:
    jobs, machines = counts_in(lines[0].values[:2], lines[0])
    require_size(jobs, 1, machines)
    require_end(lines, 1 + jobs)
    if len(lines) <= jobs:
        raise InputError(f"the file announces {counted(jobs, 'job')}, but holds {len(lines) - 1}")
    routes = [_route(line) for line in lines[1:]]
    for line, route in zip(lines[1:], routes, strict=True):
        if (last := max(map(max, route))) > machines:
            raise InputError(
                f"line {line.number}: machine {last} is named, but the file announces {machines}"
            )
    return _shop(lines[1:], routes, name)


def holds_fjsplib_jobs(lines: Sequence[Line]) -> bool:
    try:
        return all(map(_route, lines))
    except InputError:
        return False


def is_pairs(head: Line, first_job: Line) -> bool:
    """Whether `jobs machines` is followed by a line that names each machine once, with a time."""
    machines = first_job.values[::2]
    return len(head.values) == 2 and len(first_job.values) == 2 * head.values[1] and _names_each(machines)


def _names_each(machines: Sequence[Number]) -> bool:
    return any(sorted(machines) == list(range(first, first + len(machines))) for first in (0, 1))


def read_pairs(lines: list[Line], name: str, part: int | None) -> Instance:
    """OR-Library's layout. Its files hold many shops, each below a title."""
    starts = [0]
    while True:
        jobs, _ = counts_in(row_of(lines, starts[-1], 2, "jobs and machines"), lines[starts[-1]])
        if (following := starts[-1] + 1 + jobs) >= len(lines):
            break
        starts.append(following)
    start = chosen_part(starts, name, part)
    jobs, machines = counts_in(lines[start].values, lines[start])
    require_size(jobs, machines, machines)
    routes: list[Route] = []
    for job in range(1, jobs + 1):
        values = row_of(lines, start + job, 2 * machines, f"the machines and times of job {job}")
        if not _names_each(values[::2]) or min(values[::2]) != min(lines[start + 1].values[::2]):
            raise InputError(f"line {lines[start + job].number}: a job must name each machine once")
        routes.append([{int(m): time} for m, time in zip(values[::2], values[1::2], strict=True)])
    return _shop(lines[start + 1 :][:jobs], routes, f"{name}#{part or 1}" if len(starts) > 1 else name)


def _shop(lines: Sequence[Line], routes: list[Route], name: str) -> Instance:
    work_for = cache(Processing)
    jobs = []
    for j, (line, route) in enumerate(zip(lines, routes, strict=True), 1):
        times = {machine: time for choices in route for machine, time in choices.items()}
        with located(f"line {line.number}"):
            jobs.append(Job(f"J{j}", {f"M{m}": work_for(time) for m, time in times.items() if time}))
    groups = _stages_of(routes)
    stages = [Stage(f"S{s}", [Machine(f"M{m}") for m in sorted(group)]) for s, group in enumerate(groups, 1)]
    return Instance(stages, jobs, name)


def _stages_of(routes: list[Route]) -> list[frozenset[int]]:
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
