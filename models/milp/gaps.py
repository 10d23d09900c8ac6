"""The gap after a job that is not the last is all standby, or all off and long enough."""

from hfsp.models.milp.variables import Variables


def add_gaps(variables: Variables) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("gaps")
    for (job, machine), off in model.off.items():
        stage, least_off = scope.stage_of[machine], scope.least_off[machine]
        margin = scope.windows.head[stage, job] + scope.duration[job][machine]
        longest = max(
            0, scope.horizon - int(margin + scope.windows.tail[stage, scope.jobs_of[machine]].min())
        )
        followed = model.assigned[job, machine] - model.closes[job, machine]
        if least_off is None or least_off > longest:
            off.setub(0)
            rows.add(model.standby[job, machine] <= longest * followed)
        else:
            rows.add(off <= followed)
            rows.add(model.standby[job, machine] <= (least_off - 1) * (followed - off))
            rows.add(model.off_time[job, machine] >= least_off * off)
        rows.add(model.off_time[job, machine] <= longest * off)
