"""How much of each shared resource is taken over time: power, and crews."""

from typing import Any, NamedTuple

import numpy as np

from hfsp.shop.scaling.arrays import (
    CLOSES,
    DRAW,
    MACHINE_MASK,
    MODE_BITS,
    NEVER,
    OPENS,
    PAUSES,
    Calendars,
    Ints,
    ShopArrays,
)
from hfsp.solvers.compiled.timing.calendars import stretch_at

TIME, LOAD = range(2)
FITS = -1


class Profile(NamedTuple):
    """From each TIME on there is its LOAD. The first time is -NEVER, the last NEVER; neighbours differ."""

    step: Ints  # [resource, step, TIME | LOAD]
    size: Ints  # [resource]


def new_profile(shop: ShopArrays) -> Profile:
    """An empty one, with room for every start, end and break."""
    assert shop.flow and shop.calendars
    room = 2 * (shop.stages * len(shop.release) + len(shop.calendars.stretch)) * shop.flow.has_resources + 4
    step = np.zeros((len(shop.flow.capacity), room, 2), np.int64)
    step[:, :2, TIME] = -NEVER, NEVER
    return Profile(step, np.full(len(step), 2, np.int64))


def copy_profile(source: Profile, target: Profile) -> None:
    for resource in range(len(source.size)):
        target.size[resource] = source.size[resource]
        for place in range(source.size[resource]):
            target.step[resource, place, TIME] = source.step[resource, place, TIME]
            target.step[resource, place, LOAD] = source.step[resource, place, LOAD]


def occupy(shop: Any, profile: Profile, job: int, choice: int, start: int, end: int, sign: int) -> int:
    """Add an operation, or with the sign -1 take it out. Returns the change in overloaded time."""
    machine, change = choice & MACHINE_MASK, 0
    draw, crew = shop.works[job, machine, choice >> MODE_BITS, DRAW], shop.flow.crew[machine]
    while start < end:
        stop, resume = _worked_until(shop.calendars, machine, start, end)
        for part in range(0 if draw else 1, 2 if crew else 1):
            resource, amount = crew * part, 1 if part else draw
            change += _add(profile, resource, start, stop, sign * amount, shop.flow.capacity[resource])
        start = resume
    return change


def first_clash(shop: Any, profile: Profile, job: int, choice: int, start: int, end: int) -> int:
    """When the first stretch ends in which there is no room for an operation; or FITS."""
    machine = choice & MACHINE_MASK
    draw, crew = shop.works[job, machine, choice >> MODE_BITS, DRAW], shop.flow.crew[machine]
    while start < end:
        stop, resume = _worked_until(shop.calendars, machine, start, end)
        for part in range(0 if draw else 1, 2 if crew else 1):
            resource = crew * part
            room, place = (
                shop.flow.capacity[resource] - (1 if part else draw),
                _step_at(profile, resource, start),
            )
            while room >= 0 and profile.step[resource, place, TIME] < stop:  # else waiting cannot help
                place += 1
                if profile.step[resource, place - 1, LOAD] > room:
                    while profile.step[resource, place, LOAD] > room:
                        place += 1
                    return profile.step[resource, place, TIME]  # type: ignore[no-any-return]
        start = resume
    return FITS


def _worked_until(calendars: Calendars, machine: int, start: int, end: int) -> tuple[int, int]:
    """When work that goes on at `start` stops, and when it resumes."""
    place = stretch_at(calendars, machine, start)
    if end <= calendars.stretch[place, CLOSES] or not calendars.of_machine[machine, PAUSES]:
        return end, end
    return calendars.stretch[place, CLOSES], calendars.stretch[place + 1, OPENS]


def _step_at(profile: Profile, resource: int, time: int) -> int:
    low, count = 0, profile.size[resource]
    while count > 1:
        half = count >> 1
        low += half * int(profile.step[resource, low + half, TIME] <= time)
        count -= half
    return low


def _add(profile: Profile, resource: int, begin: int, end: int, amount: int, capacity: int) -> int:
    step, change = profile.step, 0
    first = _split(profile, resource, begin)
    beyond = _split(profile, resource, end)
    for place in range(first, beyond):
        load = step[resource, place, LOAD]
        length = step[resource, place + 1, TIME] - step[resource, place, TIME]
        step[resource, place, LOAD] = load + amount
        change += length * (int(load + amount > capacity) - int(load > capacity))
    _join(profile, resource, beyond)
    _join(profile, resource, first)
    return change


def _split(profile: Profile, resource: int, time: int) -> int:
    """The place of a step that begins at `time`."""
    step, place = profile.step, _step_at(profile, resource, time)
    if step[resource, place, TIME] == time:
        return place
    for later in range(profile.size[resource], place, -1):
        step[resource, later, TIME] = step[resource, later - 1, TIME]
        step[resource, later, LOAD] = step[resource, later - 1, LOAD]
    profile.size[resource] += 1
    step[resource, place + 1, TIME] = time
    return place + 1


def _join(profile: Profile, resource: int, place: int) -> None:
    step = profile.step
    if step[resource, place, LOAD] == step[resource, place - 1, LOAD]:
        profile.size[resource] -= 1
        for later in range(place, profile.size[resource]):
            step[resource, later, TIME] = step[resource, later + 1, TIME]
            step[resource, later, LOAD] = step[resource, later + 1, LOAD]
