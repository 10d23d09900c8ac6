"""Between a shop's elapsed time and the clock on its wall."""

from datetime import UTC, datetime, time, timedelta, tzinfo
from fractions import Fraction
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from hfsp.shop.dates import Moment, read_moment
from hfsp.shop.errors import InputError, notice, shown, suggestion
from hfsp.shop.numbers import Number, plain

if TYPE_CHECKING:
    from hfsp.shop.instance import Instance

UNITS_PER_HOUR = {"s": 3600, "min": 60, "h": 1}
_PLACES = {"s": 0, "min": 2, "h": 4}  # enough to tell seconds apart


class Clock:
    """Shows the shop's `start`, or the one given, at time 0. With a time zone it is put forward and back.

    Readings carry no zone. In the hour that comes twice, `fold` is 1 the second time.
    """

    def __init__(self, instance: "Instance", start: datetime | str | None = None) -> None:
        if instance.time_unit is None:
            raise InputError(
                f"clock times need a time unit, and the shop {shown(instance.name)} has none; "
                "give it the time_unit s, min or h"
            )
        given = instance.start if start is None else _with_time(start, "start")
        if given is None:
            raise InputError("dates need the shop's start: the date and time of time 0")
        own_zone = instance.start.tzinfo if instance.start else None
        self.zone: tzinfo | None = zone_named(instance.time_zone) if instance.time_zone else own_zone
        self.seconds_per_unit = 3600 // UNITS_PER_HOUR[instance.time_unit]
        self._unit = instance.time_unit
        self._origin = self._absolute(given if self.zone else given.replace(tzinfo=None))
        self.start = self.at(0)
        if instance.start and self._origin != self._absolute(instance.start):
            raise InputError(
                f"the shop has its own start, {clock_text(instance.start)}, and its dates and shifts "
                f"count from there; leave out the start {clock_text(given)}"
            )

    def at(self, time: float) -> datetime:
        """The reading at a time of the schedule, to the nearest second."""
        try:
            moment = self._origin + timedelta(seconds=(time * self.seconds_per_unit + 0.5) // 1)
            return moment.astimezone(self.zone or UTC).replace(tzinfo=None)
        except OverflowError:
            start = clock_text(self._origin)
            raise InputError(f"time {time} from the start {start} is past the year 9999") from None

    def time_of(self, reading: datetime) -> float:
        """The time at which the clock shows `reading`. A skipped hour counts as the one after it."""
        return (self._absolute(reading) - self._origin).total_seconds() / self.seconds_per_unit

    def instant(self, moment: Moment, what: str, day_end: bool = False) -> Number:
        """The time of a date that a user gave. A date alone is its start, or with `day_end` its end."""
        if isinstance(moment, datetime):
            self.require_plain(moment, what)
        else:  # a day has one start and one end, even where the clock changes at midnight
            moment = datetime.combine(moment, time.max.replace(fold=1) if day_end else time.min)
        seconds = round((self._absolute(moment) - self._origin).total_seconds())
        true = Fraction(seconds, self.seconds_per_unit)
        rounded = round(true, _PLACES[self._unit])
        if rounded != true:
            notice(f"{what} {clock_text(moment)} is rounded to {plain(rounded)} {self._unit} from the start.")
        return plain(rounded)

    def require_plain(self, reading: datetime, what: str) -> None:
        """Refuse a reading that the clock skips, or shows twice."""
        if reading.tzinfo and not self.zone:
            raise InputError(f"{what} {reading.isoformat(' ')} has an offset, so the shop needs a time_zone")
        if reading.tzinfo or reading.fold or not self.zone:
            return
        first, second = (reading.replace(tzinfo=self.zone, fold=fold) for fold in (0, 1))
        if first.utcoffset() == second.utcoffset():
            return
        if first.timestamp() > second.timestamp():
            raise InputError(
                f"{what} {clock_text(reading)} does not exist in {self.zone}: the clock skips it"
            )
        one, other = first.isoformat(" ", "minutes"), second.isoformat(" ", "minutes")
        raise InputError(
            f"{what} {clock_text(reading)} comes twice in {self.zone}; "
            f"write {one} for the first time or {other} for the second"
        )

    def _absolute(self, reading: datetime) -> datetime:
        try:
            return (reading if reading.tzinfo else reading.replace(tzinfo=self.zone or UTC)).astimezone(UTC)
        except OverflowError:
            raise InputError(f"the date {clock_text(reading)} is out of range") from None


def clock_of(instance: "Instance", start: datetime | str | None = None) -> Clock | None:
    """The shop's clock, or one that shows `start` at time 0; None if there is neither."""
    return None if start is None and instance.start is None else Clock(instance, start)


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggestion(name, sorted(available_timezones()))
        raise InputError(f"unknown time zone {shown(name)}; {hint}") from None


def clock_reading(given: datetime | str, what: str) -> datetime:
    """A date and time as the clock on the wall shows it."""
    return _with_time(given, what).replace(tzinfo=None)


def clock_text(reading: datetime) -> str:
    return reading.replace(tzinfo=None).isoformat(" ", "seconds" if reading.second else "minutes")


def _with_time(given: datetime | str, what: str) -> datetime:
    try:
        moment = given if isinstance(given, datetime) else read_moment(given)
        moment = moment or datetime.fromisoformat(str(given).strip())
    except (ValueError, AttributeError):
        raise InputError(
            f"{what} must be a date and time such as '2027-01-04 06:00', not {shown(given)}"
        ) from None
    reading = moment if isinstance(moment, datetime) else datetime.combine(moment, time.min)
    return reading.replace(microsecond=0)
