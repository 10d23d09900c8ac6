"""With no buffer after a stage: a job's wait ≤ the gap after it, unless it is its machine's last job."""

from hfsp.models.milp.variables import Variables


def add_blocking(variables: Variables) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("hfsp_blocking")
    for stage in range(scope.shop.stages):
        for job, after in scope.blocked_until(stage).items():
            longest = max(0, model.start[after, job].ub - model.start[stage, job].lb)
            room = sum(
                model.standby[job, m] + model.off_time[job, m] + longest * model.closes[job, m]
                for m in scope.choices(stage, job)
            )
            rows.add(variables.wait(job, stage, after) <= room)
