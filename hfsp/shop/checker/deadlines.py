"""A job ends by its deadline, and all work ends by the horizon."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    horizon = plan.instance.horizon
    for route in filter(None, plan.routes.values()):
        last = route[-1]
        for name, limit in (("its deadline", last.job.deadline), ("the horizon", horizon)):
            if limit is not None and last.end > exact(limit):
                yield f"{plan.described(last)} ends after {name}, {plan.at(limit)}"
