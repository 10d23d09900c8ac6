"""The start - a first setup and its breaks ≥ the time from which the chosen machine is available."""

from hfsp.models.milp.variables import Variables
from hfsp.models.scope import DEPOT


def add_availability(variables: Variables) -> None:
    scope, model, rows = variables.scope, variables.model, variables.rows("hfsp_availability")
    for (stage, job), start in model.start.items():
        choices = scope.choices(stage, job)
        if any(
            scope.available(m) or scope.setup(DEPOT, job, m) or scope.setup_varies(job, m) for m in choices
        ):
            ready = sum(
                scope.available(m) * model.assigned[job, m] + variables.first_setup(job, m) for m in choices
            )
            rows.add(start - variables.longer_setup(stage, job) >= ready)
