"""`hfsp.CpSatModel`: the CP-SAT model, open to constraints of the user's own."""

from collections.abc import Callable
from functools import cached_property

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from hfsp.models.cpsat import CpSatFormulation
from hfsp.models.cpsat.objectives import tardiness_of
from hfsp.shop.errors import InputError, NoScheduleError
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, finite
from hfsp.shop.result import Point, checked_point
from hfsp.shop.scaling import ScaledShop
from hfsp.solvers.exact import cpsat
from hfsp.solvers.exact.own_model import OwnModel
from hfsp.solvers.exact.query import Answer, Query
from hfsp.solvers.run.solutions import schedule_of, solution_of


class CpSatModel(OwnModel):
    """A shop as a CP-SAT model. Add constraints to `model`, then call `solve`.

    CP-SAT takes whole numbers only, so pass times through `ticks` and energies through `energy_units`.
    The objectives may exceed the schedule's own figures: limit them from above only. Of `energy`, `cost`
    and `carbon`, the model has the one that is the shop's second objective.

    Args:
        horizon: The latest end. The default holds the shop's whole front; own constraints may need more.
            With cost or carbon there is no default, unless the shop has a horizon.
    """

    def __init__(self, instance: Instance, horizon: Number | None = None) -> None:
        super().__init__(instance, horizon, "cpsat")
        self._formulation = CpSatFormulation(self._shop, self._horizon)
        self.model: CpModel = self._formulation.model
        self.makespan: IntVar = self._formulation.makespan

    @property
    def energy(self) -> LinearExpr:
        """Compare it with `energy_units`."""
        return self._second("energy")

    @property
    def cost(self) -> LinearExpr:
        """Compare it with `energy_units`."""
        return self._second("cost")

    @property
    def carbon(self) -> LinearExpr:
        """Compare it with `energy_units`."""
        return self._second("carbon")

    @cached_property
    def tardiness(self) -> LinearExpr:
        """The weighted tardiness, if the shop has due dates. Compare it with `tardiness_units`."""
        self._require_due_dates()
        if self._shop.by_makespan:
            return tardiness_of(self._formulation.variables, self._dated.arrays.commitments)
        return self._formulation.first

    def start(self, job: str, stage: str) -> IntVar:
        """When the job starts in the stage, in ticks."""
        return self._formulation.variables.start[self._operation(job, stage)]

    def end(self, job: str, stage: str) -> IntVar:
        """When the job ends in the stage, in ticks."""
        return self._formulation.variables.end[self._operation(job, stage)]

    def assigned(self, job: str, machine: str, mode: str | None = None) -> IntVar:
        """Whether the job runs on the machine; with a `mode`, in that mode."""
        variables, place = self._formulation.variables, self._choice(job, machine)
        if mode is None:
            return variables.assigned[place]
        literals = {way.mode: taken for way, taken in variables.ways[place]}
        return literals.get(self._mode(job, machine, mode), self.model.new_constant(0))

    def ticks(self, time: Number) -> int:
        """A time of the shop as the model counts it. One between two ticks is refused."""
        ticks = self._shop.to_ticks(given := finite(time, "the time"))
        if self._shop.to_time(ticks) != given:
            raise InputError(f"the time {time} is not on the shop's grid of {self._shop.to_time(1)}")
        return ticks

    def energy_units(self, energy: Number) -> int:
        """A value of the second objective as the model counts it, rounded down."""
        return self._shop.second_within(finite(energy, "the energy"))

    def tardiness_units(self, tardiness: Number) -> int:
        """A weighted tardiness of the shop as the model counts it, rounded down."""
        self._require_due_dates()
        return self._dated.first_within(finite(tardiness, "the tardiness"))

    def point(self, solver: CpSolver) -> Point:
        """The checked schedule that a solver of your own has found for `model`."""
        try:
            found = len(solver.response_proto.solution) > 0
        except RuntimeError:  # it has not been run
            found = False
        if not found:
            raise NoScheduleError("the solver holds no schedule")
        solution = solution_of(self._formulation.shop, *self._formulation.grids(solver.value))
        return checked_point(self._shop.instance, schedule_of(self._shop, solution))

    def _second(self, name: str) -> LinearExpr:
        self._require_second(name)
        return self._formulation.second

    def _answer(self, shop: ScaledShop, query: Query, stopped: Callable[[], bool]) -> Answer:
        model = self.model.clone()
        model.add(self.makespan <= query.horizon_in(shop))
        if query.hint:
            self._formulation.guide(model, query.hint)
        return cpsat.ask(self._formulation, model, query, stopped)
