"""Figures with their units, and times as people say them."""

from collections.abc import Sequence

from hfsp.shop.clock import UNITS_PER_HOUR, Clock, clock_text
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, readable
from hfsp.shop.objectives import Dimension

# Decimal places for a figure below each size. The report's scripts are handed this table.
_BY_SIZE = ((0.001, 9), (0.1, 6), (1, 3), (None, 2))
PLACES: dict[Dimension, tuple[tuple[float | None, int], ...]] = {
    "time": ((None, 9),),
    "power": _BY_SIZE,
    "energy": _BY_SIZE,
    "money": ((None, 2),),
    "mass": _BY_SIZE,
}


def unit_of(instance: Instance, dimension: Dimension) -> str:
    """Empty if the shop has no units."""
    if rates := {"money": instance.tariff, "mass": instance.carbon}.get(dimension):
        return rates.unit or ("kg" if dimension == "mass" and instance.time_unit else "")
    if instance.time_unit is None:
        return ""
    return {"time": instance.time_unit, "power": "kW", "energy": "kWh"}.get(dimension, "")


def heading(instance: Instance, title: str, dimension: Dimension) -> str:
    """'start (min)'."""
    unit = unit_of(instance, dimension)
    return f"{title} ({unit})" if unit else title


def amount(instance: Instance, value: Number, dimension: Dimension, places: int | None = None) -> str:
    """'12 min', '40.25 kWh'. Times are in full; the others are rounded, but never to nothing."""
    if places is None and dimension == "money":
        return f"{column_of([value], dimension)[0]} {unit_of(instance, dimension)}".rstrip()
    places = places_of(value, dimension) if places is None else places
    return f"{readable(value, places)} {unit_of(instance, dimension)}".rstrip()


def column_of(values: Sequence[Number], dimension: Dimension) -> list[str]:
    """Energy, money or mass, each with as many decimals as the largest needs. None reads as -0.00."""
    places = places_of(max(map(abs, values), default=0) or 1, dimension)
    return [f"{value:z.{places}f}" for value in values]


def places_of(value: Number, dimension: Dimension) -> int:
    """How many decimals a figure of this size is shown with."""
    return next(count for below, count in PLACES[dimension] if below is None or abs(value) < below)


def duration(instance: Instance, value: Number) -> str:
    """'2 d 6 h 10 min', to the second. Without a time unit, the bare number."""
    seconds = round(value * 3600 / UNITS_PER_HOUR[instance.time_unit]) if instance.time_unit else 0
    if seconds <= 0:
        return amount(instance, value, "time")
    parts = []
    for unit, size in (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
        count, seconds = divmod(seconds, size)
        parts += [f"{count} {unit}"] if count else []
    return " ".join(parts)


def reading(instance: Instance, clock: Clock | None, time: Number) -> str:
    """A point in time: '2027-01-04 06:12' on a clock, and '12 min' without one."""
    try:
        return clock_text(clock.at(time)) if clock else amount(instance, time, "time")
    except InputError:  # past the year 9999
        return amount(instance, time, "time")


def instant(instance: Instance, time: Number) -> str:
    """A point in time: a date where the shop has a start, and else the bare number."""
    try:
        return clock_text(Clock(instance).at(time)) if instance.start else str(time)
    except InputError:  # past the year 9999
        return str(time)
