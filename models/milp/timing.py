"""If k follows j on some machine: start of k = end of j + gap + setup + what breaks and modes add to it."""

import numpy as np

from hfsp.models.milp.variables import Variables


def add_timing(variables: Variables) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("timing")
    windows = scope.windows
    for stage in range(scope.shop.stages):
        jobs = np.flatnonzero(scope.shop.visits[stage]).tolist()
        last_free = scope.horizon - int(windows.tail[stage, jobs].min(initial=scope.horizon))
        breaks = {job: variables.longer_setup(stage, job) for job in jobs}
        for job in jobs:
            choices = scope.choices(stage, job)
            free = model.start[stage, job] + sum(variables.occupied(job, machine) for machine in choices)
            first_free = int(windows.head[stage, job] + windows.shortest[stage, job])
            for after in jobs:
                if arcs := [
                    model.follows[job, after, m] for m in choices if (job, after, m) in model.follows
                ]:
                    start, apart = model.start[stage, after], 1 - sum(arcs)
                    lowest = start.lb if isinstance(breaks[after], int) else 0
                    rows.add(free - start + breaks[after] <= (last_free - lowest) * apart)
                    rows.add(start - breaks[after] - free <= (start.ub - first_free) * apart)
