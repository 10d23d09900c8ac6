"""A workbook stores dates, clock times and durations as numbers of days. A cell's format tells which."""

import re
from datetime import date, datetime, time, timedelta
from typing import Literal

from hfsp.io.grids.grid import Cell, Unreadable

Shown = Literal["date", "date and time", "time of day", "duration"]

DAY_ZERO, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# The formats that have a number and no code. Those from 27 on differ by language, but not in kind.
BUILT_IN: dict[int, Shown] = {
    **dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59)), "date"),
    **dict.fromkeys((*range(18, 22), *range(32, 36)), "time of day"),
    **dict.fromkeys((45, 46, 47), "duration"),
    22: "date and time",
}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p')
_ISO_SPAN = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?")
_NO_DATE = Unreadable("the cell is formatted as a date or a time, but holds none")
_LONGEST_DURATION = 10_000  # days; a larger number behind a clock format is a date after 1927


def shown_by(code: str) -> Shown | None:
    """What a format such as `[h]:mm` shows; None for a plain number."""
    code = code[:255].lower()
    letters = set(_LITERAL.sub("", code).split(";")[0])
    if _ELAPSED.search(code):
        return "duration"
    if letters & set("dy"):
        return "date and time" if letters & set("hs") else "date"
    if "h" in letters:
        return "time of day"
    return "duration" if "s" in letters else "date" if "m" in letters else None


def dated(days: float, shown: Shown, day_zero: datetime = DAY_ZERO) -> Cell:
    """The whole value, even where the format hides a part: `h:mm` shows 25:30 as 1:30."""
    try:
        span = timedelta(milliseconds=round(days * 86_400_000))
        if shown == "time of day" and span.days == 0:
            return (datetime.min + span).time()
        if shown == "duration" or (shown == "time of day" and days < _LONGEST_DURATION):
            return span
        moment = day_zero + span
    except (OverflowError, ValueError):
        return _NO_DATE
    return moment.date() if shown == "date" and moment.time() == time() else moment


def from_iso(text: str, span_shown: Shown = "duration") -> Cell:
    """A value as ISO 8601 writes it: `2027-01-04`, `06:00:00` or `PT01H30M00S`."""
    if span := _ISO_SPAN.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        days += (hours * 3600 + minutes * 60 + seconds) / 86_400
        return dated(-days if span[1] else days, span_shown)
    try:
        if ":" not in text:
            return date.fromisoformat(text)
        return (datetime if "-" in text[:5] else time).fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return _NO_DATE
