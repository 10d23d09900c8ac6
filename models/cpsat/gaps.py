"""The gaps between a machine's operations: standby, or off if they are long enough.

Without changeovers, last end - first begin = held time + standby + off, which needs no order.
With them, if k follows j: begin of k = end of j + standby + off.
"""

from typing import Any

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT


def add_span(variables: Variables, machine: int, used: IntVar, intervals: list[IntervalVar]) -> Any:
    """Returns the idle time. An off interval may follow any operation, and joins `intervals`."""
    scope, model, known = variables.scope, variables.model, variables.known
    arrays, stage, jobs = scope.shop.arrays, scope.stage_of[machine], scope.jobs_of[machine]
    if not arrays.standby_power[machine] or len(jobs) == 1:
        return 0
    has_setups = any(variables.setups[job, machine] for job in jobs)
    earliest = 0 if has_setups else int(scope.windows.head[stage, jobs].min())
    tail = int(scope.windows.tail[stage, jobs].min())
    latest = scope.horizon - tail
    began = ended = waited = None
    if known and (line := known.lines[machine]):
        began, ended = known.begin[line[0], machine], known.end[line[-1], machine]
        waited = sum(known.standby.get((job, machine), 0) for job in line)
    first = variables.integer(f"first[{machine}]", earliest, latest, began)
    last = variables.integer(f"last[{machine}]", earliest, latest, ended)
    idle, held = [_standby(variables, f"standby[{machine}]", machine, waited)], []
    for job in jobs:
        place, end = (job, machine), variables.end[stage, job]
        held += [variables.lead[place], variables.length[place]]
        model.add(first <= variables.begin[place]).only_enforce_if(variables.assigned[place])
        model.add(last >= end).only_enforce_if(variables.assigned[place])
        if switch := _off(variables, job, machine):
            off, length = switch
            woke = known.end[place] + known.off[place] if known and place in known.off else None
            awake = variables.integer(f"awake[{job},{machine}]", earliest, latest, woke)
            intervals.append(model.new_optional_interval_var(end, length, awake, off, ""))
            model.add(awake < last).only_enforce_if(off)
            idle.append(length)
    model.add(last - first == LinearExpr.sum(held + idle))
    model.add(last + tail <= variables.makespan).only_enforce_if(used)
    return LinearExpr.sum(idle)


def add_gaps_on_arcs(variables: Variables, machine: int, arcs: list[Arc]) -> Any:
    """Returns the idle time."""
    scope, model, known = variables.scope, variables.model, variables.known
    stage, gaps = scope.stage_of[machine], {}
    for job in scope.jobs_of[machine]:
        waited = known.standby.get((job, machine)) if known else None
        gap: Any = _standby(variables, f"standby[{job},{machine}]", machine, waited)
        if switch := _off(variables, job, machine):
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


def _standby(variables: Variables, name: str, machine: int, hinted: int | None) -> IntVar:
    standby = variables.integer(name, 0, variables.scope.horizon, hinted)
    variables.costs.append(int(variables.scope.shop.arrays.standby_power[machine]) * standby)
    return standby


def _off(variables: Variables, job: int, machine: int) -> tuple[IntVar, IntVar] | None:
    """Whether the machine is switched off after the job, and for how long. None if that never pays."""
    scope, model, known = variables.scope, variables.model, variables.known
    least_off = scope.least_off[machine]
    if least_off is None or least_off >= scope.horizon:
        return None
    hinted = known and known.off.get((job, machine))
    off = variables.boolean(f"off[{job},{machine}]", hinted)
    length = variables.integer(f"off_time[{job},{machine}]", 0, scope.horizon, hinted)
    model.add_implication(off, variables.assigned[job, machine])
    model.add(length >= least_off).only_enforce_if(off)
    model.add(length == 0).only_enforce_if(~off)
    variables.costs.append(int(scope.shop.arrays.switch_energy[machine]) * off)
    return off, length
