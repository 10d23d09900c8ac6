"""One stage on CP-SAT: each machine has whole jobs, a first and a last one, and no order between.

A machine's head, load, changeovers and tail must fit its open time up to a cap on the makespan.
"""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hfsp.models.bounds import scope
from hfsp.models.bounds.families import least_changeovers
from hfsp.models.bounds.loads import StageLoads
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, ENERGY, EXTRA_SETUP

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.MODES | scope.SETUPS | scope.CALENDARS,
    drops=scope.LIMITS | scope.LATENESS | scope.RATES | scope.FLOW | {Rule.MIN_OFF_TIME, Rule.BASE_POWER},
)


class MachineLoad(NamedTuple):
    """Lists are by the jobs that the machine can do. `rows` are their places in the stage's `StageLoads`."""

    rows: Ints
    assigned: list[IntVar]
    first: list[IntVar]
    last: list[IntVar]
    ways: list[list[tuple[int, IntVar]]]  # each mode's duration, and the literal that chooses it
    used: IntVar
    busy: LinearExpr  # work and setups, where the first job has the setup that `StageLoads` charges
    gaps: IntVar  # their energy


def weighted(literals: list[IntVar], factors: Ints) -> LinearExpr:
    return LinearExpr.weighted_sum(literals, factors.tolist())


class WholeLoads:
    """Holds every schedule that ends by `cap`, which is not past the horizon. `makespan` is not above it."""

    def __init__(
        self, model: CpModel, shop: ScaledShop, loads: StageLoads, makespan: IntVar, cap: int
    ) -> None:
        self._model, self._shop, self.loads, self._makespan, self._cap = model, shop, loads, makespan, cap
        self._energies: list[Any] = []
        self.machines = {
            n: self._add_machine(n) for n in range(len(loads.machines)) if loads.able[:, n].any()
        }
        choices: list[list[IntVar]] = [[] for _ in loads.jobs]
        for machine in self.machines.values():
            for row, assigned in zip(machine.rows, machine.assigned, strict=True):
                choices[row].append(assigned)
        for own in choices:
            model.add_exactly_one(own)
        self.energy = LinearExpr.sum(self._energies)

    def _add_machine(self, n: int) -> MachineLoad:
        model, arrays, loads, machine = self._model, self._shop.arrays, self.loads, self.loads.machines[n]
        rows, used = np.flatnonzero(loads.able[:, n]), model.new_bool_var("")
        assigned, first, last = ([model.new_bool_var("") for _ in rows] for _ in range(3))
        self._add_ends(used, assigned, first, last)
        ways, setup = (
            self._add_work(machine, loads.jobs[rows], assigned),
            weighted(assigned, loads.setup[rows, n]),
        )
        if self._setups_vary(machine):
            more, family = model.new_int_var(0, self._cap, ""), arrays.family[loads.jobs[rows]]
            charged = np.zeros(arrays.changeover.shape[1], np.int64)
            charged[family] = loads.setup[rows, n] - arrays.own_setup[loads.jobs[rows], machine]
            beyond = np.clip(arrays.changeover[machine] - charged, 0, self._cap + 1)
            model.add(more >= least_changeovers(model, family, beyond, used, assigned, first, last))
            setup += more
        busy = LinearExpr.sum([time * taken for own in ways for time, taken in own]) + setup
        own = MachineLoad(rows, assigned, first, last, ways, used, busy, self._add_breaks(n, busy))
        self._add_fit(n, own)
        refund = weighted(first, loads.saved_as_first[rows, n])
        self._energies.append(int(arrays.setup_power[machine]) * (setup - refund))
        self._energies += [int(arrays.startup_energy[machine]) * used, own.gaps]
        return own

    def _add_ends(
        self, used: IntVar, assigned: list[IntVar], first: list[IntVar], last: list[IntVar]
    ) -> None:
        """A used machine has a first and a last job. They are the same only if it has no other."""
        model, lone = self._model, self._model.new_bool_var("")
        model.add_exactly_one([~used, *first])
        model.add_exactly_one([~used, *last])
        model.add(LinearExpr.sum(assigned) <= 1).only_enforce_if(lone)
        for taken, opens, closes in zip(assigned, first, last, strict=True):
            model.add_implication(opens, taken)
            model.add_implication(closes, taken)
            model.add_implication(taken, used)
            model.add_bool_or([~opens, ~closes, lone])

    def _add_work(self, machine: int, jobs: Ints, assigned: list[IntVar]) -> list[list[tuple[int, IntVar]]]:
        arrays, ways = self._shop.arrays, []
        for job, taken in zip(jobs, assigned, strict=True):
            if arrays.works is None or np.count_nonzero(arrays.works[job, machine, :, DURATION]) == 1:
                ways.append([(int(arrays.duration[job, machine]), taken)])
                self._energies.append(int(arrays.work_energy[job, machine]) * taken)
                continue
            works = arrays.works[job, machine, arrays.works[job, machine, :, DURATION] > 0]
            modes = [self._model.new_bool_var("") for _ in works]
            self._model.add_exactly_one([~taken, *modes])
            ways.append(list(zip(works[:, DURATION].tolist(), modes, strict=True)))
            self._energies.append(weighted(modes, works[:, ENERGY]))
        return ways

    def _setups_vary(self, machine: int) -> bool:
        arrays = self._shop.arrays
        by_mode = arrays.works is not None and arrays.works[:, machine, :, EXTRA_SETUP].any()
        return bool(by_mode or arrays.changeover[machine].any())

    def _add_breaks(self, n: int, busy: LinearExpr) -> IntVar:
        """A load that needs k open stretches leaves k − 1 gaps, each at least as long as a break."""
        arrays, machine = self._shop.arrays, self.loads.machines[n]
        standby, switch = int(arrays.standby_power[machine]), int(arrays.switch_energy[machine])
        longest, shortest_break, breaks = self.loads.open_time[n].stretches(self._cap)
        gaps = self._model.new_int_var(0, standby * self._cap, "")
        if each := min(standby * shortest_break, switch):
            count = self._model.new_int_var(0, breaks, "")
            not_needed = max(
                0, int(self.loads.setup[:, n].max())
            )  # the first job's setup may be less than charged
            self._model.add(busy - not_needed <= longest * (count + 1))
            self._model.add(gaps >= each * count)
        return gaps

    def _add_fit(self, n: int, own: MachineLoad) -> None:
        """Head + busy time + tail ≤ the makespan. In a calendar, all is counted in open time."""
        loads, tail = self.loads, self.loads.tail[own.rows]
        ended = weighted(own.first, loads.head[own.rows, n]) + own.busy
        self._model.add(
            ended
            <= weighted(own.last, loads.open_time[n].by(self._cap - tail) - np.maximum(0, tail - self._cap))
        )
        self._model.add(ended + weighted(own.last, tail) <= self._makespan)
