"""When an operation can take place at all: heads and tails."""

from typing import NamedTuple

import numpy as np

from hfsp.models.rates import rates_of
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import ENERGY, POWER


class Windows(NamedTuple):
    head: Ints  # [stage, job]: the job cannot arrive earlier
    tail: Ints  # [stage, job]: at least this much time follows the operation
    shortest: Ints  # [stage, job]: the least duration; 0 for a skipped stage
    longest_job: int  # no schedule ends earlier


def windows_of(shop: ScaledShop) -> Windows:
    arrays = shop.arrays
    head, tail, shortest = np.zeros((3, shop.stages, shop.jobs), np.int64)
    ready = arrays.release
    for stage in range(shop.stages):
        machines, visits = shop.machines_of(stage), shop.visits[stage]
        duration = np.where(arrays.duration[:, machines] > 0, arrays.duration[:, machines], NEVER)
        head[stage] = ready + arrays.transport[stage]
        shortest[stage] = np.where(visits, duration.min(axis=1), 0)
        ends = np.maximum(head[stage][:, None], arrays.available_from[machines]) + duration
        ready = np.where(visits, ends.min(axis=1), ready)
    for stage in range(shop.stages - 2, -1, -1):
        tail[stage] = tail[stage + 1] + shortest[stage + 1] + arrays.transport[stage + 1]
    return Windows(head, tail, shortest, int(ready.max()))


def most_energy(shop: ScaledShop, horizon: int) -> int:
    """No schedule that ends by `horizon` uses more: a switch-off only ever replaces dearer standby."""
    arrays = shop.arrays
    powers = int(arrays.standby_power.sum() + arrays.setup_power.sum()) + arrays.base_power
    work = arrays.work_energy if arrays.works is None else arrays.works[..., ENERGY].max(axis=2)
    return int(work.sum() + arrays.startup_energy.sum()) + powers * horizon


def widest_second(shop: ScaledShop, horizon: int) -> int:
    """No schedule that ends by `horizon` has a second objective further from 0, nor has any term of it."""
    if (rates := rates_of(shop)) is None:
        return most_energy(shop, horizon)
    gaps = shop.jobs + (len(shop.arrays.calendars.stretch) if shop.arrays.calendars else 0)
    switches = int((shop.arrays.switch_energy % NEVER).sum()) * gaps
    steepest = 0 if shop.arrays.works is None else int(shop.arrays.works[..., POWER].max())
    return (most_energy(shop, horizon) + switches + (1 + steepest) * horizon) * max(rates.most, -rates.least)


def shortest_useful_off(shop: ScaledShop, machine: int) -> int | None:
    """The shortest gap for which switching off is allowed and may be cheaper; None if there is none."""
    standby, switch = int(shop.arrays.standby_power[machine]), int(shop.arrays.switch_energy[machine])
    if switch != NEVER and (rates := rates_of(shop)):  # at a negative rate, a switch earns
        useful = standby or (switch and rates.least < 0)
        return max(1, int(shop.arrays.min_off_time[machine])) if useful else None
    if switch == NEVER or standby == 0:
        return None
    return max(int(shop.arrays.min_off_time[machine]), switch // standby + 1)


def least_work_energy(shop: ScaledShop) -> int:
    """Each operation on the machine where it takes least."""
    arrays = shop.arrays
    energy = np.where(arrays.duration > 0, arrays.work_energy, NEVER)
    return int(np.minimum.reduceat(energy, arrays.first_machine[:-1], axis=1).T[shop.visits].sum())
