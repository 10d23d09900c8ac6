"""How the line fills and empties: the whole loads of all stages, tied together by the jobs' times.

A machine's first job must have passed the stage before. There it was first too, or waited for the first. The
same holds for last jobs. The time left between a machine's first and last job is idle, and costs energy.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from hfsp.models.bounds import scope
from hfsp.models.bounds.families import shortest_ways
from hfsp.models.bounds.loads import StageLoads
from hfsp.models.bounds.whole_loads import MachineLoad, WholeLoads, weighted
from hfsp.models.scope import due_dates
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, Ints, ScaledShop

SCOPE = scope.Scope(
    honours=scope.ARRIVALS
    | scope.MODES
    | scope.SETUPS
    | scope.CALENDARS
    | scope.LIMITS
    | scope.LATENESS
    | scope.ENERGY
    | {Rule.MAX_WAIT},
    drops=scope.RATES | scope.RESOURCES | {Rule.BLOCKING},
)
_MOST_FAMILIES = 8  # each adds two rows for each machine to the LP


class LineEnds:
    """Holds every schedule that ends by `cap`. With `in_turn`, the jobs in between do not overlap either."""

    def __init__(self, shop: ScaledShop, stages: list[StageLoads], cap: int, in_turn: bool) -> None:
        self.model, self._shop, self._cap, self._in_turn = CpModel(), shop, cap, in_turn
        self.makespan = self._time()
        self._start: dict[tuple[int, int], IntVar] = {}  # by stage and job
        self._end: dict[tuple[int, int], IntVar] = {}
        self.stages = [WholeLoads(self.model, shop, loads, self.makespan, cap) for loads in stages]
        for stage in self.stages:
            self._add_stage(stage)
        ends = [self._add_route(job) for job in range(shop.jobs)]
        self.energy = (
            LinearExpr.sum([stage.energy for stage in self.stages]) + shop.arrays.base_power * self.makespan
        )
        self.first: Any = self.makespan if shop.by_makespan else self._tardiness(ends)

    def _time(self, least: int = 0) -> IntVar:
        return self.model.new_int_var(min(least, self._cap), self._cap, "")

    def _margin(self) -> IntVar:
        """A time, give or take a changeover."""
        return self.model.new_int_var(-self._cap, 2 * self._cap, "")

    def _add_stage(self, stage: WholeLoads) -> None:
        loads = stage.loads
        earliest = np.where(loads.able, loads.start, NEVER).min(axis=1).tolist()
        shortest = (
            np.where(loads.able, self._shop.arrays.duration[loads.cells], self._cap).min(axis=1).tolist()
        )
        for job, least, duration in zip(loads.jobs.tolist(), earliest, shortest, strict=True):
            start, end = self._start[loads.stage, job], self._end[loads.stage, job] = (
                self._time(least),
                self._time(),
            )
            self.model.add(end >= start + duration)
        for n, machine in stage.machines.items():
            self._add_machine(loads, n, machine)
            pauses = 0 if loads.open_time[n].always else self._cap
            # As conditions, these stay out of CP-SAT's LP. It then falls into a small one for each stage.
            for job, ways in zip(loads.jobs[machine.rows].tolist(), machine.ways, strict=True):
                length = self._end[loads.stage, job] - self._start[loads.stage, job]
                for duration, taken in ways:
                    self.model.add_linear_constraint(length, duration, duration + pauses).only_enforce_if(
                        taken
                    )

    def _add_machine(self, loads: StageLoads, n: int, own: MachineLoad) -> None:
        """Every other job lies between the end of the first and the start of the last, changeovers apart."""
        model, jobs = self.model, loads.jobs[own.rows].tolist()
        shortest = self._shop.arrays.duration[jobs, loads.machines[n]]
        opened, closed, idle = (self._time() for _ in range(3))
        family, way = self._families(loads.machines[n], jobs)
        after_first, before_last = ([self._margin() for _ in way] for _ in range(2))
        for one, (earliest, latest) in enumerate(zip(after_first, before_last, strict=True)):
            model.add(earliest == opened + weighted(own.first, shortest + way[family, one]))
            model.add(latest == closed - weighted(own.last, shortest + way[one, family]))
        model.add(opened >= weighted(own.first, loads.start[own.rows, n]))
        model.add(closed == opened + own.busy - weighted(own.first, loads.setup[own.rows, n]) + idle)
        model.add(closed + weighted(own.last, loads.tail[own.rows]) <= self.makespan)
        self._add_idle_energy(loads.machines[n], idle, own.gaps)
        for job, one, assigned, first, last in zip(
            jobs, family, own.assigned, own.first, own.last, strict=True
        ):
            start, end = self._start[loads.stage, job], self._end[loads.stage, job]
            model.add(start == opened).only_enforce_if(first)
            model.add(end == closed).only_enforce_if(last)
            model.add(start >= after_first[one]).only_enforce_if([assigned, ~first])
            model.add(end <= before_last[one]).only_enforce_if([assigned, ~last])
        if self._in_turn:
            model.add_no_overlap(
                model.new_optional_fixed_size_interval_var(self._start[loads.stage, job], size, assigned, "")
                for job, size, assigned in zip(jobs, shortest.tolist(), own.assigned, strict=True)
            )

    def _families(self, machine: int, jobs: list[int]) -> tuple[Ints, Ints]:
        """Each job's family, numbered from 0, and the shortest ways between those; or one family for all."""
        names, family = np.unique(self._shop.arrays.family[jobs], return_inverse=True)
        times = np.minimum(self._shop.arrays.changeover[machine][np.ix_(names, names)], self._cap)
        if len(names) > _MOST_FAMILIES or not (way := shortest_ways(times, names >= 0)).any():
            return np.zeros_like(family), np.zeros((1, 1), np.int64)
        return family, way

    def _add_idle_energy(self, machine: int, idle: IntVar, energy: IntVar) -> None:
        """All of it is standby, or some gap is long enough to switch off."""
        arrays, model = self._shop.arrays, self.model
        standby = model.add(energy >= int(arrays.standby_power[machine]) * idle)
        if arrays.switch_energy[machine] < NEVER:
            switches = model.new_bool_var("")
            standby.only_enforce_if(~switches)
            model.add(energy >= int(arrays.switch_energy[machine]) * switches)
            model.add(idle >= int(arrays.min_off_time[machine]) * switches)

    def _add_route(self, job: int) -> IntVar:
        """Returns the job's end."""
        arrays, route = self._shop.arrays, np.flatnonzero(self._shop.visits[:, job]).tolist()
        for before, stage in pairwise(route):
            wait = self._start[stage, job] - self._end[before, job] - int(arrays.transport[stage, job])
            longest = min(self._cap, int(arrays.flow.max_wait[stage])) if arrays.flow else self._cap
            self.model.add_linear_constraint(wait, 0, longest)
        end = self._end[route[-1], job]
        self.model.add(end <= self.makespan)
        if arrays.commitments:
            self.model.add(end <= int(arrays.commitments.deadline[job]))
        return end

    def _tardiness(self, ends: list[IntVar]) -> LinearExpr:
        terms = []
        for job, due, weight in due_dates(self._shop.arrays.commitments):
            lateness = self.model.new_int_var(0, max(0, self._cap - due), "")
            self.model.add(lateness >= ends[job] - due)
            terms.append(weight * lateness)
        return LinearExpr.sum(terms)
