"""A job ends by its deadline, and all work ends by the horizon, or else before the rates run out."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    shop = plan.instance
    end = ("the last known rate", shop.rates_end) if shop.horizon is None else ("the horizon", shop.horizon)
    for route in filter(None, plan.routes.values()):
        last = route[-1]
        for name, limit in (("its deadline", last.job.deadline), end):
            if limit is not None and last.end > exact(limit):
                yield f"{plan.described(last)} ends after {name}, {plan.at(limit)}"
