"""Check each field's value by its declared kind, and bring it into its one form."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, time
from functools import cache
from typing import Any

from hfsp.shop.clock import Clock, clock_text
from hfsp.shop.dates import Moment, read_moment
from hfsp.shop.errors import InputError, located, shown
from hfsp.shop.fields import Field, Kind, classes_in, fields_of
from hfsp.shop.limits import MAX_NAME_LENGTH
from hfsp.shop.numbers import Number, finite, quantity
from hfsp.shop.objectives import axes_from

_DATED = Kind.INSTANT, Kind.INTERVALS, Kind.SERIES


def settle(part: Any) -> None:
    """Check a new object's fields. Dates stay dates until `times_for_dates` sees the shop's clock."""
    for name, field, settled, may_be_none in _steps(part.__class__):
        value = getattr(part, name)
        if (field.required or value is not field.default) and not (value is None and may_be_none):
            object.__setattr__(part, name, settled(field, value))


def times_for_dates(part: Any, clock: Callable[[], Clock]) -> dict[str, Any]:
    """The new values of an object's fields that hold dates, or whose parts do."""
    changes: dict[str, Any] = {}
    for field in _dated_fields(part.__class__):
        value = timed = getattr(part, field.name)
        if field.kind is Kind.INSTANT:
            timed = _time_of(value, clock, field, field.is_end)
            timed = max(0, timed) if isinstance(value, date) and not field.is_end else timed
        elif field.kind is Kind.INTERVALS and any(isinstance(end, date) for pair in value for end in pair):
            timed = _intervals_of(value, clock, field, repeats=bool(getattr(part, "period", None)))
        elif field.kind is Kind.SERIES and any(isinstance(since, date) for since, _ in value):
            timed = _series_of(value, clock, field, repeats=bool(getattr(part, "period", None)))
        elif field.kind is Kind.PARTS:
            timed = tuple(_with_times(item, clock) for item in value)
        elif field.kind is Kind.PART and value is not None:
            timed = _with_times(value, clock, field.key)
        if timed != value:
            changes[field.name] = timed
    return changes


def require_unique(names: Iterable[str], complaint: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {complaint} {name}")
        seen.add(name)


def _with_times(part: Any, clock: Callable[[], Clock], key: str = "") -> Any:
    name = getattr(part, "name", None)
    with located((key or type(part).__name__.lower()) + (f" {shown(name)}" if name else "")):
        changes = times_for_dates(part, clock)
        return replace(part, **changes) if changes else part


def _time_of(value: Any, clock: Callable[[], Clock], field: Field, day_end: bool) -> Any:
    if not isinstance(value, date):
        return value
    with located(f"{field.key} is a date"):
        own = clock()
    return own.instant(value, field.key, day_end)


def _intervals_of(given: Any, clock: Callable[[], Clock], field: Field, repeats: bool) -> tuple[Any, ...]:
    """What lies before the start is cut off."""
    intervals = []
    for low, high in given:
        begin, end = _time_of(low, clock, field, False), _time_of(high, clock, field, True)
        if end <= begin:
            raise InputError(f"{field.key}: [{low}, {high}] must end after it begins")
        if repeats and begin < 0:  # cutting it would shorten it in every period
            raise InputError(f"{field.key}: [{low}, {high}] repeats, so it must not begin before the start")
        intervals += [(max(0, begin), end)] if end > 0 else []
    return tuple(intervals)


def _series_of(given: Any, clock: Callable[[], Clock], field: Field, repeats: bool) -> tuple[Any, ...]:
    """Of the steps up to the start, only the one that holds then is kept."""
    times = [_time_of(since, clock, field, False) for since, _ in given]
    for n in range(1, len(times)):
        if times[n] <= times[n - 1]:
            raise InputError(
                f"the times of {field.key} must rise, but {given[n][0]} follows {given[n - 1][0]}"
            )
    if repeats and times[0] < 0:  # cutting them would shift them in every period
        raise InputError(f"{field.key} repeat, so they must not begin before the start")
    steps = [(max(0, since), value) for since, (_, value) in zip(times, given, strict=True)]
    return tuple(steps[max(0, sum(since <= 0 for since in times) - 1) :])


@cache
def _dated_fields(part: type) -> list[Field]:
    def is_dated(field: Field) -> bool:
        inner = [own for kind in classes_in(field.of) for own in fields_of(kind)] if field.of else []
        return any(own.kind in _DATED for own in (field, *inner))

    return list(filter(is_dated, fields_of(part)))


@cache
def _steps(part: type) -> list[tuple[str, Field, Callable[[Field, Any], Any], bool]]:
    return [
        (field.name, field, _SETTLERS[field.kind], field.default is None or field.rule_if_none is not None)
        for field in fields_of(part)
    ]


def _text(field: Field, text: Any) -> str:
    if not isinstance(text, str):
        raise InputError(f"{field.key} must be text, not {shown(text)}")
    if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
        raise InputError(f"{field.key} {shown(text)} is not valid Unicode")
    return text


def _name(field: Field, given: Any) -> str:
    name = _text(field, given)
    if not name.strip():
        raise InputError(f"{field.key} is empty")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"{field.key} {shown(name)} is longer than {MAX_NAME_LENGTH} characters")
    if not name.isprintable() and any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in name):
        raise InputError(f"{field.key} {shown(name)} holds a line break or another control character")
    return name


def _choice(field: Field, value: Any) -> str:
    if not isinstance(value, str) or value not in field.choices:
        *others, last = map(repr, field.choices)
        raise InputError(f"{field.key} must be {', '.join(others)} or {last}, not {shown(value)}")
    return value


def _amount(field: Field, value: Any) -> Number:
    number = quantity(value, field.key)
    if field.positive and not number:
        raise InputError(f"{field.key} must be above 0; {field.positive}")
    return number


def _moment(value: Any) -> Moment | None:
    if isinstance(value, date) and value == value:  # pandas' NaT is a date too
        return value.to_pydatetime() if hasattr(value, "to_pydatetime") else value
    return read_moment(value) if isinstance(value, str) else None


def _instant(field: Field, value: Any) -> Number | Moment:
    if moment := _moment(value):
        return moment
    return _signed(value, field.key) if field.is_end else _amount(field, value)


def _intervals(field: Field, given: Any) -> tuple[tuple[Any, Any], ...]:
    intervals = []
    for pair in given if _is_list(given) else [given]:
        ends = list(pair) if _is_list(pair) else []
        if len(ends) != 2:
            raise InputError(f"{field.key} must be a list of [from, to], but holds {shown(pair)}")
        low, high = (_instant(field, end) for end in ends)
        if not isinstance(low, date) and not isinstance(high, date) and high <= low:
            raise InputError(f"{field.key}: [{low}, {high}] must end after it begins")
        intervals.append((low, high))
    return tuple(intervals)


def _date(field: Field, value: Any) -> datetime:
    moment = _moment(value)
    if moment is None:
        raise InputError(
            f"{field.key} must be a date and time such as '2027-01-04 06:00', not {shown(value)}"
        )
    reading = moment if isinstance(moment, datetime) else datetime.combine(moment, time.min)
    return reading.replace(microsecond=0)


def _details(field: Field, given: Any) -> dict[str, str | Number]:
    if not isinstance(given, Mapping):
        raise InputError(f"{field.key} must map names to text or numbers, not {shown(given)}")

    def settled(name: str, value: Any) -> str | Number:
        if isinstance(value, date):
            return clock_text(value) if isinstance(value, datetime) else value.isoformat()
        return _text(field, value) if isinstance(value, str) else finite(value, f"{field.key}: {shown(name)}")

    return {_text(field, name): settled(name, value) for name, value in given.items()}


def _part(field: Field, value: Any) -> Any:
    if not isinstance(value, field.of):
        raise InputError(f"{field.key} must be an hfsp.{field.of.__name__}, not {shown(value)}")
    return value


def _parts(field: Field, given: Any) -> tuple[Any, ...]:
    items = tuple(given) if isinstance(given, Iterable) else (None,)
    if not all(isinstance(item, field.of) for item in items):
        raise InputError(f"{field.key} must be a list of hfsp.{field.of.__name__}")
    return items


def _parts_by_name(field: Field, given: Any) -> dict[str, Any]:
    def settled(own: Any) -> Any:
        if isinstance(own, list | tuple) and own and all(isinstance(item, field.of) for item in own):
            return tuple(own) if len(own) > 1 else own[0]
        raise InputError(f"{field.key} must map machine names to hfsp.{field.of.__name__}(time, power)")

    if not isinstance(given, Mapping):
        settled(None)
    return {name: own if isinstance(own, field.of) else settled(own) for name, own in given.items()}


def _count(field: Field, value: Any) -> Number:
    if not isinstance(number := _amount(field, value), int):
        raise InputError(f"{field.key} must be a whole number, not {number}")
    return number


def _flag(field: Field, value: Any) -> bool:
    if isinstance(value, Iterable) or value not in (True, False):
        raise InputError(f"{field.key} must be true or false, not {shown(value)}")
    return bool(value)


def _series(field: Field, given: Any) -> tuple[tuple[Any, Number], ...]:
    steps = []
    for pair in given if _is_list(given) else [given]:
        own = list(pair) if _is_list(pair) else []
        if len(own) != 2:
            raise InputError(f"{field.key} must be a list of [from, value], but holds {shown(pair)}")
        steps.append((_instant(field, own[0]), _signed(own[1], field.key)))
    return tuple(steps)


def _signed(value: Any, what: str) -> Number:
    number = finite(value, what)
    return -quantity(-number, what) if number < 0 else quantity(number, what)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


_SETTLERS: dict[Kind, Callable[[Field, Any], Any]] = {
    Kind.NAME: _name,
    Kind.TEXT: _text,
    Kind.CHOICE: _choice,
    Kind.INSTANT: _instant,
    Kind.DURATION: _amount,
    Kind.POWER: _amount,
    Kind.ENERGY: _amount,
    Kind.FACTOR: _amount,
    Kind.COUNT: _count,
    Kind.FLAG: _flag,
    Kind.SERIES: _series,
    Kind.INTERVALS: _intervals,
    Kind.DATE: _date,
    Kind.OBJECTIVES: lambda field, value: axes_from(value, field.key),
    Kind.DETAILS: _details,
    Kind.PART: _part,
    Kind.PARTS: _parts,
    Kind.PARTS_BY_NAME: _parts_by_name,
}
