"""The variables that the rules share. With a known schedule, each is hinted as it is made."""

from typing import Any

from ortools.sat.python.cp_model import CpModel, FlatIntExpr, IntVar, LinearExpr

from hfsp.models.known import Known
from hfsp.models.scope import Scope
from hfsp.models.ways import Way

Place = tuple[int, int]


class Variables:
    def __init__(self, scope: Scope, known: Known | None) -> None:
        self.scope, self.known, self.model = scope, known, CpModel()
        self._hints: dict[int, int] = {}  # by a variable's index
        self._ranges: dict[int, tuple[int, int]] = {}
        self.makespan = self.integer("makespan", 0, scope.horizon, known and known.makespan)
        # By stage and job.
        self.start: dict[Place, IntVar] = {}
        self.end: dict[Place, IntVar] = {}
        # By job and machine. `lead` and `length` are 0 if the job runs elsewhere; `begin` then means nothing.
        self.assigned: dict[Place, IntVar] = {}
        self.ways: dict[Place, list[tuple[Way, IntVar]]] = {}  # each with the literal that chooses it
        self.setups: dict[Place, dict[int, list[IntVar]]] = {}  # each above 0, with what brings it
        self.begin: dict[Place, Any] = {}  # of the setup
        self.lead: dict[Place, Any] = {}  # from the begin to the start
        self.length: dict[Place, Any] = {}  # from the start to the end
        self.costs: list[Any] = []  # the terms of the second objective
        for job in range(scope.shop.jobs):
            for stage in scope.route(job):
                self._add_operation(stage, job)

    def integer(self, name: str, low: int, high: int, hinted: Any) -> IntVar:
        """An empty domain would be invalid; with `low` above `high`, other constraints are infeasible."""
        variable = self.model.new_int_var(low, max(low, high), name)
        self._ranges[variable.index] = low, max(low, high)
        self._hint(variable, low if hinted is None else hinted)
        return variable

    def boolean(self, name: str, hinted: object) -> IntVar:
        variable = self.model.new_bool_var(name)
        self._hint(variable, int(bool(hinted)))
        return variable

    def any_of(self, literals: list[IntVar]) -> IntVar:
        """At most one of them may hold."""
        if len(literals) == 1:
            return literals[0]
        either = self.boolean("", any(map(self.hinted, literals)))
        self.model.add_exactly_one([~either, *literals])
        return either

    def hinted(self, expression: Any) -> int:
        """Its value in the known schedule; 0 if there is none."""
        if not self.known:
            return 0
        if isinstance(expression, int):
            return expression
        if isinstance(expression, IntVar):
            return self._hints[expression.index]
        flat = FlatIntExpr(expression)
        return flat.offset + sum(
            c * self._hints[v.index] for v, c in zip(flat.vars, flat.coeffs, strict=True)
        )

    def range_of(self, expression: Any) -> tuple[int, int]:
        """The least and the most of a sum of integer variables."""
        if isinstance(expression, int):
            return expression, expression
        flat = FlatIntExpr(expression)
        terms = zip(flat.vars, flat.coeffs, strict=True)
        ends = [[factor * end for end in self._ranges[variable.index]] for variable, factor in terms]
        return flat.offset + sum(map(min, ends)), flat.offset + sum(map(max, ends))

    def departure(self, stage: int, job: int) -> Any:
        """When the job must set off for the stage."""
        return self.start[stage, job] - self.scope.transport(stage, job)

    def begin_after(self, job: int, machine: int, setup: int) -> Any:
        """The job's begin if an arc with this setup leads to it; where it can be, in terms of the start."""
        if self.scope.open_time[machine] or self.scope.setup_varies(job, machine):
            return self.begin[job, machine]
        return self.start[self.scope.stage_of[machine], job] - setup

    def end_on(self, job: int, machine: int) -> Any:
        """The job's end if it runs on the machine; where it can be, in terms of the start."""
        place, ways = (self.scope.stage_of[machine], job), self.scope.ways[job, machine]
        if self.scope.open_time[machine] or len(ways) > 1:
            return self.end[place]
        return self.start[place] + ways[0].duration

    def job_end(self, job: int) -> IntVar:
        return self.end[self.scope.route(job)[-1], job]

    def _hint(self, variable: IntVar, value: int) -> None:
        if self.known:
            self._hints[variable.index] = value
            self.model.add_hint(variable, value)

    def _add_ways(self, place: Place) -> None:
        ways, literals = self.scope.ways[place], [self.assigned[place]]
        if len(ways) > 1:
            known = self.known and self.known.way.get(place)
            literals = [self.boolean(f"mode[{place[0]},{place[1]},{w.mode}]", w == known) for w in ways]
        self.ways[place] = list(zip(ways, literals, strict=True))
        self.length[place] = LinearExpr.weighted_sum(literals, [way.duration for way in ways])

    def _add_operation(self, stage: int, job: int) -> None:
        scope, known = self.scope, self.known
        place = job, int(known.solution.machine[stage, job]) if known else -1
        for machine in scope.choices(stage, job):
            assigned = self.boolean(f"assigned[{job},{machine}]", place == (job, machine))
            self.assigned[job, machine] = assigned
            self._add_ways((job, machine))
        earliest, latest = scope.starts(stage, job)
        shortest = int(scope.windows.shortest[stage, job])
        self.start[stage, job] = self.integer(
            f"start[{stage},{job}]", earliest, latest, known and known.start[place]
        )
        self.end[stage, job] = self.integer(
            f"end[{stage},{job}]", earliest + shortest, latest + shortest, known and known.end[place]
        )
