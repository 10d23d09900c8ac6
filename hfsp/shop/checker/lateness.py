"""Tardiness: the sum of weight × (end − due) over the jobs that end after their due date."""

from collections.abc import Mapping

from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def late_jobs(plan: Plan) -> dict[str, Exact]:
    """By how much each late job is late."""
    ends = ((route[-1].job, route[-1].end) for route in plan.routes.values() if route)
    return {
        job.name: end - exact(job.due) for job, end in ends if job.due is not None and end > exact(job.due)
    }


def tardiness(plan: Plan, late: Mapping[str, Exact]) -> Exact:
    return sum(exact(plan.instance.job_named[name].weight) * by for name, by in late.items())
