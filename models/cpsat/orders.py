"""For two jobs in a stage, one literal says which goes first if they share a machine.

The machines' intervals imply all this. But CP-SAT learns in terms of literals: "A before B" rules out a whole
family of schedules, where a bound on a start rules out a few. A stage's machines share the literal, so what
was learnt on one also guides the search on the others.
"""

from itertools import combinations

from hfsp.models.cpsat.variables import Variables


def add_orders(variables: Variables, stage: int) -> None:
    scope, model, known, assigned = variables.scope, variables.model, variables.known, variables.assigned
    choices = {job: scope.choices(stage, job) for job in range(scope.shop.jobs)}
    places = [(job, machine) for job, machines in choices.items() for machine in machines]
    end = {place: variables.end_on(*place) for place in places}
    begin = {(j, m): variables.start[stage, j] - int(scope.shop.arrays.own_setup[j, m]) for j, m in places}
    for one, other in combinations(choices, 2):
        if shared := [machine for machine in choices[one] if machine in choices[other]]:
            hinted = known and known.solution.start[stage, one] < known.solution.start[stage, other]
            before = variables.boolean(f"before[{stage},{one},{other}]", hinted)
            for machine in shared:
                a, b = (one, machine), (other, machine)
                model.add(end[a] <= begin[b]).only_enforce_if([before, assigned[a], assigned[b]])
                model.add(end[b] <= begin[a]).only_enforce_if([~before, assigned[a], assigned[b]])
