"""No more of a crew's machines work at once than it has members."""

from collections.abc import Callable, Iterator

from hfsp.shop.checker.loads import overloads
from hfsp.shop.checker.plan import Plan, Visit
from hfsp.shop.instance import Crew


def violations(plan: Plan) -> Iterator[str]:
    for crew in plan.instance.crews:
        for who, load in overloads(plan, members_taken(crew), crew.size):
            yield f"{who} needs {load} of the crew {crew.name}, which has {crew.size}"


def members_taken(crew: Crew) -> Callable[[Visit], int]:
    return lambda visit: int(visit.machine.crew == crew.name)
