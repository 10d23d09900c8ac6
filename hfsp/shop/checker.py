"""The one checker: plain Python in exact decimals, sharing nothing with the solvers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter

from hfsp.shop.errors import shown
from hfsp.shop.instance import UNITS_PER_HOUR, Instance, Job, Machine
from hfsp.shop.numbers import Number, exact, plain
from hfsp.shop.schedule import EnergyTerms, Operation

_NO_ROUNDING = Context(prec=100)


@dataclass(frozen=True)
class Verdict:
    """What the checker found. It is true if `feasible`, and only then do the figures mean something."""

    violations: tuple[str, ...]
    makespan: Number = 0
    exact_energy: Fraction = Fraction(0)
    energy_terms: EnergyTerms = field(default_factory=EnergyTerms)
    energy_by_machine: Mapping[str, EnergyTerms] = field(default_factory=dict, repr=False)

    def __bool__(self) -> bool:
        return self.feasible

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def energy(self) -> Number:
        return plain(self.exact_energy)


def check(instance: Instance, operations: Iterable[Operation]) -> Verdict:
    """Hold a schedule against every rule of the shop, and work out its makespan and energy."""
    jobs = {job.name: job for job in instance.jobs}
    by_job: dict[str, list[Operation]] = defaultdict(list)
    by_machine: dict[str, list[Operation]] = defaultdict(list)
    violations: list[str] = []
    for operation in sorted(operations, key=attrgetter("start")):
        if operation.job not in jobs:
            violations.append(f"{_described(operation)}: the shop has no job {shown(operation.job)}")
        elif operation.machine not in instance.stage_of:
            violations.append(f"{_described(operation)}: the shop has no machine {shown(operation.machine)}")
        else:
            by_job[operation.job].append(operation)
            by_machine[operation.machine].append(operation)
    with localcontext(_NO_ROUNDING):
        for job in instance.jobs:
            violations += _route_violations(instance, job, by_job[job.name])
        for machine in instance.machines:
            violations += _machine_violations(machine, jobs, by_machine[machine.name])
        return Verdict(tuple(violations)) if violations else _priced(instance, jobs, by_machine)


def switches_off(instance: Instance, machine: Machine, gap: int | Decimal) -> bool:
    """Whether a machine is switched off during a gap (less its setup): allowed, and cheaper."""
    if machine.switch_energy is None or gap < exact(machine.min_off_time):
        return False
    return exact(machine.switch_energy) * units_per_hour(instance) < gap * exact(machine.standby_power)


def units_per_hour(instance: Instance) -> int:
    """What power × time is divided by to give energy."""
    return UNITS_PER_HOUR[instance.time_unit] if instance.time_unit else 1


def _described(operation: Operation) -> str:
    return f"{operation.job} on {operation.machine} ({operation.start} to {operation.end})"


def _route_violations(instance: Instance, job: Job, operations: list[Operation]) -> Iterator[str]:
    stage_of = instance.stage_of
    route = sorted(operations, key=lambda operation: stage_of[operation.machine])
    for operation in route:
        work = job.processing.get(operation.machine)
        if work is None:
            yield f"{_described(operation)}: {operation.machine} cannot do this job"
        elif exact(operation.end) - exact(operation.start) != exact(work.time):
            yield f"{_described(operation)} has the wrong length: it takes {work.time}"
    visited = {stage_of[operation.machine] for operation in route}
    for stage in sorted({stage_of[name] for name in job.processing} - visited):
        yield f"{job.name} has no operation in stage {instance.stages[stage].name}"
    if route and route[0].start < job.release:
        yield f"{_described(route[0])} starts before its release at {job.release}"
    for before, after in pairwise(route):
        entered = instance.stages[stage_of[after.machine]]
        arrival = exact(before.end) + exact(entered.transport_time)
        if stage_of[before.machine] == stage_of[after.machine]:
            yield f"{_described(before)} and {_described(after)} visit stage {entered.name} twice"
        elif exact(after.start) < arrival:
            yield f"{_described(after)} starts before it arrives from {before.machine} at {plain(arrival)}"


def _machine_violations(machine: Machine, jobs: Mapping[str, Job], line: list[Operation]) -> Iterator[str]:
    if not line:
        return
    if line[0].start < machine.available_from:
        yield f"{_described(line[0])} starts before the machine is available at {machine.available_from}"
    before = line[0]
    for after in line[1:]:
        setup = machine.setup_time(jobs[before.job], jobs[after.job])
        if after.start < before.end:
            yield f"{_described(before)} overlaps {_described(after)}"
        elif setup and exact(after.start) - exact(before.end) < exact(setup):
            yield f"{_described(before)} and {_described(after)} leave no room for their setup of {setup}"
        if after.end > before.end:  # a long operation may overlap several
            before = after


def _machine_terms(
    instance: Instance, machine: Machine, jobs: Mapping[str, Job], line: list[Operation]
) -> list[Fraction]:
    works = (jobs[operation.job].processing[machine.name] for operation in line)
    processing = sum(exact(work.time) * exact(work.power) for work in works)
    standby_time: int | Decimal = 0
    setup_time: int | Decimal = 0
    switches = 0
    for before, after in pairwise(line):
        setup = exact(machine.setup_time(jobs[before.job], jobs[after.job]))
        gap = exact(after.start) - setup - exact(before.end)
        setup_time += setup
        if gap and switches_off(instance, machine, gap):
            switches += 1
        else:
            standby_time += gap
    per_hour = units_per_hour(instance)
    return [
        Fraction(processing) / per_hour,
        Fraction(standby_time * exact(machine.standby_power)) / per_hour,
        Fraction(switches * exact(machine.switch_energy or 0)),
        Fraction(exact(machine.startup_energy) if line else 0),
        Fraction(setup_time * exact(machine.setup_power)) / per_hour,
    ]


def _priced(instance: Instance, jobs: Mapping[str, Job], lines: Mapping[str, list[Operation]]) -> Verdict:
    makespan = max(line[-1].end for line in lines.values() if line)
    by_machine = {m.name: _machine_terms(instance, m, jobs, lines[m.name]) for m in instance.machines}
    terms = [sum(column, Fraction(0)) for column in zip(*by_machine.values(), strict=True)]
    terms.append(Fraction(exact(makespan) * exact(instance.base_power)) / units_per_hour(instance))
    return Verdict(
        violations=(),
        makespan=makespan,
        exact_energy=sum(terms, Fraction(0)),
        energy_terms=EnergyTerms(*map(plain, terms)),
        energy_by_machine={name: EnergyTerms(*map(plain, own)) for name, own in by_machine.items()},
    )
