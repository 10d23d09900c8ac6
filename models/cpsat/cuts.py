"""Inequalities that shorten the proof. They cut off no schedule, or only one that has a twin."""

from itertools import pairwise
from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT
from hfsp.models.symmetry import identical_machines


def add_load(variables: Variables, machine: int, used: IntVar, arcs: list[Arc], idle: Any) -> None:
    """Least head + work + setups + idle + least tail ≤ makespan, if the machine is used."""
    scope, model = variables.scope, variables.model
    stage, jobs, available = scope.stage_of[machine], scope.jobs_of[machine], scope.available(machine)
    head, tail = (int(times[stage, jobs].min()) for times in (scope.windows.head, scope.windows.tail))
    rest = LinearExpr.sum([variables.length[job, machine] for job in jobs]) + idle + tail * used
    between = LinearExpr.sum([arc.setup * arc.follows for arc in arcs if arc.job != DEPOT])
    model.add(max(available, head) * used + between + rest <= variables.makespan)
    if any(scope.setup(DEPOT, job, machine) for job in jobs):  # the first setup need not wait for the head
        leads = LinearExpr.sum([variables.lead[job, machine] for job in jobs])
        model.add(available * used + leads + rest <= variables.makespan)


def add_capacity(variables: Variables, stage: int) -> None:
    """Where times do not depend on the machine: no more operations at once than machines."""
    scope, model = variables.scope, variables.model
    machines = scope.shop.machines_of(stage)
    durations = scope.shop.arrays.duration[:, machines]
    if len(machines) > 1 and (durations == durations[:, :1]).all():
        spans = [
            model.new_fixed_size_interval_var(variables.start[stage, job], int(durations[job, 0]), "")
            for job in scope.jobs_of[machines[0]]
        ]
        model.add_cumulative(spans, [1] * len(spans), len(machines))


def order_identical_machines(variables: Variables) -> None:
    """A machine takes a job only if its twin before it has a lower-numbered one."""
    assigned = variables.assigned
    for group in identical_machines(variables.scope.shop):
        jobs = variables.scope.jobs_of[group[0]]
        for twin, machine in pairwise(group):
            for place, job in enumerate(jobs):
                earlier = [assigned[other, twin] for other in jobs[:place]]
                variables.model.add_bool_or([~assigned[job, machine], *earlier])
