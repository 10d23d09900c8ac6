"""A shop's typical figures. Prices and temperatures are multiples of them, so they suit any units."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, ScaledShop
from hfsp.shop.scaling.arrays import RATE, SINCE

_SWING_AT_STAKE = 0.05  # most moves shift an operation by less than a step of the rates


class Scales(NamedTuple):
    duration: float  # of a typical operation, in ticks
    delay: float  # what one job adds to the first objective if it is so much later
    energy: float  # at stake in a typical move; 0 if the first objective alone counts
    gap: float  # the energy of a typical gap or setup
    operations: int
    rate: float  # what a unit of energy typically counts for; `energy` and `gap` include it
    swing: float  # by how much a typical operation's cost depends on its hour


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
    rate, deviation = _rate_and_deviation(shop)
    swing = deviation * float(arrays.work_energy[arrays.duration > 0].mean())
    at_stake = at_stake * rate + _SWING_AT_STAKE * swing
    return Scales(
        duration, duration * weight, at_stake * shop.is_trade_off, gap * rate, shop.operations, rate, swing
    )


def _rate_and_deviation(shop: ScaledShop) -> tuple[float, float]:
    """The mean size of the rate up to the horizon, and its standard deviation."""
    if shop.arrays.rates is None or shop.arrays.rates.flat:
        return 1.0, 0.0
    since, rate = shop.arrays.rates.step[:-1, SINCE], shop.arrays.rates.step[:-1, RATE].astype(float)
    lengths = np.diff(since, append=shop.horizon + 1)
    deviation = np.average((rate - np.average(rate, weights=lengths)) ** 2, weights=lengths) ** 0.5
    return float(np.average(abs(rate), weights=lengths)) or 1.0, float(deviation)
