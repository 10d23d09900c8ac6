"""From an instance to integers. The grid and each field's factor follow from the declared kinds."""

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from hfsp.shop.errors import UnsuitedShopError
from hfsp.shop.instance import Instance
from hfsp.shop.limits import MAX_ENERGY_UNITS, MAX_SETUP_CELLS, MAX_TICKS
from hfsp.shop.numbers import Number, decimals, exact
from hfsp.shop.rules import Rule
from hfsp.shop.scaling.arrays import NEVER, NOT_PINNED, RATE, Commitments, FlowLimits, Ints, ShopArrays
from hfsp.shop.scaling.calendars import Ticks, calendars_of, longest_calendar
from hfsp.shop.scaling.horizon import Reach, reach_of
from hfsp.shop.scaling.rates import rate_steps
from hfsp.shop.scaling.scaled_shop import ScaledShop
from hfsp.shop.scaling.works import FINE, Huge, Works, works_of
from hfsp.shop.survey import all_times, rules_of

# The rules that the arrays of a plain shop express. Due dates and rates matter only as objectives.
PLAIN_RULES = frozenset(
    {
        *(Rule.RELEASES, Rule.TRANSPORT, Rule.AVAILABILITY, Rule.MIN_OFF_TIME, Rule.BASE_POWER),
        *(Rule.CHANGEOVERS, Rule.OWN_SETUPS, Rule.INITIAL_FAMILY, Rule.FORBIDDEN_CHANGEOVERS),
        *(Rule.HORIZON, Rule.DUE_DATES, Rule.NOW, Rule.TARIFF, Rule.CARBON_INTENSITY),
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
    is_priced, is_plain = instance.axes[1] != "energy", rules <= PLAIN_RULES
    if is_priced and horizon is None and _last_allowed(instance, ticks) == NEVER:
        raise UnsuitedShopError(f"with {instance.axes[1]} as an objective, the shop needs a horizon")
    needed = ticks(horizon) if horizon is not None else NEVER if is_priced else reach.horizon
    needed = max(0, min(needed, _last_allowed(instance, ticks)))
    last = min(needed, longest_calendar(instance, ticks))
    if is_priced and last < needed:  # no bound would hold for the rates beyond
        raise UnsuitedShopError("the shifts have too many breaks before the horizon; shorten the horizon")
    works, (weight, weight_unit) = works_of(instance, ticks, ticks_per_unit), _weights(instance)
    _require_within("times", latest := _latest(rules, reach, last), MAX_TICKS)
    calendars = None if is_plain else calendars_of(instance, ticks, last)
    rates, rate_unit = rate_steps(instance, ticks, last)
    # A switch only ever replaces more standby, except at a negative rate: then every gap may have one.
    gaps = len(instance.jobs) + len(calendars.stretch) if calendars and is_priced else 1
    most_energy = _most_energy(works.costs, latest, gaps)
    most_second = most_energy * max(1, int(abs(rates.step[:, RATE]).max()))
    _require_within(
        "times, powers and rates" if is_priced else "times and powers", most_second, MAX_ENERGY_UNITS
    )
    overdue = max(-min(0, ticks(time or 0)) for job in instance.jobs for time in (job.due, job.deadline))
    most_lateness = (latest + overdue) * max(sum(weight), 0 if is_plain else reach.operations)
    _require_within("times and weights", most_lateness, MAX_ENERGY_UNITS)
    duration, own_setup = works.least(works.duration), works.least(works.own_setup)
    family, initial_family, changeover = _changeovers(instance, ticks, forbidden=last + 1)
    whole = {name: cost.astype(np.int64) for name, cost in works.costs.items() if cost.ndim == 1}
    whole["switch_energy"][[machine.switch_energy is None for machine in instance.machines]] = NEVER
    first_machine = np.cumsum([0, *(len(stage.machines) for stage in instance.stages)], dtype=np.int64)
    visits = np.maximum.reduceat(duration, first_machine[:-1], axis=1).T > 0
    ways = np.array([ticks(stage.transport_time) for stage in instance.stages], np.int64)
    now = 0 if instance.pinned else instance.now
    arrays = ShopArrays(
        duration=duration,
        work_energy=works.least(works.costs["work_energy"]),
        first_machine=first_machine,
        transport=np.ascontiguousarray((visits & (visits.cumsum(axis=0) > 1)) * ways[:, None]),
        release=np.array([ticks(job.release) for job in instance.jobs], np.int64),
        family=family,
        changeover=changeover,
        initial_family=initial_family,
        own_setup=own_setup,
        min_off_time=np.array([ticks(m.min_off_time) for m in instance.machines], np.int64),
        available_from=np.array([ticks(max(m.available_from, now)) for m in instance.machines], np.int64),
        stages=len(instance.stages),
        machines=len(instance.machines),
        base_power=int(whole.pop("base_power")[0]),
        has_setups=bool(changeover.any() or works.own_setup.any()),
        calendars=calendars,
        commitments=None if is_plain else _commitments(instance, ticks, weight, last),
        works=None if is_plain else works.table(),
        rates=None if is_plain else rates,
        flow=None if is_plain else _flow_limits(instance, ticks, works),
        **whole,
    )
    units = (
        Fraction(1, ticks_per_unit) * (weight_unit if Rule.TARDINESS in rules else 1),
        works.unit * rate_unit,
    )
    floor = 0, most_energy * int(rates.step[:, RATE].min())  # the last row's rate is 0
    return ScaledShop(instance, rules, arrays, ticks_per_unit, *units, reach, last, last < needed, floor)


def _last_allowed(instance: Instance, ticks: Ticks) -> int:
    last = max(NEVER if job.deadline is None else ticks(job.deadline) for job in instance.jobs)
    return last if instance.horizon is None else min(last, ticks(instance.horizon))


def _flow_limits(instance: Instance, ticks: Ticks, works: Works) -> FlowLimits:
    resource_of: dict[str | None, int] = {crew.name: n for n, crew in enumerate(instance.crews, 1)}
    stages = instance.stages
    crew = np.array([resource_of.get(machine.crew, 0) for machine in instance.machines], np.int64)
    return FlowLimits(
        max_wait=np.array([NEVER if s.max_wait is None else ticks(s.max_wait) for s in stages], np.int64),
        blocks=np.array([stage.blocking for stage in stages for _ in stage.machines], np.int64),
        crew=crew,
        capacity=np.array([works.power_limit, *(own.size for own in instance.crews)], np.int64),
        has_waits=any(s.max_wait is not None for s in stages[1:]) or any(s.blocking for s in stages[:-1]),
        has_resources=bool(crew.any() or works.draw.any()),
    )


def _weights(instance: Instance) -> tuple[list[int], Fraction]:
    """Whole weights, and their unit. All are 0 unless tardiness is an objective."""
    if "tardiness" not in instance.axes:
        return [0] * len(instance.jobs), Fraction(1)
    weights = [0 if job.due is None else int(Fraction(exact(job.weight)) * FINE) for job in instance.jobs]
    common = math.gcd(*weights) or FINE
    return [weight // common for weight in weights], Fraction(common, FINE)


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


def _latest(rules: frozenset[Rule], reach: Reach, horizon: int) -> int:
    """A search also meets schedules that end past the horizon, but none that ends later than this."""
    forbidden = horizon * reach.operations * (Rule.FORBIDDEN_CHANGEOVERS in rules)
    return max(horizon, reach.settled) + reach.work + reach.pause * reach.operations + forbidden


def _most_energy(costs: dict[str, Huge], latest: int, gaps: int) -> int:
    powers = costs["standby_power"].sum() + costs["setup_power"].sum() + costs["base_power"].sum()
    lumps = costs["work_energy"].sum() + costs["startup_energy"].sum() + costs["switch_energy"].sum() * gaps
    return int(lumps + powers * latest)


def _require_within(what: str, figure: int, most: int) -> None:
    """Refuse a shop in which a search could overflow."""
    if figure > most:
        raise UnsuitedShopError(
            f"the shop's {what} span too many digits "
            "for exact arithmetic; round them to fewer decimal places, or use larger units"
        )
