"""A shop in whole numbers: times in ticks of its grid, energies in the largest unit that measures all."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.errors import ShopTooLargeError
from hfsp.shop.instance import Instance, units_per_hour
from hfsp.shop.limits import MAX_DECIMALS, MAX_ENERGY_UNITS, MAX_SETUP_CELLS, MAX_TICKS
from hfsp.shop.numbers import Number, decimals, exact, plain
from hfsp.shop.schedule import Operation, Schedule
from hfsp.shop.survey import all_times, format_version

Ints = NDArray[np.int64]
SKIPPED = -1  # the machine of a job in a stage that it skips
NEVER = 2**61  # above every time and energy


class ShopArrays(NamedTuple):
    """What the solvers see. Machines are numbered through the whole shop; powers are units a tick."""

    duration: Ints  # [job, machine]; 0 where the machine cannot do the job
    work_energy: Ints  # [job, machine]
    first_machine: Ints  # [stage], and the number of machines last
    transport: Ints  # [stage]; not due before a job's first operation
    release: Ints  # [job]
    family: Ints  # [job]; 0 for all jobs that no setup names
    setup: Ints  # [machine, family before, family after]
    setup_power: Ints  # [machine]
    standby_power: Ints  # [machine]
    switch_energy: Ints  # [machine]; NEVER if it is not switched off
    min_off_time: Ints  # [machine]
    startup_energy: Ints  # [machine]
    available_from: Ints  # [machine]
    base_power: int
    has_setups: bool


@dataclass(frozen=True, eq=False)
class Solution:
    """A schedule in ticks and energy units, as solvers pass it around."""

    makespan: int
    energy: int
    machine: Ints  # [stage, job]; SKIPPED where the job skips the stage
    start: Ints  # [stage, job]; meaningless where it does

    @property
    def pair(self) -> tuple[int, int]:
        return self.makespan, self.energy


@dataclass(frozen=True, eq=False)
class ScaledShop:
    """An instance with its integer arrays, and the way between the two."""

    instance: Instance
    arrays: ShopArrays
    ticks_per_unit: int
    energy_unit: Fraction

    @property
    def jobs(self) -> int:
        return len(self.instance.jobs)

    @property
    def stages(self) -> int:
        return len(self.instance.stages)

    @property
    def machines(self) -> int:
        return len(self.instance.machines)

    def machines_of(self, stage: int) -> range:
        return range(self.arrays.first_machine[stage], self.arrays.first_machine[stage + 1])

    @cached_property
    def visits(self) -> NDArray[np.bool_]:
        """[stage, job]: whether the job has an operation there."""
        return np.array(
            [self.arrays.duration[:, self.machines_of(s)].any(axis=1) for s in range(self.stages)]
        )

    @cached_property
    def transport(self) -> Ints:
        """[stage, job]: the way into the stage; 0 for a job's first operation and for a skipped stage."""
        under_way = self.visits & (self.visits.cumsum(axis=0) > 1)
        return under_way * self.arrays.transport[:, None]

    @cached_property
    def uses_energy(self) -> bool:
        """False if every schedule costs the same but for base power, so that makespan alone counts."""
        arrays = self.arrays
        costs = arrays.work_energy, arrays.standby_power, arrays.startup_energy, arrays.setup_power
        return any(cost.any() for cost in costs)

    def to_time(self, ticks: int) -> Number:
        whole, rest = divmod(ticks, self.ticks_per_unit)
        return ticks / self.ticks_per_unit if rest else whole

    def to_energy(self, units: int) -> Number:
        return plain(units * self.energy_unit)

    def to_ticks(self, time: Number) -> int:
        """The last tick that is not after `time`."""
        return math.floor(Fraction(exact(time)) * self.ticks_per_unit)

    def to_units(self, energy: Number) -> int:
        """The most units that do not exceed `energy`, allowing for the rounding of a float."""
        units = Fraction(exact(energy)) / self.energy_unit
        return math.floor(units + min(abs(units) / 10**14, Fraction(1, 2)))

    def to_schedule(self, solution: Solution) -> tuple[Operation, ...]:
        """The operations of a solution, job by job."""
        job, stage = np.nonzero(solution.machine.T != SKIPPED)
        machine, start = solution.machine[stage, job], solution.start[stage, job]
        columns = [job.tolist(), machine.tolist(), start.tolist()]
        columns.append((start + self.arrays.duration[job, machine]).tolist())
        if self.ticks_per_unit > 1:
            columns[2:] = (list(map(self.to_time, column)) for column in columns[2:])
        jobs, machines = self.instance.jobs, self.instance.machines
        return tuple(
            Operation(jobs[j].name, machines[m].name, s, e) for j, m, s, e in zip(*columns, strict=True)
        )

    def to_solution(self, schedule: Schedule) -> Solution:
        """A feasible schedule on the grid. Rounding all starts down keeps it feasible."""
        job_at = {job.name: n for n, job in enumerate(self.instance.jobs)}
        machine_at = {machine.name: n for n, machine in enumerate(self.instance.machines)}
        machine = np.full((self.stages, self.jobs), SKIPPED, np.int64)
        start = np.zeros_like(machine)
        for operation in schedule:
            place = self.instance.stage_of[operation.machine], job_at[operation.job]
            machine[place] = machine_at[operation.machine]
            start[place] = math.floor(exact(operation.start) * self.ticks_per_unit)
        return self.solution(machine, start)

    def solution(self, machine: Ints, start: Ints) -> Solution:
        """A copy of feasible [stage, job] machines and starts, with their makespan and energy."""
        arrays = self.arrays
        stage, job = np.nonzero(machine != SKIPPED)
        order = np.lexsort((start[stage, job], machine[stage, job]))
        stage, job = stage[order], job[order]
        on, begin = machine[stage, job], start[stage, job]
        end = begin + arrays.duration[job, on]
        after = np.flatnonzero(on[1:] == on[:-1]) + 1
        host = on[after]
        setup = arrays.setup[host, arrays.family[job[after - 1]], arrays.family[job[after]]]
        gap = begin[after] - setup - end[after - 1]
        switch = np.where(gap >= arrays.min_off_time[host], arrays.switch_energy[host], NEVER)
        between = np.minimum(gap * arrays.standby_power[host], switch) + setup * arrays.setup_power[host]
        energy = (
            arrays.work_energy[job, on].sum() + between.sum() + arrays.startup_energy[np.unique(on)].sum()
        )
        makespan = int(end.max())
        copies = np.array(machine, np.int64, order="C"), np.array(start, np.int64, order="C")
        return Solution(makespan, int(energy) + makespan * arrays.base_power, *copies)


def scale(instance: Instance) -> ScaledShop:
    """Turn an instance into integers. Raises InputError if they would not fit 64 bits."""
    if format_version(instance) > 1:
        raise ShopTooLargeError("no method honours all rules of this shop")
    jobs, machines = instance.jobs, instance.machines
    ticks_per_unit: int = 10 ** max(map(decimals, all_times(instance)))
    # Until the common factor is taken out, one unit is the least power that can be written, for one tick.
    fine: int = 10**MAX_DECIMALS
    units_per_energy = fine * ticks_per_unit * units_per_hour(instance)
    ticks = cache(lambda time: int(Fraction(exact(time)) * ticks_per_unit))
    rate = cache(lambda power: int(Fraction(exact(power)) * fine))

    def lump(energy: Number | None) -> int:
        return int(Fraction(exact(energy or 0)) * units_per_energy)

    machine_at = {machine.name: n for n, machine in enumerate(machines)}
    duration = np.zeros((len(jobs), len(machines)), dtype=object)
    work_energy = np.zeros_like(duration)
    for n, job in enumerate(jobs):
        for name, work in job.processing.items():
            duration[n, machine_at[name]] = ticks(work.time)
            work_energy[n, machine_at[name]] = ticks(work.time) * rate(work.power)
    costs = {
        "work_energy": work_energy,
        "setup_power": np.array([rate(m.setup_power) if m.setups else 0 for m in machines], object),
        "standby_power": np.array([rate(m.standby_power) for m in machines], object),
        "switch_energy": np.array([lump(m.switch_energy) for m in machines], object),
        "startup_energy": np.array([lump(m.startup_energy) for m in machines], object),
        "base_power": np.array([rate(instance.base_power)], object),
    }
    common = math.gcd(*(value for cost in costs.values() for value in set(cost.flat))) or units_per_energy
    costs = {name: cost // common for name, cost in costs.items()}
    _require_range(instance, ticks_per_unit, duration, costs)
    whole = {name: cost.astype(np.int64) for name, cost in costs.items()}
    whole["switch_energy"][[machine.switch_energy is None for machine in machines]] = NEVER
    family, setup = _setup_tables(instance, ticks_per_unit)
    arrays = ShopArrays(
        duration=duration.astype(np.int64),
        first_machine=np.cumsum([0, *(len(stage.machines) for stage in instance.stages)], dtype=np.int64),
        transport=np.array([ticks(stage.transport_time) for stage in instance.stages], np.int64),
        release=np.array([ticks(job.release) for job in jobs], np.int64),
        family=family,
        setup=setup,
        min_off_time=np.array([ticks(machine.min_off_time) for machine in machines], np.int64),
        available_from=np.array([ticks(machine.available_from) for machine in machines], np.int64),
        base_power=int(whole.pop("base_power")[0]),
        has_setups=bool(setup.any()),
        **whole,
    )
    return ScaledShop(instance, arrays, ticks_per_unit, Fraction(common, units_per_energy))


def _setup_tables(instance: Instance, ticks_per_unit: int) -> tuple[Ints, Ints]:
    families = [job.family or job.name for job in instance.jobs]
    present = set(families)
    setups = [
        (n, setup)
        for n, machine in enumerate(instance.machines)
        for setup in machine.setups
        if setup.time and setup.from_family in present and setup.to_family in present
    ]
    named = sorted({name for _, setup in setups for name in (setup.from_family, setup.to_family)})
    family_at = {name: n for n, name in enumerate(named, 1)}
    shape = len(instance.machines), len(named) + 1, len(named) + 1
    if math.prod(shape) > MAX_SETUP_CELLS:
        raise ShopTooLargeError(
            f"the setups name too many families: {len(named):,} families squared × {shape[0]:,} machines "
            f"is past the limit of {MAX_SETUP_CELLS:,}; put similar jobs in one family"
        )
    table = np.zeros(shape, np.int64)
    for n, setup in setups:
        table[n, family_at[setup.from_family], family_at[setup.to_family]] = (
            exact(setup.time or 0) * ticks_per_unit
        )
    return np.array([family_at.get(name, 0) for name in families], np.int64), table


def _require_range(
    instance: Instance,
    ticks_per_unit: int,
    duration: NDArray[np.object_],
    costs: dict[str, NDArray[np.object_]],
) -> None:
    """Refuse a shop whose slowest, dearest schedule could overflow."""
    pause = max(m.min_off_time + max((s.time or 0 for s in m.setups), default=0) for m in instance.machines)
    pause += max(stage.transport_time for stage in instance.stages)
    late = max(job.release for job in instance.jobs) + max(m.available_from for m in instance.machines)
    operations = len(instance.jobs) * len(instance.stages)
    horizon = math.ceil((late + pause * operations) * ticks_per_unit)
    horizon += duration.max(axis=1).sum() * len(instance.stages)
    powers = costs["standby_power"].sum() + costs["setup_power"].sum() + costs["base_power"].sum()
    lumps = (
        costs["work_energy"].sum() + costs["startup_energy"].sum() + costs["switch_energy"].max() * operations
    )
    if horizon > MAX_TICKS or lumps + powers * horizon > MAX_ENERGY_UNITS:
        raise ShopTooLargeError(
            f"the shop's {'times' if horizon > MAX_TICKS else 'times and powers'} span too many digits "
            "for exact arithmetic; round them to fewer decimal places, or use larger units"
        )
