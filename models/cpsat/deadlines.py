"""The end of a job's last operation ≤ its deadline."""

from hfsp.models.cpsat.variables import Variables


def add_deadlines(variables: Variables) -> None:
    for job, deadline in variables.scope.deadlines().items():
        variables.model.add(variables.job_end(job) <= deadline)
