"""A second form of the MILP, for shops without changeovers and calendars, in which proofs are far shorter.

A binary says that one job is anywhere before another on the same machine. A machine's standby is what
its work, setups and times off leave of its span. So nothing needs to know which job is next.
"""

from collections.abc import Callable
from itertools import combinations, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.known import Known
from hfsp.models.milp.operations import Operations
from hfsp.models.scope import Scope
from hfsp.models.ways import Way


def suits(scope: Scope) -> bool:
    return not (scope.shop.arrays.changeover.any() or any(scope.open_time))


class Precedences(Operations):
    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        model, stages = self.model, enumerate(scope.shop.visits)
        self.visitors = {stage: np.flatnonzero(on).tolist() for stage, on in stages if on.any()}
        pairs = [(stage, *pair) for stage, jobs in self.visitors.items() for pair in permutations(jobs, 2)]
        model.before = pyo.Var([key for key in pairs if self.shared(*key)], domain=pyo.Binary)
        machines = [machine for machine, jobs in enumerate(scope.jobs_of) if jobs]
        spans = {machine: self._span(scope.stage_of[machine]) for machine in machines}
        model.first_begin = pyo.Var(machines, bounds=spans)
        model.last_end = pyo.Var(machines, bounds=spans)
        model.standby = pyo.Var(machines, domain=pyo.NonNegativeReals)
        model.used = pyo.Var(machines, domain=pyo.UnitInterval)

    def shared(self, stage: int, job: int, other: int) -> list[int]:
        """The machines that can do both jobs."""
        return [machine for machine in self.scope.choices(stage, job) if self.scope.duration[other][machine]]

    def setup(self, job: int, machine: int, way: Way) -> int:
        return int(self.scope.shop.arrays.own_setup[job, machine]) + way.extra_setup

    def chosen(self, stage: int, job: int, figure: Callable[[int, Way], int]) -> Any:
        """A figure of the job's machine and way, as the least + the excess: HiGHS deduces more from that."""
        choices = self.scope.choices(stage, job)
        terms = [(figure(m, way), taken) for m in choices for way, taken in self.ways(job, m)]
        least = min(value for value, _ in terms)
        return least + sum((value - least) * taken for value, taken in terms if value > least)

    def end(self, stage: int, job: int) -> Any:
        return self.model.start[stage, job] + self.chosen(stage, job, lambda _, way: way.duration)

    def begin(self, stage: int, job: int) -> Any:
        """Of the setup."""
        return self.model.start[stage, job] - self.chosen(stage, job, lambda m, way: self.setup(job, m, way))

    def free(self, stage: int, job: int) -> Any:
        """The end, and then the time off."""
        return self.end(stage, job) + sum(self.model.off_time[job, m] for m in self.scope.choices(stage, job))

    def earliest_begin(self, stage: int, job: int) -> int:
        choices = self.scope.choices(stage, job)
        setup = max(self.setup(job, m, way) for m in choices for way in self.scope.ways[job, m])
        return max(0, int(self.scope.windows.head[stage, job]) - setup)

    def least_tail(self, stage: int) -> int:
        return int(self.scope.windows.tail[stage, self.visitors[stage]].min())

    def _span(self, stage: int) -> tuple[int, int]:
        """All that the stage does lies between these times."""
        earliest = min(self.earliest_begin(stage, job) for job in self.visitors[stage])
        return earliest, max(earliest, self.scope.horizon - self.least_tail(stage))

    def load(self, known: Known) -> None:
        model = self.model
        for machine, first_begin in model.first_begin.items():
            line = known.lines[machine]
            first_begin.value = known.begin[line[0], machine] if line else first_begin.lb
            model.last_end[machine].value = known.end[line[-1], machine] if line else first_begin.lb
            model.standby[machine].value = sum(known.standby.get((job, machine), 0) for job in line)
            model.used[machine].value = int(bool(line))
            for pair in combinations(line, 2):
                model.before[self.scope.stage_of[machine], *pair].value = 1


def add_orders(variables: Precedences) -> None:
    """Two jobs have an order just if they share a machine. Then end + time off ≤ the later one's begin."""
    scope, model, rows = variables.scope, variables.model, variables.rows("orders")
    for (stage, job, later), before in model.before.items():
        shared = variables.shared(stage, job, later)
        if job < later:
            together = before + model.before[stage, later, job]
            for machine in scope.choices(stage, job):
                here = model.assigned[job, machine]
                if machine in shared:
                    rows.add(together >= here + model.assigned[later, machine] - 1)
                rows.add(together <= 1 - here + (model.assigned[later, machine] if machine in shared else 0))
        reach = model.last_end[shared[0]].ub - variables.earliest_begin(stage, later)
        rows.add(variables.free(stage, job) - variables.begin(stage, later) <= reach * (1 - before))


def add_blocking(variables: Precedences) -> None:
    """With no buffer after a stage: the time at which a job leaves ≤ each later job's begin."""
    scope, model, rows = variables.scope, variables.model, variables.rows("blocking")
    next_stages = [scope.blocked_until(stage) for stage in range(scope.shop.stages)]
    for (stage, job, later), before in model.before.items():
        if (after := next_stages[stage].get(job)) is not None:
            start, transport = model.start[after, job], scope.transport(after, job)
            reach = start.ub - transport - variables.earliest_begin(stage, later)
            rows.add(start - transport - variables.begin(stage, later) <= reach * (1 - before))


def add_times_off(variables: Precedences) -> None:
    """A time off is long enough, or 0."""
    scope, model, rows = variables.scope, variables.model, variables.rows("times_off")
    for (job, machine), off in model.off.items():
        end = int(scope.windows.head[scope.stage_of[machine], job]) + scope.duration[job][machine]
        longest = model.last_end[machine].ub - end - _shortest_on(scope, machine)
        if (least := scope.least_off[machine]) is None or least > longest:
            off.setub(0)
            model.off_time[job, machine].setub(0)
        else:
            rows.add(off <= model.assigned[job, machine])
            rows.add(model.off_time[job, machine] >= least * off)
            rows.add(model.off_time[job, machine] <= longest * off)


def add_spans(variables: Precedences) -> None:
    """A machine's jobs lie in its span, and last end - first begin = setups + work + times off + standby."""
    scope, model, rows = variables.scope, variables.model, variables.rows("spans")
    for machine, first_begin in model.first_begin.items():
        stage, last_end, used = scope.stage_of[machine], model.last_end[machine], model.used[machine]
        filled = [model.standby[machine]]
        for job in scope.jobs_of[machine]:
            elsewhere, off_time = 1 - model.assigned[job, machine], model.off_time[job, machine]
            rows.add(model.assigned[job, machine] <= used)
            reach = first_begin.ub - variables.earliest_begin(stage, job)
            rows.add(first_begin - variables.begin(stage, job) <= reach * elsewhere)
            followed = off_time + _shortest_on(scope, machine) * model.off[job, machine]
            reach = int(scope.latest_end[stage, job]) - last_end.lb
            rows.add(variables.end(stage, job) + followed - last_end <= reach * elsewhere)
            ways = variables.ways(job, machine)
            filled += [off_time, *((variables.setup(job, machine, w) + w.duration) * on for w, on in ways)]
        rows.add(last_end - first_begin == sum(filled))
        rows.add(first_begin >= first_begin.lb + max(0, scope.available(machine) - first_begin.lb) * used)
        rows.add(last_end + variables.least_tail(stage) <= model.makespan)


def add_pins(variables: Precedences) -> None:
    """A pinned operation's start = its pin. Every other begins at now or later."""
    scope, rows = variables.scope, variables.rows("pins")
    pins, commitments = scope.pins(), scope.shop.arrays.commitments
    for place, start in variables.model.start.items():
        if place in pins:
            rows.add(start == pins[place])
        elif pins and commitments:
            rows.add(variables.begin(*place) >= commitments.now)


def add_queues(variables: Precedences) -> None:
    """A cut: the least head + the work before a job ≤ its start. The same holds for the work after it."""
    scope, model, rows = variables.scope, variables.model, variables.rows("queues")
    for stage, jobs in variables.visitors.items():
        head = int(scope.windows.head[stage, jobs].min())
        for job in jobs:
            work = {
                other: min(scope.duration[other][m] for m in variables.shared(stage, job, other))
                for other in jobs
                if (stage, job, other) in model.before
            }
            earlier = sum(time * model.before[stage, other, job] for other, time in work.items())
            later = sum(time * model.before[stage, job, other] for other, time in work.items())
            rows.add(head + earlier <= model.start[stage, job])
            rows.add(variables.free(stage, job) + later + variables.least_tail(stage) <= model.makespan)


def add_energy(variables: Precedences) -> None:
    """Base power × makespan + work + setups + start-ups + standby + switching."""
    model, arrays = variables.model, variables.scope.shop.views

    def work(stage: int, job: int) -> Any:
        return variables.chosen(
            stage, job, lambda m, way: way.energy + arrays.setup_power[m] * variables.setup(job, m, way)
        )

    terms = [arrays.base_power * model.makespan, *(work(*place) for place in model.start)]
    terms += [arrays.startup_energy[machine] * used for machine, used in model.used.items()]
    terms += [arrays.standby_power[machine] * standby for machine, standby in model.standby.items()]
    terms += [arrays.switch_energy[machine] * off for (_, machine), off in model.off.items() if off.ub]
    model.total_energy = pyo.Constraint(expr=model.energy == pyo.quicksum(terms))


def _shortest_on(scope: Scope, machine: int) -> int:
    return min(scope.duration[job][machine] for job in scope.jobs_of[machine])


RULES = add_orders, add_blocking, add_times_off, add_spans, add_pins, add_queues, add_energy
