"""Inequalities that shorten the proof. They cut off no schedule, or only one that has a twin."""

from itertools import pairwise

from hfsp.models.milp.operations import Operations
from hfsp.models.milp.variables import Variables
from hfsp.models.scope import DEPOT
from hfsp.models.symmetry import identical_machines


def add_loads(variables: Variables) -> None:
    """The first job's head + all that occupies the machine + the last job's tail ≤ makespan."""
    scope, model, rows = variables.scope, variables.model, variables.rows("loads")
    for machine, jobs in enumerate(scope.jobs_of):
        head, tail = (times[scope.stage_of[machine]].tolist() for times in scope.windows[:2])
        ready = {job: scope.available(machine) + (scope.setup(DEPOT, job, machine) or 0) for job in jobs}
        ends = sum(
            max(head[j], ready[j]) * model.opens[j, machine] + tail[j] * model.closes[j, machine]
            for j in jobs
        )
        rows.add(ends + sum(variables.occupied(job, machine) for job in jobs) <= model.makespan)


def order_identical_machines(variables: Operations) -> None:
    """A machine takes a job only if its twin before it has a lower-numbered one."""
    assigned, rows = variables.model.assigned, variables.rows("symmetry")
    for group in identical_machines(variables.scope.shop):
        jobs = variables.scope.jobs_of[group[0]]
        for twin, machine in pairwise(group):
            for place, job in enumerate(jobs):
                rows.add(assigned[job, machine] <= sum(assigned[other, twin] for other in jobs[:place]))
