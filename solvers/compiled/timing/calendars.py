"""Starts and ends on a machine that is not always open."""

from hfsp.shop.scaling.arrays import (
    BUCKET_BITS,
    CLOSES,
    ENDS_BY,
    FIRST_BUCKET,
    LAST_BUCKET,
    OPENS,
    PAUSES,
    Calendars,
)


def earliest_span(
    calendars: Calendars | None, machine: int, free: int, ready: int, setup: int, duration: int
) -> tuple[int, int]:
    """Start and end. The setup may begin once the machine is `free`, before the job is `ready`."""
    start = max(free + setup, ready)
    if calendars is None:
        return start, start + duration
    if calendars.always_open:
        return start, start + duration
    stretch, place = calendars.stretch, stretch_at(calendars, machine, start)
    if start - setup < stretch[place, OPENS]:
        if setup:
            start = max(_after_open_time(calendars, machine, free, setup), ready)
            place = stretch_at(calendars, machine, start)
        start = max(start, stretch[place, OPENS])
    if start + duration <= stretch[place, CLOSES]:
        return start, start + duration
    while start + duration > stretch[place, ENDS_BY]:
        place += 1
        start = stretch[place, OPENS]
    pauses = calendars.of_machine[machine, PAUSES]
    return start, _past_breaks(calendars, place, start + duration) if pauses else start + duration


def end_of(calendars: Calendars | None, machine: int, start: int, duration: int) -> int:
    if calendars is None:
        return start + duration
    if calendars.always_open:
        return start + duration
    if calendars.of_machine[machine, PAUSES]:
        return _after_open_time(calendars, machine, start, duration)
    return start + duration


def latest_start(calendars: Calendars | None, machine: int, end_by: int, duration: int) -> int:
    """Negative if the work cannot be done by then."""
    if calendars is None:
        return end_by - duration
    if calendars.always_open:
        return end_by - duration
    if calendars.of_machine[machine, PAUSES]:
        return _before_open_time(calendars, machine, end_by, duration)
    stretch, place = calendars.stretch, stretch_at(calendars, machine, end_by - 1)
    while True:
        start: int = min(min(end_by, stretch[place, ENDS_BY]) - duration, stretch[place, CLOSES] - 1)
        if start >= stretch[place, OPENS]:
            return start
        place -= 1


def start_to_end_from(calendars: Calendars | None, machine: int, end: int, duration: int) -> int:
    """Work that starts earlier than this ends before `end`."""
    return latest_start(calendars, machine, end - 1, duration) + 1


def setup_begin(calendars: Calendars | None, machine: int, start: int, setup: int) -> int:
    """A setup takes the last open time before the start."""
    if calendars is None:
        return start - setup
    if calendars.always_open:
        return start - setup
    return _before_open_time(calendars, machine, start, setup) if setup else start


def stretch_at(calendars: Calendars, machine: int, time: int) -> int:
    """The first open stretch that closes after `time`, which must be below NEVER."""
    of_machine = calendars.of_machine
    bucket = of_machine[machine, FIRST_BUCKET] + (max(0, time) >> of_machine[machine, BUCKET_BITS])
    place: int = calendars.bucket[min(bucket, of_machine[machine, LAST_BUCKET])]
    place += int(calendars.stretch[place, CLOSES] <= time)  # a branch would be hard to predict
    while calendars.stretch[place, CLOSES] <= time:
        place += 1
    return place


def _after_open_time(calendars: Calendars, machine: int, time: int, length: int) -> int:
    place = stretch_at(calendars, machine, time)
    return _past_breaks(calendars, place, max(time, calendars.stretch[place, OPENS]) + length)


def _past_breaks(calendars: Calendars, place: int, end: int) -> int:
    """When work that begins in a stretch ends, if it would end at `end` without breaks."""
    while end > calendars.stretch[place, CLOSES]:
        end += calendars.stretch[place + 1, OPENS] - calendars.stretch[place, CLOSES]
        place += 1
    return end


def _before_open_time(calendars: Calendars, machine: int, time: int, length: int) -> int:
    stretch, place = calendars.stretch, stretch_at(calendars, machine, time - 1)
    begin: int = max(time, stretch[place, OPENS]) - length
    while begin < stretch[place, OPENS]:
        begin -= stretch[place, OPENS] - stretch[place - 1, CLOSES]
        place -= 1
    return begin
