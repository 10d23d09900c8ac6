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
    earlier at no cost. So on the front each operation is preceded by at most one such `pause`.
    """
    arrays = shop.arrays
    may_be_off = arrays.switch_energy < NEVER
    pause = max(
        arrays.transport.max(), (arrays.setup.max(axis=(1, 2)) + arrays.min_off_time * may_be_off).max()
    )
    work = sum(arrays.duration[:, shop.machines_of(s)].max(axis=1).sum() for s in range(shop.stages))
    return int(max(arrays.release.max(), arrays.available_from.max()) + work + pause * shop.visits.sum())


def shortest_useful_off(shop: ScaledShop, machine: int) -> int | None:
    """The shortest gap for which switching off is allowed and cheaper; None if there is none."""
    standby, switch = int(shop.arrays.standby_power[machine]), int(shop.arrays.switch_energy[machine])
    if switch == NEVER or standby == 0:
        return None
    return max(int(shop.arrays.min_off_time[machine]), switch // standby + 1)
