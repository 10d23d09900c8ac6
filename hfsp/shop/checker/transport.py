"""An operation starts after the job's previous one has ended and the job has arrived."""

from collections.abc import Iterator
from itertools import pairwise

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    ways = [exact(stage.transport_time) for stage in plan.instance.stages]
    for route in plan.routes.values():
        for before, after in pairwise(route):
            if after.start < (arrival := before.end + ways[after.stage]) and before.stage != after.stage:
                source = f"from {before.machine.name} at {plan.at(arrival)}"
                yield f"{plan.described(after)} starts before it arrives {source}"
