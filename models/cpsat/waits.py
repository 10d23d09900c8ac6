"""A job's start - its previous end - transport ≤ the stage's longest wait."""

from hfsp.models.cpsat.variables import Variables


def add_waiting_limits(variables: Variables) -> None:
    for job, before, after, longest in variables.scope.waiting_limits():
        variables.model.add(variables.departure(after, job) - variables.end[before, job] <= longest)
