"""A machine works on one job at a time."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan


def violations(plan: Plan) -> Iterator[str]:
    for line in plan.lines.values():
        for visit in line:
            if visit.before and visit.start < visit.before.end:
                yield f"{plan.described(visit.before)} overlaps {plan.described(visit)}"
