"""The variables that the rules share. With a known schedule, each is hinted as it is made."""

from typing import Any

from ortools.sat.python.cp_model import CpModel, IntVar

from hfsp.models.known import Known
from hfsp.models.scope import Scope

Place = tuple[int, int]


class Variables:
    def __init__(self, scope: Scope, known: Known | None) -> None:
        self.scope, self.known, self.model = scope, known, CpModel()
        self.makespan = self.integer("makespan", 0, scope.horizon, known and known.makespan)
        # By stage and job.
        self.start: dict[Place, IntVar] = {}
        self.end: dict[Place, IntVar] = {}
        # By job and machine. `lead` and `length` are 0 if the job runs elsewhere; `begin` then means nothing.
        self.assigned: dict[Place, IntVar] = {}
        self.begin: dict[Place, Any] = {}  # of the setup
        self.lead: dict[Place, Any] = {}  # from the begin to the start
        self.length: dict[Place, Any] = {}  # from the start to the end
        self.costs: list[Any] = []  # the terms of the energy
        for job in range(scope.shop.jobs):
            for stage in scope.route(job):
                self._add_operation(stage, job)

    def integer(self, name: str, low: int, high: int, hinted: Any) -> IntVar:
        """An empty domain would be invalid; with `low` above `high`, other constraints are infeasible."""
        variable = self.model.new_int_var(low, max(low, high), name)
        if self.known:
            self.model.add_hint(variable, low if hinted is None else hinted)
        return variable

    def boolean(self, name: str, hinted: object) -> IntVar:
        variable = self.model.new_bool_var(name)
        if self.known:
            self.model.add_hint(variable, bool(hinted))
        return variable

    def job_end(self, job: int) -> IntVar:
        return self.end[self.scope.route(job)[-1], job]

    def _add_operation(self, stage: int, job: int) -> None:
        scope, known = self.scope, self.known
        place = job, int(known.solution.machine[stage, job]) if known else -1
        for machine in scope.choices(stage, job):
            assigned = self.boolean(f"assigned[{job},{machine}]", place == (job, machine))
            self.assigned[job, machine] = assigned
            self.length[job, machine] = scope.duration[job][machine] * assigned
        earliest, latest = scope.starts(stage, job)
        shortest = int(scope.windows.shortest[stage, job])
        self.start[stage, job] = self.integer(
            f"start[{stage},{job}]", earliest, latest, known and known.start[place]
        )
        self.end[stage, job] = self.integer(
            f"end[{stage},{job}]", earliest + shortest, latest + shortest, known and known.end[place]
        )
