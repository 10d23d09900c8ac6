"""A lone machine between two busy stages must start early for the later, and end late for the earlier."""

import numpy as np

from hfsp.models.bounds import scope
from hfsp.models.windows import Windows
from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, EXTRA_SETUP

# A pause in mid-operation is a gap too, so a calendar only adds to the idle time.
SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.MODES | scope.SETUPS,
    drops=scope.CALENDARS | scope.LIMITS | scope.LATENESS | scope.ENERGY | scope.RATES | scope.FLOW,
)


def unavoidable_idle(shop: ScaledShop, windows: Windows, stage: int, caps: Ints) -> Ints:
    """The least energy of the stage's gaps under each cap on the makespan."""
    arrays, machine = shop.arrays, shop.machines_of(stage)[0]
    if len(shop.machines_of(stage)) > 1 or arrays.changeover[machine].any():
        return np.zeros_like(caps)
    through = shop.visits[stage]
    last_end = least_after = 0
    for other in range(shop.stages):
        if other != stage and (both := through & shop.visits[other]).any():
            busy = -(-windows.shortest[other, both].sum() // len(shop.machines_of(other)))
            own = windows.shortest[stage, both].min()
            if other < stage:
                last_end = max(last_end, windows.head[other, both].min() + busy + own)
            else:
                least_after = max(least_after, own + busy + windows.tail[other, both].min())
    work = arrays.duration[:, machine].sum() + arrays.own_setup[:, machine].sum()
    if arrays.works is not None:  # the slowest modes leave the least idle time
        ways = arrays.works[:, machine]
        work = (ways[..., DURATION] + ways[..., EXTRA_SETUP]).max(axis=1).sum() + arrays.own_setup[
            :, machine
        ].sum()
    idle = np.maximum(0, last_end - (caps - least_after) - work)
    cost: Ints = np.minimum(idle * arrays.standby_power[machine], arrays.switch_energy[machine])
    return cost
