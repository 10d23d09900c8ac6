"""Where along the front to search next, at which price for lateness and how hot.

Every figure is a multiple of the shop's own scales, so the search is the same in any units.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfsp.shop.front import Corner
from hfsp.shop.scaling import NEVER, ScaledShop
from hfsp.solvers.memetic.goal import Goal

# A goal's worth is the price of one typical duration of lateness, in typical move energies.
_WORTH_OF_FASTER, _WORTH_OF_FASTEST = 50, 80  # at 100 operations; it grows with their square root
_LEAST_WORTH, _HOTTEST_WORTH = 0.7, 60
_OVER_SLOPE = 2  # lateness must cost more than the front's slope, or a run slides past its cap
_HOT, _COLD = 0.17, 0.02  # × the typical move energy × the square root of the worth
_HOT_FOR_MAKESPAN, _COLD_FOR_MAKESPAN = 0.05, 0.008  # × the typical duration


class Scales(NamedTuple):
    duration: float  # of a typical operation, in ticks
    energy: float  # at stake in a typical move; 0 if makespan alone counts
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
    gap = float(np.mean(idle + arrays.changeover.mean(axis=(1, 2)) * arrays.setup_power))
    at_stake = (gap + float(np.mean(regrets or [gap]))) / 2 or float(arrays.startup_energy.mean()) or 1.0
    return Scales(duration, at_stake * shop.is_trade_off, gap, shop.operations)


class GoalPicker:
    """Goals for one generation, from the front and the bound as they stand."""

    def __init__(
        self,
        scales: Scales,
        base_power: int,
        front: Sequence[Corner],
        least_makespan: int,
        random: np.random.Generator,
    ) -> None:
        self._scales, self._random, self._least = scales, random, least_makespan
        self._makespans = [makespan for makespan, _ in front]
        self._energies = [energy - makespan * base_power for makespan, energy in front]

    def place_of(self, cap: int) -> int:
        """The position on the front of the cheapest point within the cap, or of the fastest."""
        return max(0, bisect_right(self._makespans, cap) - 1)

    def faster(self, heat: float) -> Goal:
        """Beat the fastest point."""
        scales = self._scales
        step = math.ceil(self._random.random() * scales.duration / 7)
        cap = max(self._least, self._makespans[0] - step)
        if not scales.energy:
            return Goal(
                cap,
                1.0,
                heat * scales.duration * _HOT_FOR_MAKESPAN,
                scales.duration * _COLD_FOR_MAKESPAN,
                0.0,
            )
        worth = _WORTH_OF_FASTER * math.sqrt(scales.operations / 100) * 2 ** self._random.uniform(-1.5, 1.5)
        return self._goal(cap, worth, heat)

    def fastest(self, heat: float) -> Goal:
        """Least makespan, with little regard for energy."""
        if not self._scales.energy:
            return self.faster(heat / 3)._replace(cap=0)
        worth = (
            _WORTH_OF_FASTEST
            * math.sqrt(self._scales.operations / 100)
            * 2 ** self._random.uniform(-0.4, 0.4)
        )
        return self._goal(0, worth, heat)

    def at(self, share: float, heat: float) -> Goal:
        """Improve the front about `share` of the way along it, counted in points or in time."""
        scales, makespans, random = self._scales, self._makespans, self._random
        if not scales.energy:
            return self.faster(heat)
        slack = math.ceil(scales.duration / 7)
        if random.random() < 0.5:
            place = int(share * len(makespans))
            beyond = makespans[place + 1] if place + 1 < len(makespans) else makespans[place] + 8 * slack
            cap = int(random.integers(makespans[place] - 1, beyond))
        else:
            cap = makespans[0] + int(share**2 * (makespans[-1] + slack - makespans[0]))
        place, reach = self.place_of(cap), max(3, len(makespans) // 12)
        fast, slow = max(0, place - reach), min(len(makespans) - 1, place + reach)
        slope = (self._energies[fast] - self._energies[slow]) / max(1, makespans[slow] - makespans[fast])
        worth = max(_LEAST_WORTH, _OVER_SLOPE * slope * scales.duration / scales.energy)
        return self._goal(max(cap, self._least), worth * 2 ** random.uniform(-0.5, 0.5), heat)

    def _goal(self, cap: int, worth: float, heat: float) -> Goal:
        scales = self._scales
        temperature = scales.energy * math.sqrt(min(worth, _HOTTEST_WORTH))
        cold = _COLD * temperature
        hot = max(cold, _HOT * temperature * heat)
        return Goal(cap, worth * scales.energy / scales.duration, hot, cold, 1.2 * scales.gap)
