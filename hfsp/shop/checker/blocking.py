"""Where no buffer follows, a job holds its machine until it leaves for its next operation."""

from collections.abc import Iterator
from itertools import pairwise

from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan, Visit
from hfsp.shop.checker.transport import way_into


def violations(plan: Plan) -> Iterator[str]:
    leaves = dict(blocked(plan))
    for line in plan.lines.values() if leaves else ():
        for visit in line:
            if visit.before in leaves and visit.before.end <= visit.begin < leaves[visit.before]:
                what = "starts" if visit.start < leaves[visit.before] else "has a setup that begins"
                yield (
                    f"{plan.described(visit)} {what} while {visit.before.job.name} blocks the machine: "
                    f"no buffer follows, and it leaves at {plan.at(leaves[visit.before])}"
                )


def blocked(plan: Plan) -> Iterator[tuple[Visit, Exact]]:
    """The operations whose job stays on the machine after their end, and until when."""
    stages = plan.instance.stages
    for route in plan.routes.values() if any(stage.blocking for stage in stages) else ():
        for before, after in pairwise(route):
            if stages[before.stage].blocking and (leaves := after.start - way_into(plan, after)) > before.end:
                yield before, leaves
