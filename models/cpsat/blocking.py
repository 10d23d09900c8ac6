"""With no buffer after a machine: the begin of its next operation ≥ the job's next start - transport.

The machine is idle while it is blocked, so its gaps are counted as ever.
"""

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT


def add_blocking(variables: Variables, machine: int, arcs: list[Arc]) -> None:
    scope, model = variables.scope, variables.model
    stage, jobs = scope.stage_of[machine], scope.jobs_of[machine]
    onward = scope.blocked_until(stage)
    if not onward:
        return
    leaves = {
        job: variables.departure(onward[job], job) if job in onward else variables.end[stage, job]
        for job in jobs
    }
    intervals = []
    for job in jobs:
        begin = variables.start[stage, job] if arcs else variables.begin[job, machine]
        least, present = scope.duration[job][machine], variables.assigned[job, machine]
        hinted = variables.hinted(present) and variables.hinted(leaves[job] - begin)
        size = variables.integer(f"blocks[{job},{machine}]", least, scope.horizon, hinted or None)
        intervals.append(model.new_optional_interval_var(begin, size, leaves[job], present, ""))
    model.add_no_overlap(intervals)
    for job, after, setup, follows in arcs:
        if job in onward and after != DEPOT:
            model.add(variables.begin_after(after, machine, setup) >= leaves[job]).only_enforce_if(follows)
