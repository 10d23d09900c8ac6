"""What work and gaps add to the second objective."""

from typing import Any

from hfsp.shop.scaling.arrays import (
    AREA,
    CLOSES,
    DURATION,
    ENERGY,
    MACHINE_MASK,
    MODE_BITS,
    NEVER,
    OPENS,
    PAUSES,
    POWER,
    RATE,
    SINCE,
    Calendars,
    RateSteps,
    ShopArrays,
)
from hfsp.solvers.compiled.timing.calendars import setup_begin, stretch_at

UNUSED = -NEVER  # the previous end of a machine that has had no work yet


def work_cost(shop: Any, job: int, choice: int, start: int, end: int) -> int:
    """The processing of an operation. Not for plain shops."""
    machine, mode = choice & MACHINE_MASK, choice >> MODE_BITS
    if shop.rates.flat:
        return shop.works[job, machine, mode, ENERGY]  # type: ignore[no-any-return]
    area = _area(shop.rates, start, end)
    if end - start > shop.works[job, machine, mode, DURATION]:
        stretch, place = shop.calendars.stretch, stretch_at(shop.calendars, machine, start)
        while stretch[place, CLOSES] < end:
            area -= _area(shop.rates, stretch[place, CLOSES], stretch[place + 1, OPENS])
            place += 1
    return area * shop.works[job, machine, mode, POWER]  # type: ignore[no-any-return]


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
    cost: int = shop.setup_power[machine] * _area(shop.rates, begin, start)
    if previous_end == UNUSED:
        cost += shop.startup_energy[machine] * _rate_at(shop.rates, begin)
    else:
        cost += gap_cost(shop, shop.rates, machine, previous_end, begin)
    if calendars is None:
        return cost
    if calendars.always_open:
        return cost
    stretch, place = calendars.stretch, stretch_at(calendars, machine, begin)
    until = end if calendars.of_machine[machine, PAUSES] else start + 1
    while stretch[place, CLOSES] < until:
        closes, opens = stretch[place, CLOSES], stretch[place + 1, OPENS]
        cost += gap_cost(shop, shop.rates, machine, closes, opens)
        cost -= shop.setup_power[machine] * _area(shop.rates, closes, opens) if closes < start else 0
        place += 1
    return cost


def gap_cost(shop: ShopArrays, rates: RateSteps | None, machine: int, begin: int, end: int) -> int:
    """Standby, or switching off where that is allowed and costs less. The switch is paid as the gap ends."""
    switch: int = shop.switch_energy[machine]
    if rates is not None:
        if end <= begin:
            return 0
        switch = switch * _rate_at(rates, end) if switch < NEVER else switch
    standby: int = _area(rates, begin, end) * shop.standby_power[machine]
    return min(standby, switch) if end - begin >= shop.min_off_time[machine] else standby


def base_cost(shop: ShopArrays, makespan: int) -> int:
    return shop.base_power * _area(shop.rates, 0, makespan)


def step_at(rates: RateSteps, time: int) -> int:
    """The step of the rates that holds at a time."""
    step: int = rates.bucket[min(max(0, time) >> rates.bucket_bits, len(rates.bucket) - 1)]
    step += int(rates.step[step + 1, SINCE] <= time)
    while rates.step[step + 1, SINCE] <= time:
        step += 1
    return step


def _rate_at(rates: RateSteps | None, time: int) -> int:
    if rates is None:
        return 1
    rate: int = 1 if rates.flat else rates.step[step_at(rates, time), RATE]
    return rate


def _area(rates: RateSteps | None, begin: int, end: int) -> int:
    """What a power of 1 counts for between two times."""
    if rates is None:
        return end - begin
    if rates.flat or begin == end:
        return end - begin
    first, last = step_at(rates, begin), step_at(rates, end)
    until_end = rates.step[last, AREA] + (end - rates.step[last, SINCE]) * rates.step[last, RATE]
    area: int = (
        until_end - rates.step[first, AREA] - (begin - rates.step[first, SINCE]) * rates.step[first, RATE]
    )
    return area
