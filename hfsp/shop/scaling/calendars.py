"""Shifts and downtime, spelt out up to the horizon. Memory follows the number of breaks, not of ticks."""

from collections.abc import Callable

import numpy as np

from hfsp.shop.instance import Instance, Intervals, Machine, Shifts
from hfsp.shop.limits import MAX_OPEN_STRETCHES
from hfsp.shop.numbers import Number
from hfsp.shop.scaling.arrays import CLOSES, NEVER, Calendars, Ints

Ticks = Callable[[Number], int]
_BUCKETS_A_STRETCH, _MOST_BUCKETS = 8, 4096  # so most look-ups end at once; long calendars get one a stretch


def calendars_of(instance: Instance, ticks: Ticks, horizon: int) -> Calendars:
    stretches, buckets, rows = [], [], {}
    stretches_before = buckets_before = 0
    for key, machine in _distinct(instance).items():
        own = _stretches(machine, ticks, horizon)
        last_change = int(own[-2, CLOSES])
        count = max(len(own), min(_BUCKETS_A_STRETCH * len(own), _MOST_BUCKETS))
        bits = (last_change // count).bit_length()
        slices = np.arange((last_change >> bits) + 1) << bits
        first = np.searchsorted(own[:, CLOSES], slices, "right")
        first[0] = 0  # it also serves negative times
        stretches.append(own)
        buckets.append(stretches_before + first)
        rows[key] = buckets_before, buckets_before + len(first) - 1, bits, machine.at_breaks == "pause"
        stretches_before, buckets_before = stretches_before + len(own), buckets_before + len(first)
    of_machine = np.array([rows[_key(machine)] for machine in instance.machines], np.int64)
    always_open = not any(machine.shifts or machine.downtime for machine in instance.machines)
    return Calendars(
        np.concatenate(stretches), np.concatenate(buckets).astype(np.int64), of_machine, always_open
    )


def longest_calendar(instance: Instance, ticks: Ticks) -> int:
    """How far the shifts can be spelt out within the limit."""
    a_tick = sum(
        len(machine.shifts.open) / ticks(machine.shifts.period)
        for machine in _distinct(instance).values()
        if machine.shifts and machine.shifts.period
    )
    return min(NEVER, int(MAX_OPEN_STRETCHES / a_tick)) if a_tick else NEVER


def shifts_in_ticks(shifts: Shifts, ticks: Ticks, until: int) -> Ints:
    """[shift, from | to], in order and joined where they touch: at least all that begin before `until`."""
    intervals = _in_ticks(shifts.open, ticks)
    if shifts.period:
        turns = np.arange(until // ticks(shifts.period) + 1) * ticks(shifts.period)
        intervals = (turns[:, None, None] + intervals).reshape(-1, 2)
    return _joined(intervals)


def _key(machine: Machine) -> object:
    return machine.shifts, machine.downtime, machine.at_breaks


def _distinct(instance: Instance) -> dict[object, Machine]:
    return {_key(machine): machine for machine in instance.machines}


def _stretches(machine: Machine, ticks: Ticks, horizon: int) -> Ints:
    down = _joined(_in_ticks(machine.downtime, ticks)).clip(0, horizon)
    down = down[down[:, 0] < down[:, 1]]
    closed = down
    if machine.shifts:
        edges = shifts_in_ticks(machine.shifts, ticks, horizon).clip(0, horizon).ravel()
        off_shift = np.concatenate([[0], edges, [horizon]]).reshape(-1, 2)
        closed = _joined(np.concatenate([down, off_shift[off_shift[:, 0] < off_shift[:, 1]]]))
    opens, closes = np.concatenate([[0], closed.ravel(), [NEVER]]).reshape(-1, 2).T
    opens, closes = opens[opens < closes], closes[opens < closes]
    next_down = np.append(down[:, 0], NEVER)[np.searchsorted(down[:, 0], opens)]
    ends_by = {"pause": np.full_like(opens, NEVER), "fit": closes, "run": next_down}[machine.at_breaks]
    return np.concatenate([[[-NEVER, 0, 0]], np.column_stack([opens, closes, ends_by])]).astype(np.int64)


def _in_ticks(intervals: Intervals, ticks: Ticks) -> Ints:
    return np.array([[ticks(begin), ticks(end)] for begin, end in intervals], np.int64).reshape(-1, 2)


def _joined(intervals: Ints) -> Ints:
    if not len(intervals):
        return intervals
    begins, ends = intervals[intervals[:, 0].argsort(kind="stable")].T
    ends = np.maximum.accumulate(ends)
    apart = begins[1:] > ends[:-1]
    return np.column_stack([begins[np.append(True, apart)], ends[np.append(apart, True)]])
