"""A shop's typical figures. Prices and temperatures are multiples of them, so they suit any units."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, ScaledShop


class Scales(NamedTuple):
    duration: float  # of a typical operation, in ticks
    delay: float  # what one job adds to the first objective if it is so much later
    energy: float  # at stake in a typical move; 0 if the first objective alone counts
    gap: float  # the energy of a typical gap or setup
    operations: int


def scales_of(shop: ScaledShop) -> Scales:
    arrays = shop.arrays
    duration = float(np.median(arrays.duration[arrays.duration > 0]))
    regrets = []
    for stage in range(shop.stages):
        if len(machines := shop.machines_of(stage)) > 1:
            energy = np.sort(
                np.where(arrays.duration[:, machines] > 0, arrays.work_energy[:, machines], NEVER)
            )
            regrets += (energy[:, 1] - energy[:, 0])[energy[:, 1] < NEVER].tolist()
    idle = np.minimum(arrays.switch_energy, arrays.standby_power * duration)
    changeover = arrays.changeover.mean(axis=(1, 2), where=arrays.changeover <= shop.horizon)
    gap = float(np.mean(idle + changeover * arrays.setup_power))
    at_stake = (gap + float(np.mean(regrets or [gap]))) / 2 or float(arrays.startup_energy.mean())
    at_stake = at_stake or arrays.base_power * duration * (not shop.by_makespan) or 1.0
    weights = arrays.commitments.weight if arrays.commitments else np.zeros(0)
    weight = float(weights[weights > 0].mean()) if weights.any() else 1.0
    return Scales(duration, duration * weight, at_stake * shop.is_trade_off, gap, shop.operations)
