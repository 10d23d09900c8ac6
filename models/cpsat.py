"""The shop as a CP-SAT model, in ticks and energy units.

A machine without setups is one span that holds work, standby and optional off intervals. A machine with
setups is a circuit of successor arcs.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from hfsp.models.symmetry import identical_machines
from hfsp.models.windows import shortest_useful_off, windows_of
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution

_DEPOT = -1


class _Line:
    """What one machine does in a known schedule."""

    def __init__(self, shop: ScaledShop, solution: Solution, stage: int, machine: int) -> None:
        arrays, start = shop.arrays, solution.start[stage].tolist()
        self.jobs = sorted(np.flatnonzero(solution.machine[stage] == machine).tolist(), key=start.__getitem__)
        end = {job: start[job] + int(arrays.duration[job, machine]) for job in self.jobs}
        self.first: int | None = start[self.jobs[0]] if self.jobs else None
        self.last = max(end.values(), default=None)
        self.arcs = set(pairwise([_DEPOT, *self.jobs, _DEPOT]))
        gaps = {
            job: start[after]
            - end[job]
            - int(arrays.changeover[machine, arrays.family[job], arrays.family[after]])
            for job, after in pairwise(self.jobs)
        }
        least_off = shortest_useful_off(shop, machine)
        self.off = {job: gap for job, gap in gaps.items() if least_off is not None and gap >= least_off}
        self.standby = {job: gap for job, gap in gaps.items() if job not in self.off}


class CpSatFormulation:
    """All schedules that end by `horizon`. With a `hint`, every variable is hinted from it."""

    def __init__(
        self, shop: ScaledShop, horizon: int, hint: Solution | None = None, break_symmetry: bool = False
    ) -> None:
        self.shop, self.horizon, self._hint = shop, horizon, hint
        self._windows = windows_of(shop)
        self.model = cp_model.CpModel()
        self.makespan = self._integer("makespan", 0, horizon, hint and hint.first)
        self.start: dict[tuple[int, int], IntVar] = {}  # by stage and job
        self.end: dict[tuple[int, int], IntVar] = {}
        self.assigned: dict[tuple[int, int], IntVar] = {}  # by job and machine
        self._costs: list[Any] = [shop.arrays.base_power * self.makespan]
        for job in range(shop.jobs):
            self._add_route(job)
        for stage in range(shop.stages):
            for machine in shop.machines_of(stage):
                self._add_machine(stage, machine)
            self._add_capacity(stage)
        if break_symmetry:
            self._order_identical_machines()
        self.energy = LinearExpr.sum(self._costs)

    def grids(self, value: Callable[[IntVar], int]) -> tuple[Ints, Ints]:
        """The schedule that a solver's `value` describes."""
        machine = np.full((self.shop.stages, self.shop.jobs), SKIPPED, np.int64)
        start = np.zeros_like(machine)
        for (stage, job), variable in self.start.items():
            start[stage, job] = value(variable)
            machine[stage, job] = next(m for m in self._choices(stage, job) if value(self.assigned[job, m]))
        return machine, start

    def _integer(self, name: str, low: int, high: int, hinted: Any) -> IntVar:
        """An empty domain would be invalid; with `low` above `high`, other constraints are infeasible."""
        variable = self.model.new_int_var(low, max(low, high), name)
        if self._hint:
            self.model.add_hint(variable, low if hinted is None else hinted)
        return variable

    def _boolean(self, name: str, hinted: object) -> IntVar:
        variable = self.model.new_bool_var(name)
        if self._hint:
            self.model.add_hint(variable, bool(hinted))
        return variable

    def _choices(self, stage: int, job: int) -> list[int]:
        return [
            machine for machine in self.shop.machines_of(stage) if self.shop.arrays.duration[job, machine]
        ]

    def _add_route(self, job: int) -> None:
        """One machine in each stage; end = start + duration; end + transport ≤ next start; end ≤ makespan."""
        arrays, windows, hint = self.shop.arrays, self._windows, self._hint
        route = np.flatnonzero(self.shop.visits[:, job]).tolist()
        for stage in route:
            choices = self._choices(stage, job)
            for machine in choices:
                hinted = hint and hint.machine[stage, job] == machine
                self.assigned[job, machine] = self._boolean(f"assigned[{job},{machine}]", hinted)
            on = [self.assigned[job, machine] for machine in choices]
            self.model.add_exactly_one(on)
            self._costs.append(LinearExpr.weighted_sum(on, arrays.work_energy[job, choices].tolist()))
            head, due = int(windows.head[stage, job]), self.horizon - int(windows.tail[stage, job])
            shortest = int(windows.shortest[stage, job])
            began = hint and int(hint.start[stage, job])
            ended = hint and int(hint.start[stage, job] + arrays.duration[job, hint.machine[stage, job]])
            start = self.start[stage, job] = self._integer(
                f"start[{stage},{job}]", head, due - shortest, began
            )
            end = self.end[stage, job] = self._integer(f"end[{stage},{job}]", head + shortest, due, ended)
            self.model.add(end == start + LinearExpr.weighted_sum(on, arrays.duration[job, choices].tolist()))
        for before, after in pairwise(route):
            self.model.add(
                self.end[before, job] + int(arrays.transport[after, job]) <= self.start[after, job]
            )
        self.model.add(self.end[route[-1], job] <= self.makespan)

    def _add_machine(self, stage: int, machine: int) -> None:
        """No overlap, and least head + work + idle + least tail ≤ makespan if the machine is used."""
        arrays, model, windows = self.shop.arrays, self.model, self._windows
        jobs = np.flatnonzero(arrays.duration[:, machine]).tolist()
        if not jobs:
            return
        line = _Line(self.shop, self._hint, stage, machine) if self._hint else None
        on = [self.assigned[job, machine] for job in jobs]
        durations, available = arrays.duration[jobs, machine].tolist(), int(arrays.available_from[machine])
        used = self._boolean(f"used[{machine}]", line and line.jobs)
        model.add_max_equality(used, on)
        self._costs.append(int(arrays.startup_energy[machine]) * used)
        intervals = []
        for job, present, duration in zip(jobs, on, durations, strict=True):
            start = self.start[stage, job]
            intervals.append(model.new_optional_fixed_size_interval_var(start, duration, present, ""))
            model.add(start >= available).only_enforce_if(present)
        busy = LinearExpr.weighted_sum(on, durations)
        if arrays.changeover[machine].any():
            busy += self._add_circuit(stage, machine, jobs, used, line)
        elif arrays.standby_power[machine] and len(jobs) > 1:
            busy += self._add_span(stage, machine, jobs, used, line, intervals)
        model.add_no_overlap(intervals)
        margin = max(available, int(windows.head[stage, jobs].min())) + int(windows.tail[stage, jobs].min())
        model.add(margin * used + busy <= self.makespan)

    def _add_capacity(self, stage: int) -> None:
        """Where times do not depend on the machine, a cut: no more operations at once than machines."""
        durations = self.shop.arrays.duration[:, self.shop.machines_of(stage)]
        if durations.shape[1] > 1 and (durations == durations[:, :1]).all():
            times = {job: int(durations[job, 0]) for job in np.flatnonzero(durations[:, 0]).tolist()}
            spans = [
                self.model.new_fixed_size_interval_var(self.start[stage, j], times[j], "") for j in times
            ]
            self.model.add_cumulative(spans, [1] * len(spans), durations.shape[1])

    def _add_span(
        self,
        stage: int,
        machine: int,
        jobs: list[int],
        used: IntVar,
        line: _Line | None,
        intervals: list[Any],
    ) -> Any:
        """last - first = work + standby + off, where an off interval may follow any operation."""
        arrays, model, horizon = self.shop.arrays, self.model, self.horizon
        earliest = int(self._windows.head[stage, jobs].min())
        latest = horizon - int(self._windows.tail[stage, jobs].min())
        first = self._integer(f"first[{machine}]", earliest, latest, line and line.first)
        last = self._integer(f"last[{machine}]", earliest, latest, line and line.last)
        standby = self._integer(f"standby[{machine}]", 0, horizon, line and sum(line.standby.values()))
        self._costs.append(int(arrays.standby_power[machine]) * standby)
        least_off = shortest_useful_off(self.shop, machine)
        idle, work = [standby], []
        for job in jobs:
            present, end = self.assigned[job, machine], self.end[stage, job]
            work.append(int(arrays.duration[job, machine]) * present)
            model.add(first <= self.start[stage, job]).only_enforce_if(present)
            model.add(last >= end).only_enforce_if(present)
            if least_off is not None and least_off < horizon:
                off, length = self._add_off(machine, job, least_off, line)
                awake_hint = None
                if self._hint and line and job in line.off:
                    awake_hint = (
                        int(self._hint.start[stage, job] + arrays.duration[job, machine]) + line.off[job]
                    )
                awake = self._integer(f"awake[{job},{machine}]", earliest, latest, awake_hint)
                intervals.append(model.new_optional_interval_var(end, length, awake, off, ""))
                model.add(awake < last).only_enforce_if(off)
                idle.append(length)
        model.add(last - first == LinearExpr.sum(work + idle))
        model.add(last + horizon - latest <= self.makespan).only_enforce_if(used)
        return LinearExpr.sum(idle)

    def _add_off(self, machine: int, job: int, least_off: int, line: _Line | None) -> tuple[IntVar, IntVar]:
        """Whether the machine is switched off after the job, and for how long: 0, or at least `least_off`."""
        off = self._boolean(f"off[{job},{machine}]", line and job in line.off)
        length = self._integer(f"off_time[{job},{machine}]", 0, self.horizon, line and line.off.get(job))
        self.model.add_implication(off, self.assigned[job, machine])
        self.model.add(length >= least_off).only_enforce_if(off)
        self.model.add(length == 0).only_enforce_if(~off)
        self._costs.append(int(self.shop.arrays.switch_energy[machine]) * off)
        return off, length

    def _add_circuit(
        self, stage: int, machine: int, jobs: list[int], used: IntVar, line: _Line | None
    ) -> Any:
        """If k follows j: start of k = end of j + standby + off + setup."""
        arrays, model = self.shop.arrays, self.model
        least_off = shortest_useful_off(self.shop, machine)
        arcs: list[Any] = [(0, 0, ~used), *((job + 1, job + 1, ~self.assigned[job, machine]) for job in jobs)]
        idle, setups = [], []

        def arc(job: int, after: int) -> IntVar:
            follows = self._boolean(f"follows[{job},{after},{machine}]", line and (job, after) in line.arcs)
            arcs.append((job + 1, after + 1, follows))
            return follows

        for job in jobs:
            gap: Any = self._integer(
                f"standby[{job},{machine}]", 0, self.horizon, line and line.standby.get(job)
            )
            self._costs.append(int(arrays.standby_power[machine]) * gap)
            if least_off is not None and least_off < self.horizon:
                off, length = self._add_off(machine, job, least_off, line)
                model.add(gap == 0).only_enforce_if(off)
                gap += length
            idle.append(gap)
            arc(_DEPOT, job)
            model.add(gap == 0).only_enforce_if(arc(job, _DEPOT))
            model.add(gap == 0).only_enforce_if(~self.assigned[job, machine])
            for after in jobs:
                if after != job:
                    follows = arc(job, after)
                    setup = int(arrays.changeover[machine, arrays.family[job], arrays.family[after]])
                    model.add(self.start[stage, after] == self.end[stage, job] + gap + setup).only_enforce_if(
                        follows
                    )
                    model.add(self.start[stage, after] >= self.end[stage, job] + setup).only_enforce_if(
                        follows
                    )
                    setups.append(setup * follows)
        model.add_circuit(arcs)
        self._costs.append(int(arrays.setup_power[machine]) * LinearExpr.sum(setups))
        return LinearExpr.sum(idle + setups)

    def _order_identical_machines(self) -> None:
        """A machine takes a job only if its twin before it has a lower-numbered one."""
        for group in identical_machines(self.shop):
            jobs = np.flatnonzero(self.shop.arrays.duration[:, group[0]]).tolist()
            for twin, machine in pairwise(group):
                for place, job in enumerate(jobs):
                    earlier = [self.assigned[other, twin] for other in jobs[:place]]
                    self.model.add_bool_or([~self.assigned[job, machine], *earlier])
