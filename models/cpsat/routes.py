"""One machine in each stage; end = start + length; end + transport ≤ next start; end ≤ makespan."""

from itertools import pairwise

from ortools.sat.python.cp_model import LinearExpr

from hfsp.models.cpsat.variables import Variables


def add_routes(variables: Variables) -> None:
    scope, model, start, end = variables.scope, variables.model, variables.start, variables.end
    for job in range(scope.shop.jobs):
        route = scope.route(job)
        for stage in route:
            choices = scope.choices(stage, job)
            model.add_exactly_one(variables.assigned[job, machine] for machine in choices)
            # Counted from the shortest, the length has its true lower bound before a machine is chosen.
            shortest = int(scope.windows.shortest[stage, job])
            longer = [variables.length[job, m] - shortest * variables.assigned[job, m] for m in choices]
            model.add(end[stage, job] == start[stage, job] + shortest + LinearExpr.sum(longer))
        for before, after in pairwise(route):
            model.add(end[before, job] + scope.transport(after, job) <= start[after, job])
        model.add(end[route[-1], job] <= variables.makespan)
