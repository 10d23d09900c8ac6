"""When an operation can take place at all: heads, tails and the horizon."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, Ints, ScaledShop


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
        head[stage] = ready + shop.transport[stage]
        shortest[stage] = np.where(visits, duration.min(axis=1), 0)
        ends = np.maximum(head[stage][:, None], arrays.available_from[machines]) + duration
        ready = np.where(visits, ends.min(axis=1), ready)
    for stage in range(shop.stages - 2, -1, -1):
        tail[stage] = tail[stage + 1] + shortest[stage + 1] + shop.transport[stage + 1]
    return Windows(head, tail, shortest, int(ready.max()))


def horizon_of(shop: ScaledShop) -> int:
    """No point of the exact front ends later.

    After the last release and availability, take a stretch in which nothing is processed. If it is longer
    than any transport, and than any setup with the minimum off time, all that follows can start a tick
    earlier at no cost. So on the front each operation is preceded by at most one such pause.
    """
    duration = shop.arrays.duration
    work = sum(duration[:, shop.machines_of(s)].max(axis=1).sum() for s in range(shop.stages))
    return int(all_present(shop) + work + longest_useful_pause(shop) * shop.visits.sum())


def most_energy(shop: ScaledShop, horizon: int) -> int:
    """No schedule that ends by `horizon` uses more: a switch-off only ever replaces dearer standby."""
    arrays = shop.arrays
    powers = int(arrays.standby_power.sum() + arrays.setup_power.sum()) + arrays.base_power
    return int(arrays.work_energy.sum() + arrays.startup_energy.sum()) + powers * horizon


def all_present(shop: ScaledShop) -> int:
    """From when every job is released and every machine available."""
    return int(max(shop.arrays.release.max(), shop.arrays.available_from.max()))


def longest_useful_pause(shop: ScaledShop) -> int:
    """Nothing is gained if the whole shop stands still for longer."""
    arrays = shop.arrays
    off = arrays.min_off_time * (arrays.switch_energy < NEVER)
    return int(max(arrays.transport.max(), (arrays.setup.max(axis=(1, 2)) + off).max()))


def shortest_useful_off(shop: ScaledShop, machine: int) -> int | None:
    """The shortest gap for which switching off is allowed and cheaper; None if there is none."""
    standby, switch = int(shop.arrays.standby_power[machine]), int(shop.arrays.switch_energy[machine])
    if switch == NEVER or standby == 0:
        return None
    return max(int(shop.arrays.min_off_time[machine]), switch // standby + 1)
