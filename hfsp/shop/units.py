"""Figures with their units, and times as a clock shows them."""

from datetime import datetime, timedelta
from typing import Literal

from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import UNITS_PER_HOUR, Instance
from hfsp.shop.numbers import Number, readable

Dimension = Literal["time", "power", "energy"]


def unit_of(instance: Instance, dimension: Dimension) -> str:
    """Empty if the shop has no units."""
    if instance.time_unit is None:
        return ""
    return {"time": instance.time_unit, "power": "kW", "energy": "kWh"}[dimension]


def heading(instance: Instance, title: str, dimension: Dimension) -> str:
    """'start (min)'."""
    unit = unit_of(instance, dimension)
    return f"{title} ({unit})" if unit else title


def amount(instance: Instance, value: Number, dimension: Dimension, places: int | None = None) -> str:
    """'12 min', '40.25 kWh'. Times are in full; the others are rounded, but never to nothing."""
    if places is None:
        size = abs(value)
        places = 9 if dimension == "time" or size < 0.001 else 6 if size < 0.1 else 3 if size < 1 else 2
    return f"{readable(value, places)} {unit_of(instance, dimension)}".rstrip()


class Clock:
    """A wall clock that shows `start` at time 0. It is never put forward or back."""

    def __init__(self, instance: Instance, start: datetime | str) -> None:
        if instance.time_unit is None:
            raise InputError(
                f"clock times need a time unit, and the shop {shown(instance.name)} has none; "
                "give it the time_unit s, min or h"
            )
        self.start = clock_reading(start, "start")
        self.seconds_per_unit = 3600 // UNITS_PER_HOUR[instance.time_unit]

    def at(self, time: float) -> datetime:
        """The reading at a time of the schedule, to the nearest second."""
        try:
            return self.start + timedelta(seconds=int(time * self.seconds_per_unit + 0.5))
        except OverflowError:
            raise InputError(f"time {time} from the start {self.start} is past the year 9999") from None

    def time_of(self, reading: datetime) -> float:
        return (reading - self.start).total_seconds() / self.seconds_per_unit


def clock_reading(given: datetime | str, what: str) -> datetime:
    try:
        reading = given if isinstance(given, datetime) else datetime.fromisoformat(given.strip())
    except (ValueError, AttributeError):
        raise InputError(
            f"{what} must be a date and time such as '2027-01-04 06:00', not {shown(given)}"
        ) from None
    return reading.replace(tzinfo=None, microsecond=0)


def clock_text(reading: datetime) -> str:
    return reading.isoformat(" ", "seconds" if reading.second else "minutes")
