"""For each cap: at which price for lateness to search, and how hot.

The constants were found by trials on generated shops of 15 to 500 jobs.
"""

import math

import numpy as np

from hfsp.solvers.memetic.caps import Caps
from hfsp.solvers.memetic.plain.goal import Goal
from hfsp.solvers.memetic.scales import Scales

# A goal's penalty is the price of one typical duration of lateness, in typical move energies.
_PENALTY_FOR_FASTER, _PENALTY_FOR_FASTEST = 50, 80  # at 100 operations; it grows with their square root
_LEAST_PENALTY, _HOTTEST_PENALTY = 0.7, 60
_OVER_SLOPE = 2  # lateness must cost more than the front's slope, or a run slides past its cap
_HOT, _COLD = 0.17, 0.02  # × the typical move energy × the square root of the penalty
_HOT_FOR_MAKESPAN, _COLD_FOR_MAKESPAN = 0.05, 0.008  # × the typical duration
_IDLE_MARGIN = 1.2  # a move seldom saves more than so many typical gaps


class GoalPicker:
    def __init__(self, scales: Scales, caps: Caps, random: np.random.Generator) -> None:
        self._scales, self._caps, self._random = scales, caps, random

    def faster(self, heat: float) -> Goal:
        """Beat the fastest point."""
        duration = self._scales.duration
        if not self._scales.energy:
            hot, cold = heat * duration * _HOT_FOR_MAKESPAN, duration * _COLD_FOR_MAKESPAN
            return Goal(self._caps.before_the_front(), 1.0, hot, cold, 0.0)
        if self._caps.wanted is not None:
            return self.at(0, heat)
        return self._goal(self._caps.before_the_front(), self._sized(_PENALTY_FOR_FASTER, 1.5), heat)

    def fastest(self, heat: float) -> Goal:
        """Least makespan, with little regard for energy."""
        if not self._scales.energy:
            return self.faster(heat / 3)._replace(cap=0)
        if self._caps.wanted is not None:
            return self.at(0, heat)
        return self._goal(0, self._sized(_PENALTY_FOR_FASTEST, 0.4), heat)

    def at(self, share: float, heat: float) -> Goal:
        """Improve the front about `share` of the way along it."""
        scales = self._scales
        if not scales.energy:
            return self.faster(heat)
        cap = self._caps.along(share)
        penalty = max(_LEAST_PENALTY, _OVER_SLOPE * self._caps.slope(cap) * scales.duration / scales.energy)
        return self._goal(cap, penalty * 2 ** self._random.uniform(-0.5, 0.5), heat)

    def _sized(self, penalty: float, doublings: float) -> float:
        """A penalty for this size of shop, varied at random."""
        return (
            penalty
            * math.sqrt(self._scales.operations / 100)
            * 2 ** self._random.uniform(-doublings, doublings)
        )

    def _goal(self, cap: int, penalty: float, heat: float) -> Goal:
        scales = self._scales
        temperature = scales.energy * math.sqrt(min(penalty, _HOTTEST_PENALTY))
        cold = _COLD * temperature
        hot = max(cold, _HOT * temperature * heat)
        return Goal(cap, penalty * scales.energy / scales.duration, hot, cold, _IDLE_MARGIN * scales.gap)
