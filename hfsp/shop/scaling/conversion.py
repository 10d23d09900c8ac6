"""From an instance to integers. The grid and each field's factor follow from the declared kinds."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.errors import UnsuitedShopError
from hfsp.shop.fields import Kind, fields_of
from hfsp.shop.instance import Instance, Machine, units_per_hour
from hfsp.shop.limits import MAX_DECIMALS, MAX_ENERGY_UNITS, MAX_SETUP_CELLS, MAX_TICKS
from hfsp.shop.numbers import Number, decimals, exact
from hfsp.shop.rules import Rule
from hfsp.shop.scaling.arrays import NEVER, NOT_PINNED, Commitments, Ints, ShopArrays
from hfsp.shop.scaling.calendars import Ticks, calendars_of, longest_calendar
from hfsp.shop.scaling.horizon import Reach, reach_of
from hfsp.shop.scaling.scaled_shop import ScaledShop
from hfsp.shop.survey import all_times, rules_of

Huge = NDArray[Any]  # Python's integers, until it is known that they fit

# The rules that the arrays of a plain shop express. Due dates matter to a solver only as an objective.
PLAIN_RULES = frozenset(
    {
        *(Rule.RELEASES, Rule.TRANSPORT, Rule.AVAILABILITY, Rule.MIN_OFF_TIME, Rule.BASE_POWER),
        *(Rule.CHANGEOVERS, Rule.OWN_SETUPS, Rule.INITIAL_FAMILY, Rule.FORBIDDEN_CHANGEOVERS),
        *(Rule.HORIZON, Rule.DUE_DATES, Rule.NOW),
    }
)


def scale(instance: Instance, horizon: Number | None = None) -> ScaledShop:
    """Turn an instance into integers. Raises InputError if they would not fit 64 bits.

    `horizon` replaces the one that is worked out, but does not outlast the shop's own.
    """
    rules = frozenset(rules_of(instance))
    ticks_per_unit: int = 10 ** max(map(decimals, all_times(instance)))
    ticks = cache(lambda time: math.floor(Fraction(exact(time)) * ticks_per_unit))
    reach = reach_of(instance, ticks)
    needed = reach.horizon if horizon is None else ticks(horizon)
    needed = max(0, min(needed, _last_allowed(instance, ticks)))
    last = min(needed, longest_calendar(instance, ticks))
    duration, own_setup, costs, second_unit = _work_and_costs(instance, ticks, ticks_per_unit)
    weight, weight_unit = _weights(instance)
    _require_range(instance, rules, reach, last, costs, sum(weight), ticks)
    family, initial_family, changeover = _changeovers(instance, ticks, forbidden=last + 1)
    whole = {name: cost.astype(np.int64) for name, cost in costs.items()}
    whole["switch_energy"][[machine.switch_energy is None for machine in instance.machines]] = NEVER
    first_machine = np.cumsum([0, *(len(stage.machines) for stage in instance.stages)], dtype=np.int64)
    visits = np.maximum.reduceat(duration, first_machine[:-1], axis=1).T > 0
    ways = np.array([ticks(stage.transport_time) for stage in instance.stages], np.int64)
    now = 0 if instance.pinned else instance.now
    arrays = ShopArrays(
        duration=duration,
        first_machine=first_machine,
        transport=np.ascontiguousarray((visits & (visits.cumsum(axis=0) > 1)) * ways[:, None]),
        release=np.array([ticks(job.release) for job in instance.jobs], np.int64),
        family=family,
        changeover=changeover,
        initial_family=initial_family,
        own_setup=own_setup,
        min_off_time=np.array([ticks(m.min_off_time) for m in instance.machines], np.int64),
        available_from=np.array([ticks(max(m.available_from, now)) for m in instance.machines], np.int64),
        base_power=int(whole.pop("base_power")[0]),
        has_setups=bool(changeover.any() or own_setup.any()),
        calendars=None if rules <= PLAIN_RULES else calendars_of(instance, ticks, last),
        commitments=None if rules <= PLAIN_RULES else _commitments(instance, ticks, weight, last),
        **whole,
    )
    first_unit = Fraction(1, ticks_per_unit) * (weight_unit if Rule.TARDINESS in rules else 1)
    return ScaledShop(
        instance, rules, arrays, ticks_per_unit, first_unit, second_unit, reach, last, last < needed
    )


def _last_allowed(instance: Instance, ticks: Ticks) -> int:
    last = max(NEVER if job.deadline is None else ticks(job.deadline) for job in instance.jobs)
    return last if instance.horizon is None else min(last, ticks(instance.horizon))


def _work_and_costs(
    instance: Instance, ticks: Ticks, ticks_per_unit: int
) -> tuple[Ints, Ints, dict[str, Huge], Fraction]:
    """Durations, own setups, everything that costs energy, and the unit of that."""
    jobs, machines = instance.jobs, instance.machines
    # Until the common factor is taken out, one unit is the least power that can be written, for one tick.
    fine: int = 10**MAX_DECIMALS
    units_per_energy = fine * ticks_per_unit * units_per_hour(instance)
    units = cache(lambda value, factor: int(Fraction(exact(value or 0)) * factor))
    machine_at = {machine.name: n for n, machine in enumerate(machines)}
    pinned_to = {(pin.job, instance.stage_of[pin.machine]): pin.machine for pin in instance.pinned}
    duration, own_setup = np.zeros((2, len(jobs), len(machines)), np.int64)
    work_energy = np.zeros(duration.shape, object)
    for n, job in enumerate(jobs):
        for name, work in job.processing.items():
            if not pinned_to or pinned_to.get((job.name, instance.stage_of[name]), name) == name:
                place = n, machine_at[name]
                duration[place], own_setup[place] = ticks(work.time), ticks(work.setup_time)
                work_energy[place] = ticks(work.time) * units(work.power, fine)
    factors = {Kind.POWER: fine, Kind.ENERGY: units_per_energy}
    costs: dict[str, Huge] = {
        field.name: np.array([units(getattr(m, field.name), factors[field.kind]) for m in machines], object)
        for field in fields_of(Machine)
        if field.kind in factors
    }
    costs["setup_power"] *= np.logical_or(own_setup.any(axis=0), [bool(m.setups) for m in machines])
    costs |= {"work_energy": work_energy, "base_power": np.array([units(instance.base_power, fine)], object)}
    common = math.gcd(*(value for cost in costs.values() for value in set(cost.flat))) or units_per_energy
    costs = {name: cost // common for name, cost in costs.items()}
    return duration, own_setup, costs, Fraction(common, units_per_energy)


def _weights(instance: Instance) -> tuple[list[int], Fraction]:
    """Whole weights, and their unit. All are 0 unless tardiness is an objective."""
    if "tardiness" not in instance.axes:
        return [0] * len(instance.jobs), Fraction(1)
    fine: int = 10**MAX_DECIMALS
    weights = [0 if job.due is None else int(Fraction(exact(job.weight)) * fine) for job in instance.jobs]
    common = math.gcd(*weights) or fine
    return [weight // common for weight in weights], Fraction(common, fine)


def _commitments(instance: Instance, ticks: Ticks, weight: list[int], horizon: int) -> Commitments:
    def in_ticks(times: list[Any]) -> Ints:
        return np.array([NEVER if time is None else ticks(time) for time in times], np.int64)

    job_at = {job.name: n for n, job in enumerate(instance.jobs)}
    pinned_start = np.full((len(instance.stages), len(job_at)), NOT_PINNED, np.int64)
    for pin in instance.pinned:
        pinned_start[instance.stage_of[pin.machine], job_at[pin.job]] = ticks(pin.start)
    return Commitments(
        due=in_ticks(
            [job.due if counts else None for job, counts in zip(instance.jobs, weight, strict=True)]
        ),
        weight=np.array(weight, np.int64),
        deadline=np.minimum(in_ticks([job.deadline for job in instance.jobs]), horizon),
        pinned_start=pinned_start,
        now=ticks(instance.now),
        by_tardiness="tardiness" in instance.axes,
    )


def _changeovers(instance: Instance, ticks: Ticks, forbidden: int) -> tuple[Ints, Ints, Ints]:
    """Each job's family, each machine's initial one, and the table of changeovers."""
    families = [job.family or job.name for job in instance.jobs]
    present = set(families)
    setups = [
        (n, setup)
        for n, machine in enumerate(instance.machines)
        for setup in machine.setups
        if setup.time != 0
        and setup.to_family in present
        and (setup.from_family in present or setup.from_family == machine.initial_family)
    ]
    named = sorted({name for _, setup in setups for name in (setup.from_family, setup.to_family)})
    family_at: dict[str | None, int] = {name: n for n, name in enumerate(named, 1)}
    shape = len(instance.machines), len(named) + 1, len(named) + 1
    if math.prod(shape) > MAX_SETUP_CELLS:
        raise UnsuitedShopError(
            f"the setups name too many families: {len(named):,} families squared × {shape[0]:,} machines "
            f"is past the limit of {MAX_SETUP_CELLS:,}; put similar jobs in one family"
        )
    table = np.zeros(shape, np.int64)
    for n, setup in setups:
        time = forbidden if setup.time is None else ticks(setup.time)
        table[n, family_at[setup.from_family], family_at[setup.to_family]] = time
    initial = np.array([family_at.get(machine.initial_family, 0) for machine in instance.machines], np.int64)
    return np.array([family_at.get(name, 0) for name in families], np.int64), initial, table


def _require_range(
    instance: Instance,
    rules: frozenset[Rule],
    reach: Reach,
    horizon: int,
    costs: dict[str, Huge],
    total_weight: int,
    ticks: Ticks,
) -> None:
    """Refuse a shop in which a search could overflow: it also meets schedules that end past the horizon."""
    latest = max(horizon, reach.settled) + reach.work + reach.pause * reach.operations
    if Rule.FORBIDDEN_CHANGEOVERS in rules:
        latest += horizon * reach.operations
    overdue = max(-min(0, ticks(time or 0)) for job in instance.jobs for time in (job.due, job.deadline))
    powers = costs["standby_power"].sum() + costs["setup_power"].sum() + costs["base_power"].sum()
    lumps = costs["work_energy"].sum() + costs["startup_energy"].sum()
    lateness = (latest + overdue) * max(total_weight, reach.operations * (not rules <= PLAIN_RULES))
    if (
        latest > MAX_TICKS
        or max(lumps + costs["switch_energy"].max() + powers * latest, lateness) > MAX_ENERGY_UNITS
    ):
        what = (
            "times"
            if latest > MAX_TICKS
            else "times and weights"
            if lateness > MAX_ENERGY_UNITS
            else "times and powers"
        )
        raise UnsuitedShopError(
            f"the shop's {what} span too many digits "
            "for exact arithmetic; round them to fewer decimal places, or use larger units"
        )
