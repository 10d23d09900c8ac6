"""Put the rules together, and pass schedules in and out."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.known import Known
from hfsp.models.milp.availability import add_availability
from hfsp.models.milp.blocking import add_blocking
from hfsp.models.milp.calendars import add_calendars
from hfsp.models.milp.cuts import add_loads, order_identical_machines
from hfsp.models.milp.deadlines import add_deadlines
from hfsp.models.milp.gaps import add_gaps
from hfsp.models.milp.modes import add_modes
from hfsp.models.milp.objectives import add_energy, add_tardiness
from hfsp.models.milp.pins import add_pins
from hfsp.models.milp.routes import add_routes
from hfsp.models.milp.sequences import add_sequences
from hfsp.models.milp.timing import add_timing
from hfsp.models.milp.variables import Variables
from hfsp.models.milp.waits import add_waiting_limits
from hfsp.models.scope import DEPOT, Scope, due_dates
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import MODE_BITS

_RULES = (
    *(add_routes, add_availability, add_sequences, add_gaps, add_timing),
    *(add_calendars, add_deadlines, add_pins, add_loads),
    *(add_modes, add_waiting_limits, add_blocking),
)


class MilpFormulation:
    """All schedules that end by `horizon`.

    `limits` on the two objectives narrow the windows; the caller must impose them too.
    """

    def __init__(
        self,
        shop: ScaledShop,
        horizon: int,
        break_symmetry: bool = False,
        limits: tuple[int | None, int | None] = (None, None),
    ) -> None:
        self.shop, self.scope = shop, Scope(shop, horizon, *limits)
        variables = self.variables = Variables(self.scope)
        self.model = variables.model
        for add_rule in _RULES:
            add_rule(variables)
        add_energy(variables)
        if not shop.by_makespan:
            add_tardiness(variables, shop.arrays.commitments)
        if break_symmetry:
            order_identical_machines(variables)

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
            model.standby[place].value = known.standby.get(place, 0)
            model.off[place].value = int(place in known.off)
            model.off_time[place].value = known.off.get(place, 0)
            way, setup = known.way[place], known.setup[place]
            dict(self.variables.ways(*place))[way].value = 1
            if self.variables.is_paired(*place):
                model.hfsp_pair[*place, setup - way.extra_setup, way.mode].value = 1
            for key in (-way.mode, setup) if setup else (-way.mode,):
                for piece in self.variables.pieces.get(place, {}).get(key, ()):
                    model.hfsp_piece[*place, key, piece.low].value = int(piece.low <= start <= piece.high)
        for job, after, machine in known.arcs:
            if after != DEPOT:
                self.variables.arc(job, after, machine).value = 1
            elif job != DEPOT:
                model.closes[job, machine].value = 1
        for job, due, _ in due_dates(self.shop.arrays.commitments):
            model.hfsp_late[job].value = max(0, known.job_end[job] - due)
