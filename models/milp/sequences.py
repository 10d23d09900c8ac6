"""A job on a machine opens it or follows one job, and closes it or is followed by one.

The arc of a forbidden changeover is 0.
"""

from hfsp.models.milp.variables import Variables
from hfsp.models.scope import DEPOT


def add_sequences(variables: Variables) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("sequences")
    for machine, jobs in enumerate(scope.jobs_of):
        if jobs:
            rows.add(sum(model.opens[job, machine] for job in jobs) <= 1)
        for job in jobs:
            others, assigned = [other for other in jobs if other != job], model.assigned[job, machine]
            rows.add(sum(variables.arc(before, job, machine) for before in (DEPOT, *others)) == assigned)
            rows.add(
                model.closes[job, machine] + sum(model.follows[job, k, machine] for k in others) == assigned
            )
            for before in (DEPOT, *others):
                if scope.setup(before, job, machine) is None:
                    variables.arc(before, job, machine).setub(0)
