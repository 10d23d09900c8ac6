"""The gaps between a machine's operations: standby, or off if they are long enough.

With changeovers, if k follows j: begin of k = end of j + standby + off. Without them, see spans.py.
"""

from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT


def add_gaps_on_arcs(variables: Variables, machine: int, arcs: list[Arc]) -> Any:
    """Returns the idle time."""
    scope, model, known = variables.scope, variables.model, variables.known
    stage, gaps = scope.stage_of[machine], {}
    for job in scope.jobs_of[machine]:
        waited = known.standby.get((job, machine)) if known else None
        gap: Any = standby_of(variables, f"standby[{job},{machine}]", machine, waited)
        if switch := off_after(variables, job, machine):
            model.add(gap == 0).only_enforce_if(switch[0])
            gap = gap + switch[1]
        model.add(gap == 0).only_enforce_if(~variables.assigned[job, machine])
        gaps[job] = gap
    for job, after, setup, follows in arcs:
        if after == DEPOT:
            model.add(gaps[job] == 0).only_enforce_if(follows)
        elif job != DEPOT:
            end, begin = variables.end[stage, job], variables.begin_after(after, machine, setup)
            model.add(begin == end + gaps[job]).only_enforce_if(follows)
            model.add(begin >= end).only_enforce_if(follows)
    return LinearExpr.sum(list(gaps.values()))


def standby_of(variables: Variables, name: str, machine: int, hinted: int | None) -> IntVar:
    standby = variables.integer(name, 0, variables.scope.horizon, hinted)
    variables.costs.append(int(variables.scope.shop.arrays.standby_power[machine]) * standby)
    return standby


def off_after(variables: Variables, job: int, machine: int) -> tuple[IntVar, IntVar] | None:
    """Whether the machine is switched off after the job, and for how long. None if that never pays."""
    scope, known = variables.scope, variables.known
    if (least_off := scope.least_off[machine]) is None or least_off >= scope.horizon:
        return None
    hinted = known.off.get((job, machine)) if known else None
    off, length = new_off(variables, machine, f"{job},{machine}", hinted)
    variables.model.add_implication(off, variables.assigned[job, machine])
    return off, length


def new_off(variables: Variables, machine: int, name: str, hinted: int | None) -> tuple[IntVar, IntVar]:
    """Whether a switch-off takes place, and its length: 0, or long enough to be allowed and to pay."""
    scope, model = variables.scope, variables.model
    off = variables.boolean(f"off[{name}]", hinted)
    length = variables.integer(f"off_time[{name}]", 0, scope.horizon, hinted)
    model.add(length >= (scope.least_off[machine] or 0)).only_enforce_if(off)
    model.add(length == 0).only_enforce_if(~off)
    variables.costs.append(int(scope.shop.arrays.switch_energy[machine]) * off)
    return off, length
