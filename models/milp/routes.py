"""One machine in each stage; end + transport ≤ next start; end ≤ makespan."""

from itertools import pairwise

from hfsp.models.milp.operations import Operations


def add_routes(variables: Operations) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("routes")
    for job in range(scope.shop.jobs):
        route = scope.route(job)
        for stage in route:
            rows.add(sum(model.assigned[job, machine] for machine in scope.choices(stage, job)) == 1)
        for before, after in pairwise(route):
            rows.add(variables.end(before, job) + scope.transport(after, job) <= model.start[after, job])
        rows.add(variables.job_end(job) <= model.makespan)
