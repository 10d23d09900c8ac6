"""A machine is held from an operation's begin to its end, and these intervals do not overlap."""

from ortools.sat.python.cp_model import IntervalVar

from hfsp.models.cpsat.variables import Variables


def held_intervals(variables: Variables, job: int, machine: int) -> list[IntervalVar]:
    """On a machine that is always open, each mode has one of fixed size, without the changeover."""
    scope, model, known = variables.scope, variables.model, variables.known
    place, stage = (job, machine), scope.stage_of[machine]
    own, present = int(scope.shop.arrays.own_setup[place]), variables.assigned[place]
    least = own + scope.duration[job][machine]
    if not scope.open_time[machine]:
        begin, intervals = variables.start[stage, job] - own, []
        for way, taken in variables.ways[place]:
            extra, fixed = way.extra_setup, own + way.extra_setup + way.duration
            intervals.append(model.new_optional_fixed_size_interval_var(begin - extra, fixed, taken, ""))
        return intervals
    hinted = known.end[place] - known.begin[place] if known and place in known.end else None
    size = variables.integer(f"held[{job},{machine}]", least, scope.horizon, hinted)
    model.add(size == variables.lead[place] + variables.length[place] + least * (1 - present))
    end = variables.end[stage, job]
    return [model.new_optional_interval_var(variables.begin[place], size, end, present, "")]
