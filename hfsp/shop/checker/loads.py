"""How much of a shared resource the operations that are being worked on take, over time."""

from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from hfsp.shop.checker.calendars import working_time
from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan, Visit

_MOST_NAMED = 6


def loads(plan: Plan, takes: Callable[[Visit], Exact]) -> Iterator[tuple[Exact, Exact, dict[Visit, None]]]:
    """Each time at which the load may change, the load from then on, and who takes it just then."""
    changes = [
        change
        for visit in plan.visits()
        if (amount := takes(visit))
        for start, end in working_time(plan, visit)
        if start < end
        for change in ((start, amount, visit), (end, -amount, visit))
    ]
    load: Exact = 0
    takers: dict[Visit, None] = {}
    for time, at_once in groupby(sorted(changes, key=itemgetter(0, 1)), key=itemgetter(0)):
        for _, amount, visit in at_once:
            load += amount
            if amount > 0:
                takers[visit] = None
            else:
                del takers[visit]
        yield time, load, takers


def overloads(plan: Plan, takes: Callable[[Visit], Exact], limit: Exact) -> Iterator[tuple[str, Exact]]:
    """Each time that the load rises past the limit: when and who, in words, and the load."""
    was_over = False
    for time, load, takers in loads(plan, takes):
        if load > limit and not was_over:
            names = [plan.named(visit.job.name, visit.machine.name) for visit in takers]
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            yield f"at {plan.at(time)}, the work of {', '.join(names[:_MOST_NAMED])}{more}", load
        was_over = load > limit
