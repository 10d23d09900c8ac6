"""Put the rules together, and pass schedules in and out."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import pyomo.environ as pyo

from hfsp.models.known import Known
from hfsp.models.milp import precedence
from hfsp.models.milp.availability import add_availability
from hfsp.models.milp.blocking import add_blocking
from hfsp.models.milp.calendars import add_calendars
from hfsp.models.milp.cuts import add_loads, order_identical_machines
from hfsp.models.milp.deadlines import add_deadlines
from hfsp.models.milp.gaps import add_gaps
from hfsp.models.milp.modes import add_modes, pair_modes_with_setups
from hfsp.models.milp.objectives import add_energy, add_tardiness
from hfsp.models.milp.operations import Operations
from hfsp.models.milp.pins import add_pins
from hfsp.models.milp.routes import add_routes
from hfsp.models.milp.sequences import add_sequences
from hfsp.models.milp.timing import add_timing
from hfsp.models.milp.variables import Variables
from hfsp.models.milp.waits import add_waiting_limits
from hfsp.models.scope import Scope, due_dates
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import MODE_BITS

Form = TypeVar("Form", bound=Operations)
_SHARED_RULES = add_routes, add_deadlines, add_modes, add_waiting_limits
_RULES_WITH_ARCS = (
    *(add_availability, add_sequences, add_gaps, add_timing, add_calendars, add_pins, add_loads),
    *(pair_modes_with_setups, add_blocking, add_energy),
)


class MilpFormulation:
    """All schedules that end by `horizon`.

    `limits` on the two objectives narrow the windows; the caller must impose them too. `with_arcs` asks
    for the form that users see. Otherwise the form with precedences serves, if it can hold the shop.
    """

    def __init__(
        self,
        shop: ScaledShop,
        horizon: int,
        break_symmetry: bool = False,
        limits: tuple[int | None, int | None] = (None, None),
        with_arcs: bool = True,
    ) -> None:
        self.shop, self.scope = shop, Scope(shop, horizon, *limits)
        self.variables: Variables | precedence.Precedences
        if with_arcs or not precedence.suits(self.scope):
            self.variables = _built(Variables(self.scope), _RULES_WITH_ARCS)
        else:
            self.variables = _built(precedence.Precedences(self.scope), precedence.RULES)
        self.model = self.variables.model
        if not shop.by_makespan:
            add_tardiness(self.variables, shop.arrays.commitments)
        if break_symmetry:
            order_identical_machines(self.variables)

    @property
    def first(self) -> Any:
        return self.model.component(self.shop.instance.axes[0])

    @property
    def second(self) -> Any:
        return self.model.component(self.shop.instance.axes[1])

    def grids(self) -> tuple[Ints, Ints]:
        """The schedule that the variables' values describe."""
        choice = np.full((self.shop.stages, self.shop.jobs), SKIPPED, np.int64)
        start = np.zeros_like(choice)
        for (job, machine), assigned in self.model.assigned.items():
            if round(assigned.value):
                place, ways = (self.scope.stage_of[machine], job), self.scope.ways[job, machine]
                modes = self.model.hfsp_mode
                way = max(ways, key=lambda w: modes[job, machine, w.mode].value or 0) if ways[1:] else ways[0]
                choice[place] = machine + (way.mode << MODE_BITS)
                start[place] = round(self.model.start[place].value)
        return choice, start

    def load(self, solution: Solution) -> None:
        """Give every variable its value in a known schedule."""
        model, known = self.model, Known(self.scope, solution)
        for variable in model.component_data_objects(pyo.Var):
            variable.set_value(0, skip_validation=True)
        model.makespan.value = known.makespan
        self.first.value, self.second.value = solution.pair
        for place, start in known.start.items():
            model.assigned[place].value = 1
            model.start[self.scope.stage_of[place[1]], place[0]].value = start
            model.off[place].value = int(place in known.off)
            model.off_time[place].value = known.off.get(place, 0)
            dict(self.variables.ways(*place))[known.way[place]].value = 1
        self.variables.load(known)
        for job, due, _ in due_dates(self.shop.arrays.commitments):
            model.hfsp_late[job].value = max(0, known.job_end[job] - due)


def _built(variables: Form, own_rules: Sequence[Callable[[Form], None]]) -> Form:
    for add_rule in (*_SHARED_RULES, *own_rules):
        add_rule(variables)
    return variables
