"""A job does not start before its release."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    for route in plan.routes.values():
        if route and route[0].start < exact(release := route[0].job.release):
            yield f"{plan.described(route[0])} starts before its release at {plan.at(release)}"
