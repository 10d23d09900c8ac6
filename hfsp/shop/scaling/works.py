"""Every way of doing each operation, and all that costs energy, in whole numbers."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.fields import Kind, fields_of
from hfsp.shop.instance import Instance, Job, Machine, Pin, Processing, units_per_hour
from hfsp.shop.limits import MAX_DECIMALS
from hfsp.shop.numbers import Number, exact
from hfsp.shop.scaling.arrays import NEVER, Ints
from hfsp.shop.scaling.calendars import Ticks

Huge = NDArray[Any]  # Python's integers, until it is known that they fit
FINE: int = 10**MAX_DECIMALS


class Works(NamedTuple):
    """The arrays are [job, machine, mode], with a duration of 0 where there is no such way."""

    duration: Ints
    own_setup: Ints
    draw: Ints  # against `power_limit`
    power_limit: int
    costs: dict[str, Huge]  # each machine's powers and energies, base_power, work_energy and work_power
    unit: Fraction  # of energy

    def least(self, values: Huge) -> Ints:
        """[job, machine]: the least over the modes."""
        least = np.where(self.duration > 0, values.astype(np.int64), NEVER).min(axis=2)
        return np.where(least == NEVER, 0, least)

    def table(self) -> Ints:
        """As `ShopArrays.works`."""
        extra_setup = (self.own_setup - self.least(self.own_setup)[..., None]) * (self.duration > 0)
        columns = self.duration, self.costs["work_energy"], self.costs["work_power"], self.draw, extra_setup
        return np.stack([column.astype(np.int64) for column in columns], axis=-1)


def works_of(instance: Instance, ticks: Ticks, ticks_per_unit: int) -> Works:
    jobs, machines = instance.jobs, instance.machines
    # Until the common factor is taken out, one unit is the least power that can be written, for one tick.
    units_per_energy = FINE * ticks_per_unit * units_per_hour(instance)
    units = cache(lambda value, factor: int(Fraction(exact(value or 0)) * factor))
    machine_at = {machine.name: n for n, machine in enumerate(machines)}
    pins = {(pin.job, instance.stage_of[pin.machine]): pin for pin in instance.pinned}
    ways = [
        (n, machine_at[name], mode, ticks(work.time), ticks(work.setup_time), units(work.power, FINE))
        for n, job in enumerate(jobs)
        for name, mode, work in _usable(instance, job, pins)
    ]
    *place, times, setups, powers = np.array(ways, np.int64).T
    duration, own_setup, power = np.zeros((3, len(jobs), len(machines), place[2].max() + 1), np.int64)
    duration[*place], own_setup[*place], power[*place] = times, setups, powers
    factors = {Kind.POWER: FINE, Kind.ENERGY: units_per_energy}
    costs: dict[str, Huge] = {
        field.name: np.array([units(getattr(m, field.name), factors[field.kind]) for m in machines], object)
        for field in fields_of(Machine)
        if field.kind in factors
    }
    costs["setup_power"] *= np.logical_or(own_setup.any(axis=(0, 2)), [bool(m.setups) for m in machines])
    costs["base_power"] = np.array([units(instance.base_power, FINE)], object)
    costs["work_energy"] = duration.astype(object) * power
    costs["work_power"] = (power * (instance.axes[1] != "energy")).astype(object)  # needed only with rates
    common = math.gcd(*(value for cost in costs.values() for value in set(cost.flat))) or units_per_energy
    costs = {name: cost // common for name, cost in costs.items()}
    return Works(
        duration, own_setup, *_draws(power, instance.power_limit), costs, Fraction(common, units_per_energy)
    )


def _usable(
    instance: Instance, job: Job, pins: dict[tuple[str, int], Pin]
) -> Iterator[tuple[str, int, Processing]]:
    """Machine, position among its modes, and work: all but what a pin or the power limit rules out.

    Where all ways through a stage are above the limit they stay, so that an attempt can show the fault.
    """
    limit, stage_of = instance.power_limit, instance.stage_of
    fitting = (
        {stage_of[name] for name, work in job.works() if work.power <= limit} if limit is not None else ()
    )
    for name in job.processing:
        pin = pins.get((job.name, stage_of[name])) if pins else None
        for mode, work in enumerate(job.modes(name)):
            if pin:
                usable = (pin.machine, pin.mode) == (name, work.mode)
            else:
                usable = limit is None or work.power <= limit or stage_of[name] not in fitting
            if usable:
                yield name, mode, work


def _draws(power: Ints, limit: Number | None) -> tuple[Ints, int]:
    """Powers and their limit, in the largest unit that measures the powers."""
    if limit is None:
        return np.zeros_like(power), 0
    common = int(np.gcd.reduce(power, axis=None)) or 1
    return power // common, int(exact(limit) * FINE) // common
