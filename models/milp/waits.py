"""A job's start - its previous end - transport ≤ the stage's longest wait."""

from hfsp.models.milp.operations import Operations


def add_waiting_limits(variables: Operations) -> None:
    rows = variables.rows("hfsp_waits")
    for job, before, after, longest in variables.scope.waiting_limits():
        rows.add(variables.wait(job, before, after) <= longest)
