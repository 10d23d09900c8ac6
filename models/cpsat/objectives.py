"""The objectives. Each may exceed the schedule's own figure, and equals it at its least."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.cpsat.variables import Variables
from hfsp.models.scope import due_dates
from hfsp.shop.scaling.arrays import Commitments


def energy_of(variables: Variables, used: dict[int, IntVar]) -> LinearExpr:
    """Base power × makespan + work + start-ups + what the rules have charged for setups, gaps and breaks."""
    arrays = variables.scope.shop.arrays
    work = [_work_energy(variables, *operation) for operation in variables.start]
    startups = [int(arrays.startup_energy[machine]) * literal for machine, literal in used.items()]
    return LinearExpr.sum([arrays.base_power * variables.makespan, *work, *startups, *variables.costs])


def _work_energy(variables: Variables, stage: int, job: int) -> LinearExpr:
    """The least, plus what the chosen way takes more. So an open choice counts against a budget too."""
    ways = [way for machine in variables.scope.choices(stage, job) for way in variables.ways[job, machine]]
    least = min((way.energy for way, _ in ways), default=0)
    return LinearExpr.sum([least, *((way.energy - least) * taken for way, taken in ways)])


def tardiness_of(variables: Variables, commitments: Commitments | None) -> LinearExpr:
    """The sum of weight × late, where late ≥ end - due and late ≥ 0."""
    scope, known, terms = variables.scope, variables.known, []
    for job, due, weight in due_dates(commitments):
        most = int(scope.latest_end[-1, job]) - due
        late = variables.integer(f"late[{job}]", 0, most, known and max(0, known.job_end[job] - due))
        variables.model.add(late >= variables.job_end(job) - due)
        terms.append(weight * late)
    return LinearExpr.sum(terms)
