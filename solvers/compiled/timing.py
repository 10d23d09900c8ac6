"""When work may start, when it ends, and what work and gaps cost. No other solver code knows.

These are plain Python functions. `jit.py` lets kernels call them too, and dispatch calls them as they are,
so that a run has a schedule before numba is even imported. A part of the shop that is None, as in a plain
shop, compiles to nothing: numba drops an `if part is None` on an argument.
"""

from hfsp.shop.scaling.arrays import (
    BUCKET_BITS,
    CLOSES,
    ENDS_BY,
    FIRST_BUCKET,
    LAST_BUCKET,
    NEVER,
    NOBODY,
    NOT_PINNED,
    OPENS,
    PAUSES,
    Calendars,
    Commitments,
    ShopArrays,
)

UNUSED = -NEVER  # the previous end of a machine that has had no work yet


def setup_between(shop: ShopArrays, machine: int, before: int, after: int) -> int:
    """The whole setup for the job `after`. Either job may be NOBODY."""
    if not shop.has_setups or after == NOBODY:
        return 0
    family = shop.initial_family[machine] if before == NOBODY else shop.family[before]
    setup: int = shop.changeover[machine, family, shop.family[after]] + shop.own_setup[after, machine]
    return setup


def arrival(shop: ShopArrays, stage: int, job: int, done: int) -> int:
    """When a job is at a stage, given its release or the end of its previous operation."""
    ready: int = done + shop.transport[stage, job]
    return ready


def departure(shop: ShopArrays, stage: int, job: int, start: int) -> int:
    """When a job's previous operation must end, for it to start at a stage."""
    done: int = start - shop.transport[stage, job]
    return done


def held_back(
    commitments: Commitments | None, stage: int, job: int, free: int, ready: int
) -> tuple[int, int]:
    """From when a machine and a job may be used: a pin waits for its start, and all else for now."""
    if commitments is None:
        return free, ready
    pinned_start = commitments.pinned_start[stage, job]
    return (max(free, commitments.now) if pinned_start == NOT_PINNED else free), max(ready, pinned_start)


def earliest_span(
    calendars: Calendars | None, machine: int, free: int, ready: int, setup: int, duration: int
) -> tuple[int, int]:
    """Start and end. The setup may begin once the machine is `free`, before the job is `ready`."""
    start = max(free + setup, ready)
    if calendars is None:
        return start, start + duration
    stretch, place = calendars.stretch, _stretch_at(calendars, machine, start)
    if start - setup < stretch[place, OPENS]:
        if setup:
            start = max(_after_open_time(calendars, machine, free, setup), ready)
            place = _stretch_at(calendars, machine, start)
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
    if calendars.of_machine[machine, PAUSES]:
        return _after_open_time(calendars, machine, start, duration)
    return start + duration


def latest_start(calendars: Calendars | None, machine: int, end_by: int, duration: int) -> int:
    """Negative if the work cannot be done by then."""
    if calendars is None:
        return end_by - duration
    if calendars.of_machine[machine, PAUSES]:
        return _before_open_time(calendars, machine, end_by, duration)
    stretch, place = calendars.stretch, _stretch_at(calendars, machine, end_by)
    while True:
        start: int = min(min(end_by, stretch[place, ENDS_BY]) - duration, stretch[place, CLOSES] - 1)
        if start >= stretch[place, OPENS]:
            return start
        place -= 1


def setup_begin(calendars: Calendars | None, machine: int, start: int, setup: int) -> int:
    """A setup takes the last open time before the start."""
    if calendars is None:
        return start - setup
    return _before_open_time(calendars, machine, start, setup) if setup else start


def gap_cost(shop: ShopArrays, machine: int, begin: int, end: int) -> int:
    """Standby, or switching off where that is allowed and costs less."""
    standby: int = (end - begin) * shop.standby_power[machine]
    switch: int = shop.switch_energy[machine]
    return min(standby, switch) if end - begin >= shop.min_off_time[machine] else standby


def overhead(
    shop: ShopArrays,
    calendars: Calendars | None,
    machine: int,
    previous_end: int,
    setup: int,
    start: int,
    end: int,
) -> int:
    """What a machine spends on an operation besides the work: start-up or the gap before, setup, pauses."""
    begin = setup_begin(calendars, machine, start, setup)
    cost: int = setup * shop.setup_power[machine]
    cost += (
        shop.startup_energy[machine]
        if previous_end == UNUSED
        else gap_cost(shop, machine, previous_end, begin)
    )
    if calendars is None:
        return cost
    stretch, place = calendars.stretch, _stretch_at(calendars, machine, begin)
    until = end if calendars.of_machine[machine, PAUSES] else start + 1
    while stretch[place, CLOSES] < until:
        cost += gap_cost(shop, machine, stretch[place, CLOSES], stretch[place + 1, OPENS])
        place += 1
    return cost


def base_cost(shop: ShopArrays, makespan: int) -> int:
    return shop.base_power * makespan


def tardiness(commitments: Commitments, job: int, end: int) -> int:
    weighted: int = commitments.weight[job] * max(0, end - commitments.due[job])
    return weighted


def missed_deadline(commitments: Commitments, job: int, end: int) -> int:
    late: int = max(0, end - commitments.deadline[job])
    return late


def missed_pin(commitments: Commitments, stage: int, job: int, start: int) -> int:
    pinned_start: int = commitments.pinned_start[stage, job]
    return 0 if pinned_start == NOT_PINNED else abs(start - pinned_start)


def harmless_end(commitments: Commitments | None, job: int, end: int) -> int:
    """How late a job that ends at `end` may end without adding tardiness or missing its deadline."""
    if commitments is None:
        return NEVER
    latest: int = max(end, min(commitments.due[job], commitments.deadline[job]))
    return latest


def _stretch_at(calendars: Calendars, machine: int, time: int) -> int:
    """The first open stretch that closes after `time`."""
    of_machine = calendars.of_machine
    bucket = of_machine[machine, FIRST_BUCKET] + (max(0, time) >> of_machine[machine, BUCKET_BITS])
    place: int = calendars.bucket[min(bucket, of_machine[machine, LAST_BUCKET])]
    place += int(calendars.stretch[place, CLOSES] <= time)  # a branch would be hard to predict
    while calendars.stretch[place, CLOSES] <= time:
        place += 1
    return place


def _after_open_time(calendars: Calendars, machine: int, time: int, length: int) -> int:
    place = _stretch_at(calendars, machine, time)
    return _past_breaks(calendars, place, max(time, calendars.stretch[place, OPENS]) + length)


def _past_breaks(calendars: Calendars, place: int, end: int) -> int:
    """When work that begins in a stretch ends, if it would end at `end` without breaks."""
    while end > calendars.stretch[place, CLOSES]:
        end += calendars.stretch[place + 1, OPENS] - calendars.stretch[place, CLOSES]
        place += 1
    return end


def _before_open_time(calendars: Calendars, machine: int, time: int, length: int) -> int:
    stretch, place = calendars.stretch, _stretch_at(calendars, machine, time - 1)
    begin: int = max(time, stretch[place, OPENS]) - length
    while begin < stretch[place, OPENS]:
        begin -= stretch[place, OPENS] - stretch[place - 1, CLOSES]
        place -= 1
    return begin
