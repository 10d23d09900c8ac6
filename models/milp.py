"""The shop as a Pyomo MILP, in ticks and energy units. docs/model.md gives it in mathematics."""

from itertools import pairwise, permutations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.symmetry import identical_machines
from hfsp.models.windows import most_energy, shortest_useful_off, windows_of
from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop, Solution


class MilpFormulation:
    """All schedules that end by `horizon`. Indices are numbers: Pyomo's labels for names can collide."""

    def __init__(self, shop: ScaledShop, horizon: int, break_symmetry: bool = False) -> None:
        self.shop, self.horizon = shop, horizon
        self._windows = windows_of(shop)
        self._duration: list[list[int]] = shop.arrays.duration.tolist()
        self._stage_of = list(shop.instance.stage_of.values())
        self._jobs_of = [np.flatnonzero(column).tolist() for column in shop.arrays.duration.T]
        self._least_off = [shortest_useful_off(shop, machine) for machine in range(shop.machines)]
        self.model = pyo.ConcreteModel("hfsp")
        self._add_variables()
        self._add_routes()
        self._add_sequences()
        self._add_gaps()
        self._add_timing()
        self._add_loads()
        self._add_energy()
        if break_symmetry:
            self._order_identical_machines()

    def grids(self) -> tuple[Ints, Ints]:
        """The schedule that the variables' values describe."""
        machine = np.full((self.shop.stages, self.shop.jobs), SKIPPED, np.int64)
        start = np.zeros_like(machine)
        for (job, host), assigned in self.model.assigned.items():
            if round(assigned.value):
                stage = self._stage_of[host]
                machine[stage, job], start[stage, job] = host, round(self.model.start[stage, job].value)
        return machine, start

    def load(self, solution: Solution) -> None:
        """Give every variable its value in a known schedule."""
        model = self.model
        for variable in model.component_data_objects(pyo.Var):
            variable.set_value(0, skip_validation=True)
        model.makespan.value, model.energy.value = solution.pair
        for machine, stage in enumerate(self._stage_of):
            start = solution.start[stage].tolist()
            line = sorted(np.flatnonzero(solution.machine[stage] == machine).tolist(), key=start.__getitem__)
            for job in line:
                model.assigned[job, machine].value, model.start[stage, job].value = 1, start[job]
            if line:
                model.opens[line[0], machine].value = model.closes[line[-1], machine].value = 1
            for job, after in pairwise(line):
                gap = (
                    start[after]
                    - start[job]
                    - self._duration[job][machine]
                    - self._setup(job, after, machine)
                )
                least_off = self._least_off[machine]
                off = least_off is not None and gap >= least_off
                model.follows[job, after, machine].value, model.off[job, machine].value = 1, int(off)
                (model.off_time if off else model.standby)[job, machine].value = gap

    def _setup(self, job: int, after: int, machine: int) -> int:
        arrays = self.shop.arrays
        return int(arrays.changeover[machine, arrays.family[job], arrays.family[after]])

    def _choices(self, stage: int, job: int) -> list[int]:
        return [machine for machine in self.shop.machines_of(stage) if self._duration[job][machine]]

    def _setup_after(self, job: int, machine: int) -> Any:
        times = (
            (after, self._setup(job, after, machine)) for after in self._jobs_of[machine] if after != job
        )
        return sum(time * self.model.follows[job, after, machine] for after, time in times if time)

    def _occupied(self, job: int, machine: int) -> Any:
        """From the job's start on the machine to the start of the next; 0 if it runs elsewhere."""
        model = self.model
        work = self._duration[job][machine] * model.assigned[job, machine]
        return (
            work
            + model.standby[job, machine]
            + model.off_time[job, machine]
            + self._setup_after(job, machine)
        )

    def end(self, stage: int, job: int) -> Any:
        work = sum(self._duration[job][m] * self.model.assigned[job, m] for m in self._choices(stage, job))
        return self.model.start[stage, job] + work

    def _add_variables(self) -> None:
        model, windows = self.model, self._windows
        choices = [(job, machine) for machine, jobs in enumerate(self._jobs_of) for job in jobs]
        arcs = [
            (*pair, machine) for machine, jobs in enumerate(self._jobs_of) for pair in permutations(jobs, 2)
        ]
        latest = np.maximum(windows.head, self.horizon - windows.tail - windows.shortest)
        operations = [(stage, job) for stage, job in np.argwhere(self.shop.visits).tolist()]
        bounds = {place: (int(windows.head[place]), int(latest[place])) for place in operations}
        model.start = pyo.Var(operations, domain=pyo.Integers, bounds=bounds)
        model.makespan = pyo.Var(domain=pyo.Integers, bounds=(0, self.horizon))
        model.energy = pyo.Var(domain=pyo.Integers, bounds=(0, most_energy(self.shop, self.horizon)))
        model.follows = pyo.Var(arcs, domain=pyo.Binary)
        for name in ("assigned", "opens", "closes", "off"):
            model.add_component(name, pyo.Var(choices, domain=pyo.Binary))
        model.standby = pyo.Var(choices, domain=pyo.NonNegativeReals)
        model.off_time = pyo.Var(choices, domain=pyo.NonNegativeReals)

    def _add_routes(self) -> None:
        """One machine in each stage, once it is available; end + transport ≤ next start; end ≤ makespan."""
        model, arrays = self.model, self.shop.arrays
        rows = model.routes = pyo.ConstraintList()
        for job in range(self.shop.jobs):
            route = np.flatnonzero(self.shop.visits[:, job]).tolist()
            for stage in route:
                on = {machine: model.assigned[job, machine] for machine in self._choices(stage, job)}
                rows.add(sum(on.values()) == 1)
                if arrays.available_from[list(on)].any():
                    rows.add(
                        model.start[stage, job] >= sum(int(arrays.available_from[m]) * on[m] for m in on)
                    )
            for before, after in pairwise(route):
                rows.add(self.end(before, job) + int(arrays.transport[after, job]) <= model.start[after, job])
            rows.add(self.end(route[-1], job) <= model.makespan)

    def _add_sequences(self) -> None:
        """A job on a machine opens it or follows one job, and closes it or is followed by one."""
        model = self.model
        rows = model.sequences = pyo.ConstraintList()
        for machine, jobs in enumerate(self._jobs_of):
            if jobs:
                rows.add(sum(model.opens[job, machine] for job in jobs) <= 1)
            for job in jobs:
                others, assigned = [other for other in jobs if other != job], model.assigned[job, machine]
                rows.add(
                    model.opens[job, machine] + sum(model.follows[k, job, machine] for k in others)
                    == assigned
                )
                rows.add(
                    model.closes[job, machine] + sum(model.follows[job, k, machine] for k in others)
                    == assigned
                )

    def _add_gaps(self) -> None:
        """The gap after a job that is not the last is all standby, or all off and long enough."""
        model, windows = self.model, self._windows
        rows = model.gaps = pyo.ConstraintList()
        for (job, machine), off in model.off.items():
            stage, least_off = self._stage_of[machine], self._least_off[machine]
            margin = windows.head[stage, job] + self._duration[job][machine]
            longest = max(0, self.horizon - int(margin + windows.tail[stage, self._jobs_of[machine]].min()))
            followed = model.assigned[job, machine] - model.closes[job, machine]
            if least_off is None or least_off > longest:
                off.setub(0)
                rows.add(model.standby[job, machine] <= longest * followed)
            else:
                rows.add(off <= followed)
                rows.add(model.standby[job, machine] <= (least_off - 1) * (followed - off))
                rows.add(model.off_time[job, machine] >= least_off * off)
            rows.add(model.off_time[job, machine] <= longest * off)

    def _add_timing(self) -> None:
        """If k follows j on some machine, k starts when j's work, gap and setup are over."""
        model, windows = self.model, self._windows
        rows = model.timing = pyo.ConstraintList()
        for stage in range(self.shop.stages):
            jobs = np.flatnonzero(self.shop.visits[stage]).tolist()
            last_free = self.horizon - int(windows.tail[stage, jobs].min(initial=self.horizon))
            for job in jobs:
                choices = self._choices(stage, job)
                free = model.start[stage, job] + sum(self._occupied(job, machine) for machine in choices)
                first_free = int(windows.head[stage, job] + windows.shortest[stage, job])
                for after in jobs:
                    arcs = [
                        model.follows[job, after, m]
                        for m in choices
                        if after != job and self._duration[after][m]
                    ]
                    if arcs:
                        start, apart = model.start[stage, after], 1 - sum(arcs)
                        rows.add(free - start <= (last_free - start.lb) * apart)
                        rows.add(start - free <= (start.ub - first_free) * apart)

    def _add_loads(self) -> None:
        """A cut: the first job's head + all that occupies the machine + the last job's tail ≤ makespan."""
        model, windows = self.model, self._windows
        rows = model.loads = pyo.ConstraintList()
        for machine, jobs in enumerate(self._jobs_of):
            stage = self._stage_of[machine]
            head = np.maximum(windows.head[stage], self.shop.arrays.available_from[machine]).tolist()
            tail = windows.tail[stage].tolist()
            ends = sum(head[j] * model.opens[j, machine] + tail[j] * model.closes[j, machine] for j in jobs)
            rows.add(ends + sum(self._occupied(job, machine) for job in jobs) <= model.makespan)

    def _add_energy(self) -> None:
        model, arrays = self.model, self.shop.arrays
        terms = [arrays.base_power * model.makespan]
        for job, machine in model.assigned:
            terms += [
                int(arrays.work_energy[job, machine]) * model.assigned[job, machine],
                int(arrays.startup_energy[machine]) * model.opens[job, machine],
                int(arrays.standby_power[machine]) * model.standby[job, machine],
                int(arrays.setup_power[machine]) * self._setup_after(job, machine),
            ]
            if model.off[job, machine].ub:
                terms.append(int(arrays.switch_energy[machine]) * model.off[job, machine])
        model.total_energy = pyo.Constraint(expr=model.energy == pyo.quicksum(terms))

    def _order_identical_machines(self) -> None:
        """A machine takes a job only if its twin before it has a lower-numbered one."""
        assigned = self.model.assigned
        rows = self.model.symmetry = pyo.ConstraintList()
        for group in identical_machines(self.shop):
            jobs = self._jobs_of[group[0]]
            for twin, machine in pairwise(group):
                for place, job in enumerate(jobs):
                    rows.add(assigned[job, machine] <= sum(assigned[other, twin] for other in jobs[:place]))
