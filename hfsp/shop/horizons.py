"""Give a shop another horizon, and say where its calendars were not made for that."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from hfsp.shop.clock import Clock
from hfsp.shop.errors import InputError, counted, notice
from hfsp.shop.instance import Instance, Shifts, units_per_hour
from hfsp.shop.instants import Instant, time_of
from hfsp.shop.numbers import Number
from hfsp.shop.options import layout_option
from hfsp.shop.units import instant

_LONG_WEEKEND_HOURS = 72  # shifts that end no longer than this before the horizon have not run out


def with_horizon(shop: Instance, given: Instant) -> Instance:
    """A shop holds elapsed times only. The days and hours of its sheets are gone, and cannot be extended."""
    horizon = time_of(shop, given, "the horizon", is_end=True)
    if shop.horizon is None or horizon > shop.horizon:
        for doubt in _doubts(shop, horizon):
            notice(f"{doubt} Days and times of day in a sheet follow {layout_option(horizon=...)}.")
    return replace(shop, horizon=horizon)


def _doubts(shop: Instance, horizon: Number) -> Iterator[str]:
    shifts = [machine.shifts for machine in shop.machines if machine.shifts]
    if over := [own for own in shifts if not own.period and _runs_out(shop, own, horizon)]:
        last = instant(shop, max(end for own in over for _, end in own.open))
        yield f"No shift of {counted(len(over), 'machine')} lies between {last} and the horizon."
    repeats = any(own and own.period for own in (*shifts, shop.tariff, shop.carbon))
    if repeats and _clock_changes(shop, shop.horizon or 0, horizon):
        yield "The clock changes before the horizon, and shifts or rates that repeat do not follow it."


def _runs_out(shop: Instance, shifts: Shifts, horizon: Number) -> bool:
    """Whether the machine is closed for longer at the end than ever before."""
    opened = sorted(shifts.open)
    pauses = [after[0] - before[1] for before, after in pairwise(opened)]
    usual = _LONG_WEEKEND_HOURS * units_per_hour(shop) if shop.time_unit else 0
    return horizon - max(end for _, end in opened) > max([usual, *pauses])


def _clock_changes(shop: Instance, since: Number, until: Number) -> bool:
    if not (shop.start and shop.time_zone):
        return False
    clock, day = Clock(shop), 24 * units_per_hour(shop)
    times = [*range(int(since), int(min(until, since + 366 * day)), day), until]
    try:
        return len({clock.at(time).replace(tzinfo=clock.zone).utcoffset() for time in times}) > 1
    except InputError:  # past the year 9999
        return True
