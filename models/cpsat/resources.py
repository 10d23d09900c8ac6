"""The power limit and crews: at each moment, what the operations being worked on take ≤ what there is.

An operation that rests in a break takes nothing then. So it is one interval for each stretch that it meets.
"""

from collections import defaultdict
from itertools import chain
from typing import Any

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from hfsp.models.cpsat.calendars import starts_in
from hfsp.models.cpsat.variables import Variables
from hfsp.models.ways import Way

_POWER = 0  # among the resources; the others are crews


def add_resources(variables: Variables) -> None:
    flow = variables.scope.shop.arrays.flow
    if flow is None or not flow.has_resources:
        return
    users: dict[int, list[tuple[IntervalVar, int]]] = defaultdict(list)
    for (job, machine), ways in variables.ways.items():
        crew = int(flow.crew[machine])
        for way, taken in ways:
            takes = {_POWER: way.draw} if way.draw else {}
            takes |= {crew: 1} if crew else {}
            for part in _parts(variables, job, machine, way, taken) if takes else ():
                for resource, amount in takes.items():
                    users[resource].append((part, amount))
    for resource, parts in users.items():
        intervals, amounts = zip(*parts, strict=True)
        variables.model.add_cumulative(intervals, amounts, min(int(flow.capacity[resource]), sum(amounts)))


def _parts(variables: Variables, job: int, machine: int, way: Way, taken: IntVar) -> list[IntervalVar]:
    """The intervals in which the work goes on, if it is done in this way."""
    scope, model = variables.scope, variables.model
    place, open_time = (scope.stage_of[machine], job), scope.open_time[machine]
    start, end = variables.start[place], variables.end[place]
    pieces = scope.work_pieces(job, machine, way.duration) or []
    if open_time is None or not any(piece.closed for piece in pieces):
        return [model.new_optional_fixed_size_interval_var(start, way.duration, taken, "")]
    groups = [[piece for piece in pieces if not piece.closed], *([piece] for piece in pieces if piece.closed)]
    hinted = variables.hinted(start) if variables.hinted(taken) else -1
    cases: list[tuple[IntVar, list[Any]]] = []  # each with the moments at which the work starts and stops
    for group in filter(None, groups):
        starts = starts_in(group)
        holds = variables.boolean("", starts.contains(hinted))
        model.add_linear_expression_in_domain(start, starts).only_enforce_if(holds)
        cases.append((holds, [start, *chain(*open_time.breaks_in(group[0])), end]))
    model.add(LinearExpr.sum([holds for holds, _ in cases]) == taken)
    return [
        _part(variables, way, [(holds, *moments[n : n + 2]) for holds, moments in cases if moments[n:]])
        for n in range(0, max(len(moments) for _, moments in cases), 2)
    ]


def _part(variables: Variables, way: Way, cases: list[tuple[Any, ...]]) -> IntervalVar:
    """An interval that has the start and the stop of the case that holds, and is absent if none does."""
    model, horizon = variables.model, variables.scope.horizon
    known = next((case for case in cases if variables.hinted(case[0])), None)
    starts, stops = map(variables.hinted, known[1:]) if known else (0, 1)
    start, stop = variables.integer("", 0, horizon, starts), variables.integer("", 1, horizon, stops)
    size, present = variables.integer("", 1, way.duration, stops - starts), variables.boolean("", known)
    model.add(LinearExpr.sum([case[0] for case in cases]) == present)
    for holds, since, until in cases:
        model.add(start == since).only_enforce_if(holds)
        model.add(stop == until).only_enforce_if(holds)
    return model.new_optional_interval_var(start, size, stop, present, "")
