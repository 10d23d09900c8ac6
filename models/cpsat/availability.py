"""On its machine, the begin of each operation's setup ≥ the time from which the machine is available."""

from hfsp.models.cpsat.changeovers import Arc
from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import DEPOT


def add_availability(variables: Variables, machine: int, arcs: list[Arc]) -> None:
    scope, model = variables.scope, variables.model
    stage, available = scope.stage_of[machine], scope.available(machine)
    for job in scope.jobs_of[machine]:
        # The first arc may say it with one variable.
        by_arcs = arcs and not scope.open_time[machine] and not scope.setup_varies(job, machine)
        begin = variables.start[stage, job] if by_arcs else variables.begin[job, machine]
        model.add(begin >= available).only_enforce_if(variables.assigned[job, machine])
    for job, after, setup, follows in arcs:
        if job == DEPOT and setup:
            model.add(variables.start[stage, after] >= available + setup).only_enforce_if(follows)
