"""Put the rules together, and read a schedule back."""

import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hfsp.models.cpsat.availability import add_availability
from hfsp.models.cpsat.blocking import add_blocking
from hfsp.models.cpsat.calendars import add_pauses
from hfsp.models.cpsat.changeovers import add_circuit, add_setups
from hfsp.models.cpsat.cuts import add_capacity, add_load, order_identical_machines
from hfsp.models.cpsat.deadlines import add_deadlines
from hfsp.models.cpsat.gaps import add_gaps_on_arcs
from hfsp.models.cpsat.modes import add_modes
from hfsp.models.cpsat.objectives import energy_of, tardiness_of
from hfsp.models.cpsat.orders import add_orders
from hfsp.models.cpsat.overlaps import held_intervals
from hfsp.models.cpsat.pins import add_pins
from hfsp.models.cpsat.rates import Bill
from hfsp.models.cpsat.resources import add_resources
from hfsp.models.cpsat.routes import add_routes
from hfsp.models.cpsat.spans import add_span
from hfsp.models.cpsat.variables import Variables
from hfsp.models.cpsat.waits import add_waiting_limits
from hfsp.models.known import Known
from hfsp.models.scope import Scope
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import MODE_BITS

# Pairs of jobs that may share a machine, summed over the machines: about 25 jobs in 3 stages, or 20 in 5.
# Past that a proof is out of reach, and literals for the order only make the model larger.
_MOST_PAIRS = 3_000


class CpSatFormulation:
    """All schedules that end by `horizon`. With a `hint`, every variable is hinted from it.

    `limits` on the two objectives narrow the windows; the caller must impose them too.
    A model `for_proofs` has literals for the order of the jobs as well, if the shop is small.
    """

    def __init__(
        self,
        shop: ScaledShop,
        horizon: int,
        hint: Solution | None = None,
        break_symmetry: bool = False,
        limits: tuple[int | None, int | None] = (None, None),
        for_proofs: bool = True,
    ) -> None:
        self.shop, self.scope = shop, Scope(shop, horizon, *limits)
        variables = self.variables = Variables(self.scope, Known(self.scope, hint) if hint else None)
        self.model, self.makespan = variables.model, variables.makespan
        self._bill = Bill(variables, self.scope.rates) if self.scope.rates else None
        pairs = sum(math.comb(len(jobs), 2) for jobs in self.scope.jobs_of)
        self._for_proofs = for_proofs and pairs <= _MOST_PAIRS
        add_modes(variables)
        add_pauses(variables)
        add_routes(variables)
        used: dict[int, IntVar] = {}
        for stage in range(shop.stages):
            used |= {m: self._add_machine(m) for m in shop.machines_of(stage) if self.scope.jobs_of[m]}
            add_capacity(variables, stage)
            if self._for_proofs:
                add_orders(variables, stage)
        add_waiting_limits(variables)
        add_resources(variables)
        add_deadlines(variables)
        add_pins(variables)
        if break_symmetry:
            order_identical_machines(variables)
        self.second: LinearExpr = self._bill.total() if self._bill else energy_of(variables, used)
        self.first: LinearExpr = (
            self.makespan if shop.by_makespan else tardiness_of(variables, shop.arrays.commitments)
        )

    def grids(self, value: Callable[[IntVar], int]) -> tuple[Ints, Ints]:
        """The schedule that a solver's `value` describes."""
        choice = np.full((self.shop.stages, self.shop.jobs), SKIPPED, np.int64)
        start, ways = np.zeros_like(choice), self.variables.ways
        for (stage, job), variable in self.variables.start.items():
            start[stage, job] = value(variable)
            choice[stage, job] = next(
                machine + (way.mode << MODE_BITS)
                for machine in self.scope.choices(stage, job)
                for way, taken in ways[job, machine]
                if value(taken)
            )
        return choice, start

    def guide(self, model: CpModel, schedule: Solution) -> None:
        """Hint only choices and starts, to `model` or a clone of it. The schedule may break rules."""
        model.clear_hints()  # type: ignore[no-untyped-call]
        for place, start in self.variables.start.items():
            model.add_hint(start, int(schedule.start[place]))
            for way, taken in self.variables.ways[place[1], int(schedule.machine[place])]:
                model.add_hint(taken, bool(way.mode == schedule.mode[place]))

    def _add_machine(self, machine: int) -> IntVar:
        """Returns whether it is used."""
        variables, jobs = self.variables, self.scope.jobs_of[machine]
        used = variables.boolean(f"used[{machine}]", variables.known and variables.known.lines[machine])
        self.model.add_max_equality(used, [variables.assigned[job, machine] for job in jobs])
        arcs = add_circuit(variables, machine, used)
        add_setups(variables, machine, arcs)
        intervals = [held for job in jobs for held in held_intervals(variables, job, machine)]
        add_availability(variables, machine, arcs)
        add_blocking(variables, machine, arcs)
        if self._bill:
            idle = self._bill.add_machine(machine, arcs)
        elif arcs:
            idle = add_gaps_on_arcs(variables, machine, arcs)
        else:
            idle = add_span(variables, machine, used, intervals, self._for_proofs)
        self.model.add_no_overlap(intervals)
        add_load(variables, machine, used, arcs, idle)
        return used
