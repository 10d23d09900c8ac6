"""A job visits each of its stages once, on a machine that can do it in the mode that it names."""

from collections.abc import Iterator
from itertools import pairwise

from hfsp.shop.checker.plan import Plan
from hfsp.shop.instance import mode_fault


def violations(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    for job in instance.jobs:
        route = plan.routes[job.name]
        for visit in route:
            if visit.work is None and visit.machine.name in job.processing:
                yield f"{plan.described(visit)} {mode_fault(job, visit.machine.name, visit.mode)}"
            elif visit.work is None:
                yield f"{plan.described(visit)}: {visit.machine.name} cannot do this job"
        for stage in sorted({instance.stage_of[name] for name in job.processing} - {v.stage for v in route}):
            yield f"{job.name} has no operation in stage {instance.stages[stage].name}"
        for before, after in pairwise(route):
            if before.stage == after.stage:
                name = instance.stages[after.stage].name
                yield f"{plan.described(before)} and {plan.described(after)} visit stage {name} twice"
