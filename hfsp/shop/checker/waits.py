"""A job waits no longer than a stage's `max_wait` between arriving there and starting."""

from collections.abc import Iterator
from itertools import pairwise

from hfsp.shop.checker.plan import Plan
from hfsp.shop.checker.transport import way_into
from hfsp.shop.numbers import exact, plain
from hfsp.shop.units import duration


def violations(plan: Plan) -> Iterator[str]:
    shop = plan.instance
    for route in plan.routes.values() if any(stage.max_wait is not None for stage in shop.stages) else ():
        for before, after in pairwise(route):
            stage, arrival = shop.stages[after.stage], before.end + way_into(plan, after)
            if stage.max_wait is not None and after.start - arrival > exact(stage.max_wait):
                yield (
                    f"{plan.described(after)} arrives at {plan.at(arrival)} and waits "
                    f"{duration(shop, plain(after.start - arrival))}, but the waiting limit of stage "
                    f"{stage.name} is {duration(shop, stage.max_wait)}"
                )
