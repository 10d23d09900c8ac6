"""A point in time as a caller gives it: a number, a duration such as `84h`, or a date."""

from datetime import date
from typing import TypeAlias

from hfsp.shop.clock import Clock
from hfsp.shop.dates import Moment, read_moment
from hfsp.shop.durations import TimeSpan, time_in
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, exact, finite, plain
from hfsp.shop.units import instant

Instant: TypeAlias = TimeSpan | Moment


def time_of(instance: Instance, given: Instant, what: str, is_end: bool = False, since: Number = 0) -> Number:
    """A number or a duration counts from `since`. A date alone is its start, or with `is_end` its end."""
    with located(what):
        moment = read_moment(given) if isinstance(given, str) else None
    if isinstance(value := moment or given, date):
        with located(f"{what} is a date"):
            clock = Clock(instance)
        if (time := clock.instant(value, what, is_end)) < 0:
            raise InputError(f"{what} {shown(str(given))} is before the shop's start, {instant(instance, 0)}")
        return time
    span = finite(time_in(value, instance.time_unit, what, bool(instance.start)), what)
    if span < 0:
        raise InputError(f"{what} must be at least 0, not {span}")
    return plain(exact(since) + exact(span))
