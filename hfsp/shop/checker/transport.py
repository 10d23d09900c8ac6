"""An operation starts after the job's previous one has ended and the job has arrived."""

from collections.abc import Iterator
from itertools import pairwise

from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan, Visit
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    for route in plan.routes.values():
        for before, after in pairwise(route):
            if after.start < (arrival := before.end + way_into(plan, after)) and before.stage != after.stage:
                source = f"from {before.machine.name} at {plan.at(arrival)}"
                yield f"{plan.described(after)} starts before it arrives {source}"


def way_into(plan: Plan, visit: Visit) -> Exact:
    return exact(plan.instance.stages[visit.stage].transport_time)
