"""The variables that both forms of the MILP have, and the sums of them that the rules share."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.scope import Scope
from hfsp.models.ways import Way
from hfsp.models.windows import most_energy


class Operations:
    """Where and when each operation runs. Indices are numbers: Pyomo's labels for names can collide."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        model = self.model = pyo.ConcreteModel("hfsp")
        bounds = {(s, job): scope.starts(s, job) for s, job in np.argwhere(scope.shop.visits).tolist()}
        model.start = pyo.Var(list(bounds), domain=pyo.Integers, bounds=bounds)
        model.makespan = pyo.Var(domain=pyo.Integers, bounds=(0, scope.horizon))
        model.energy = pyo.Var(domain=pyo.Integers, bounds=(0, most_energy(scope.shop, scope.horizon)))
        model.assigned = pyo.Var(list(scope.ways), domain=pyo.Binary)
        model.off = pyo.Var(list(scope.ways), domain=pyo.Binary)
        model.off_time = pyo.Var(list(scope.ways), domain=pyo.NonNegativeReals)
        modes = [(*place, way.mode) for place, ways in scope.ways.items() if ways[1:] for way in ways]
        model.hfsp_mode = pyo.Var(modes, domain=pyo.Binary)

    def rows(self, name: str) -> Any:
        """A new list of constraints."""
        self.model.add_component(name, pyo.ConstraintList())
        return self.model.component(name)

    def ways(self, job: int, machine: int) -> list[tuple[Way, Any]]:
        """Each with the variable that chooses it."""
        if len(ways := self.scope.ways[job, machine]) == 1:
            return [(ways[0], self.model.assigned[job, machine])]
        return [(way, self.model.hfsp_mode[job, machine, way.mode]) for way in ways]

    def length(self, job: int, machine: int) -> Any:
        """From the start to the end; 0 if the job runs elsewhere."""
        return sum(way.duration * taken for way, taken in self.ways(job, machine))

    def end(self, stage: int, job: int) -> Any:
        return self.model.start[stage, job] + sum(self.length(job, m) for m in self.scope.choices(stage, job))

    def wait(self, job: int, before: int, after: int) -> Any:
        """Between two stages, without the transport."""
        return self.model.start[after, job] - self.scope.transport(after, job) - self.end(before, job)

    def job_end(self, job: int) -> Any:
        return self.end(self.scope.route(job)[-1], job)
