"""The end of a job's last operation ≤ its deadline."""

from hfsp.models.milp.operations import Operations


def add_deadlines(variables: Operations) -> None:
    rows = variables.rows("hfsp_deadlines")
    for job, deadline in variables.scope.deadlines().items():
        rows.add(variables.job_end(job) <= deadline)
