"""Each job with the shop to itself: no operation starts or ends sooner than it does then."""

from typing import NamedTuple

import numpy as np

from hfsp.models.bounds import scope
from hfsp.models.bounds.open_time import OpenTime
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import NOT_PINNED, ShopArrays

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.SETUPS | scope.CALENDARS,
    drops=scope.LIMITS | scope.LATENESS | scope.ENERGY,
)


class Alone(NamedTuple):
    open_time: list[OpenTime]  # [machine]
    first_changeover: Ints  # [job, machine]: if it is the machine's first job
    later_changeover: Ints  # [job, machine]: the least after any other job; NEVER if there is none
    start: Ints  # [job, machine]
    end: Ints  # [job, machine]; NEVER where the machine cannot do the job
    arrival: Ints  # [stage, job]
    done: Ints  # [job]


def each_alone(shop: ScaledShop) -> Alone:
    arrays, commitments = shop.arrays, shop.arrays.commitments
    open_time = [OpenTime(shop, machine) for machine in range(shop.machines)]
    first = arrays.changeover[np.arange(shop.machines), arrays.initial_family][:, arrays.family].T
    later = np.column_stack([_least_changeovers(arrays, machine) for machine in range(shop.machines)])
    setup = np.minimum(first, later) + arrays.own_setup
    start, end = np.zeros((2, shop.jobs, shop.machines), np.int64)
    arrival, done = np.zeros((shop.stages, shop.jobs), np.int64), arrays.release
    for stage in range(shop.stages):
        ready = arrival[stage] = done + arrays.transport[stage]
        now = np.zeros_like(ready)
        if commitments:
            pinned = commitments.pinned_start[stage]
            ready, now = np.maximum(ready, pinned), np.where(pinned == NOT_PINNED, commitments.now, 0)
        for machine in shop.machines_of(stage):
            free, duration = np.maximum(now, arrays.available_from[machine]), arrays.duration[:, machine]
            start[:, machine], ends = open_time[machine].earliest(free, setup[:, machine], ready, duration)
            end[:, machine] = np.where(duration > 0, ends, NEVER)
        done = np.where(shop.visits[stage], end[:, shop.machines_of(stage)].min(axis=1), done)
    return Alone(open_time, first, later, start, end, arrival, done)


def _least_changeovers(arrays: ShopArrays, machine: int) -> Ints:
    table = arrays.changeover[machine]
    members = np.bincount(arrays.family[arrays.duration[:, machine] > 0], minlength=len(table))
    possible = members[:, None] - np.eye(len(members), dtype=np.int64) > 0
    least: Ints = np.where(possible, table, NEVER).min(axis=0)[arrays.family]
    return least
