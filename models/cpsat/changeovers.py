"""Setups: begin = start - lead, where the lead is the job's own setup and the changeover before it.

A machine whose order matters is a circuit of successor arcs. A forbidden changeover has no arc.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.calendars import breaks_in_setup
from hfsp.models.cpsat.modes import with_setups_of_modes
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT, order_matters


class Arc(NamedTuple):
    job: int
    after: int
    setup: int
    follows: IntVar


def add_circuit(variables: Variables, machine: int, used: IntVar) -> list[Arc]:
    """No arcs if the order of the machine's jobs changes neither setups nor costs."""
    scope, known = variables.scope, variables.known
    if not order_matters(scope.shop, machine):
        return []
    jobs, arcs = scope.jobs_of[machine], []
    for job in jobs:
        for pair in ((DEPOT, job), (job, DEPOT), *((job, after) for after in jobs if after != job)):
            setup = 0 if pair[1] == DEPOT else scope.setup(*pair, machine)
            if setup is not None:
                name = f"follows[{pair[0]},{pair[1]},{machine}]"
                follows = variables.boolean(name, known and (*pair, machine) in known.arcs)
                arcs.append(Arc(*pair, setup, follows))
    loops: list[Any] = [(0, 0, ~used), *((j + 1, j + 1, ~variables.assigned[j, machine]) for j in jobs)]
    variables.model.add_circuit([*loops, *((arc.job + 1, arc.after + 1, arc.follows) for arc in arcs)])
    return arcs


def add_setups(variables: Variables, machine: int, arcs: list[Arc]) -> None:
    """Give each job its `lead` and `begin` on the machine."""
    scope, arrays = variables.scope, variables.scope.shop.arrays
    causes: dict[int, dict[int, list[IntVar]]] = defaultdict(lambda: defaultdict(list))  # by job and setup
    for arc in arcs:
        causes[arc.after][arc.setup].append(arc.follows)
    for job in scope.jobs_of[machine]:
        place, own = (job, machine), int(arrays.own_setup[job, machine])
        setups = causes[job] if arcs else {own: [variables.assigned[place]]}
        if varies := scope.setup_varies(*place):
            setups = with_setups_of_modes(variables, *place, setups)
        setups = variables.setups[place] = {setup: when for setup, when in setups.items() if setup}
        lead = LinearExpr.sum([setup * LinearExpr.sum(when) for setup, when in setups.items()])
        if not scope.rates:
            variables.costs.append(int(arrays.setup_power[machine]) * lead)
        start = variables.start[scope.stage_of[machine], job]
        if not setups:
            variables.begin[place] = start
        elif scope.open_time[machine] or varies or scope.rates:
            broken = setups.items() if scope.open_time[machine] else ()
            breaks = [breaks_in_setup(variables, *place, *cause) for cause in broken]
            lead = LinearExpr.sum([lead, *breaks])  # += would change the sum inside the costs too
            variables.begin[place] = _begin(variables, job, machine)
            variables.model.add(variables.begin[place] == start - lead)
        else:
            variables.begin[place] = start - (lead if arcs else own)
        variables.lead[place] = lead


def _begin(variables: Variables, job: int, machine: int) -> IntVar:
    known, stage = variables.known, variables.scope.stage_of[machine]
    hinted = known and known.begin.get((job, machine), int(known.solution.start[stage, job]))
    return variables.integer(f"begin[{job},{machine}]", 0, variables.scope.starts(stage, job)[1], hinted)
