"""`hfsp.MilpModel`: the Pyomo model, open to constraints of the user's own, and its LP and MPS files."""

import copy
import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException

from hfsp.files import PathLike, path_of, write_file
from hfsp.models.milp import MilpFormulation
from hfsp.models.milp.objectives import add_tardiness
from hfsp.shop.errors import InputError, NoScheduleError, notice, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, finite
from hfsp.shop.result import Point, checked_point
from hfsp.shop.scaling import ScaledShop
from hfsp.shop.units import amount, unit_of
from hfsp.solvers.exact import highs
from hfsp.solvers.exact.backends import digits_refusal
from hfsp.solvers.exact.own_model import OwnModel
from hfsp.solvers.exact.query import Answer, Query
from hfsp.solvers.run.solutions import schedule_of, solution_of

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
_LONGEST_COMMENT = 240  # some readers stop at 255 characters a line


class MilpModel(OwnModel):
    """A shop as a Pyomo model. Add linear constraints to `model`, then call `solve` or `write`.

    Times and energies are in the shop's own units. `makespan`, `tardiness` and `energy` may exceed the
    schedule's own figures: limit them from above only.

    Args:
        horizon: The latest end. The default holds the shop's whole front; own constraints may need more.
    """

    def __init__(self, instance: Instance, horizon: Number | None = None) -> None:
        super().__init__(instance, horizon, "milp")
        self._formulation = MilpFormulation(self._shop, self._horizon)
        self.model: Any = self._formulation.model
        if instance.has_due_dates and self._shop.by_makespan:
            add_tardiness(self._formulation.variables, self._dated.arrays.commitments)
        self._built_in = set(self.model.component_map(pyo.Constraint))
        self.makespan: Any = self.model.makespan / self._shop.ticks_per_unit
        self.energy: Any = self.model.energy * float(self._shop.second_unit)

    @property
    def tardiness(self) -> Any:
        """The weighted tardiness, if the shop has due dates."""
        self._require_due_dates()
        return self.model.tardiness * float(self._dated.first_unit)

    def start(self, job: str, stage: str) -> Any:
        """When the job starts in the stage."""
        return self.model.start[self._operation(job, stage)] / self._shop.ticks_per_unit

    def end(self, job: str, stage: str) -> Any:
        """When the job ends in the stage."""
        return self._formulation.variables.end(*self._operation(job, stage)) / self._shop.ticks_per_unit

    def assigned(self, job: str, machine: str, mode: str | None = None) -> Any:
        """1 if the job runs on the machine, else 0; with a `mode`, in that mode."""
        place = self._choice(job, machine)
        if mode is None:
            return self.model.assigned[place]
        chosen = {way.mode: taken for way, taken in self._formulation.variables.ways(*place)}
        return chosen.get(self._mode(job, machine, mode), 0 * self.model.assigned[place])

    def point(self) -> Point:
        """The checked schedule that a solver of your own has loaded into `model`."""
        if any(v.value is None for v in (*self.model.start.values(), *self.model.assigned.values())):
            raise NoScheduleError("the model's variables hold no schedule")
        return checked_point(
            self._shop.instance,
            schedule_of(self._shop, solution_of(self._formulation.shop, *self._formulation.grids())),
        )

    def write(self, path: PathLike, objective: str = "makespan", energy_budget: Number | None = None) -> None:
        """Save as .lp or .mps, to minimise "makespan", "tardiness" or "energy" within the horizon."""
        suffix = require_model_file(path, objective)
        if objective == "tardiness":
            self._require_due_dates()
        if digits_refusal(self._shop, "milp", self._horizon):
            notice(
                f"{path}: the shop's numbers span so many digits that a MILP solver may give wrong optima."
            )
        model = self._copy().model
        units = {"tardiness": self._dated.first_unit, "energy": self._shop.second_unit}
        factor = float(units.get(objective, 1 / self._shop.ticks_per_unit))
        model.hfsp_objective = pyo.Objective(expr=factor * model.component(objective))
        if energy_budget is not None:
            budget = self._shop.second_within(finite(energy_budget, "energy_budget"))
            model.hfsp_budget = pyo.Constraint(expr=model.energy <= budget)
        with TemporaryDirectory() as folder:
            draft = Path(folder, "model" + suffix)
            model.write(str(draft), io_options={"symbolic_solver_labels": True})
            text = draft.read_text(encoding="utf-8")
        legend = "".join(f"{_COMMENT_MARKS[suffix]} {line[:_LONGEST_COMMENT]}\n" for line in self._legend())
        write_file(path, legend + text)

    def _legend(self) -> Iterator[str]:
        shop, instance = self._shop, self._shop.instance
        yield f"shop {json.dumps(instance.name)}"
        yield f"one unit of start(stage_job) and makespan: {amount(instance, shop.to_time(1), 'time')}"
        yield f"one unit of energy: {shop.second_unit} {unit_of(instance, 'energy')}".strip()
        if instance.has_due_dates:
            yield f"one unit of tardiness: {self._dated.first_unit} {unit_of(instance, 'time')}".strip()
        yield "assigned(job_machine) is 1 if the job runs there; the objective is in the shop's own units"
        if len(self.model.hfsp_mode):
            yield "hfsp_mode(job_machine_mode) is 1 for the mode taken; modes count from 0, as in the shop"
        names = {
            "stage": [stage.name for stage in instance.stages],
            "machine": list(instance.stage_of),
            "job": [job.name for job in instance.jobs],
        }
        for kind, listed in names.items():
            yield from (f"{kind} {number}: {json.dumps(name)}" for number, name in enumerate(listed))

    def _copy(self) -> MilpFormulation:
        """The formulation with a model of its own, and without the user's objectives."""
        formulation = copy.copy(self._formulation)
        formulation.model = self.model.clone()
        for objective in formulation.model.component_objects(pyo.Objective):
            objective.deactivate()
        return formulation

    def _answer(self, shop: ScaledShop, query: Query, stopped: Callable[[], bool]) -> Answer:
        formulation = self._copy()
        formulation.model.hfsp_deadline = pyo.Constraint(
            expr=formulation.model.makespan <= query.horizon_in(shop)
        )
        rows = formulation.model.component_data_objects(pyo.Constraint, active=True)
        own_rows = [row for row in rows if row.parent_component().name not in self._built_in]
        try:
            return highs.ask(formulation, replace(query, hint=None), stopped, own_rows)
        except InfeasibleConstraintException:  # fixed variables alone break a constraint
            return Answer((), None, True)
        except ValueError as error:
            raise InputError(f"HiGHS cannot take the model: {error}") from None


def require_model_file(path: PathLike, objective: str) -> str:
    """The suffix of a model's file, if that and the objective are known ones."""
    if objective not in ("makespan", "tardiness", "energy"):
        raise InputError(f"the objective must be 'makespan', 'tardiness' or 'energy', not {shown(objective)}")
    if (suffix := path_of(path).suffix.lower()) not in _COMMENT_MARKS:
        raise InputError(f"{path}: the name of a model's file must end in .lp or .mps")
    return suffix
