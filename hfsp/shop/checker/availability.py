"""Neither work nor a setup begins before the machine is available."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    for line in plan.lines.values():
        if line and line[0].begin < (available := exact(line[0].machine.available_from)):
            what = "starts" if line[0].start < available else "has a setup that begins"
            yield f"{plan.described(line[0])} {what} before the machine is available at {plan.at(available)}"
