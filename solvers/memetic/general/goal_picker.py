"""For each cap: at which prices to search, and how hot.

The constants were found by trials on generated weeks of 30 and 120 orders, and on flow shops with due dates.
"""

import math

import numpy as np

from hfsp.shop.scaling import ScaledShop
from hfsp.solvers.memetic.caps import Caps
from hfsp.solvers.memetic.general.goal import Goal
from hfsp.solvers.memetic.scales import Scales

# A goal's penalty is the price of a typical delay of one job, in typical move energies.
_PENALTY_FOR_BETTER = 15  # at 100 operations; it grows with their square root
_LEAST_PENALTY = {"makespan": 0.7, "tardiness": 0.01}  # one late job holds up the whole makespan
_COOLEST_PENALTY, _HOTTEST_PENALTY = 0.7, 60
_OVER_SLOPE = 2  # lateness must cost more than the front's slope, or a run slides past its cap
_OVERRUN_PENALTY, _OVERRUN_OVER_PRICE = 25, 5  # low enough for a run to pass through infeasible plans
_HOT, _COLD = 0.14, 0.05  # × the typical move energy × the square root of the penalty
_ONE_STAGE_HEAT = 0.5  # without routes, one move seldom needs another to pay
_HOT_ALONE, _COOLING_ALONE = 0.4, 14  # × the typical delay × the square root of the jobs that are late
_OUTWEIGHS = 1000  # alone, a typical delay costs so many typical move energies
_IDLE_MARGIN = 1.2  # a move seldom saves more than so many typical gaps
_LEEWAY = 0.5  # × the typical delay
_PENALTY_DOUBLINGS = 1  # by so much it is raised at random, as a front is not convex
_BEFORE, _PAST = 0.17, 0.1  # the shares of all runs that try to lengthen the front at either end
_JUST_BEFORE = 0.5  # of the runs before the front; the others aim far towards the bound
_ORDER_HOT, _ORDER_COLD = 0.8, 0.1  # at least, × the swing: work must get from one cheap hour to another
_WARMEST_ORDER_END = 0.2  # × the typical move energy
_POLISH_HOT, _POLISH_COLD = 0.12, 0.08  # at most, likewise: enough to move blocks, not to undo the order


class GoalPicker:
    def __init__(
        self, shop: ScaledShop, scales: Scales, caps: Caps, makespan: int, random: np.random.Generator
    ) -> None:
        self._makespan = makespan  # of the plan with the least second objective
        self._shop, self._scales, self._caps, self._random = shop, scales, caps, random

    def at(self, share: float, heat: float) -> tuple[int, Goal]:
        """A cap and its goal. The first shares lie before the front, and the last ones past it."""
        scales, caps, random = self._scales, self._caps, self._random
        if caps.falls_short or (share < _BEFORE and caps.wanted is None):
            cap = caps.before_the_front() if random.random() < _JUST_BEFORE else caps.towards_the_bound()
            penalty = _PENALTY_FOR_BETTER * math.sqrt(scales.operations / 100) * 2 ** random.uniform(-2, 2)
            penalty = max(penalty, self._over_the_slope(cap) * 2 ** random.uniform(0, _PENALTY_DOUBLINGS))
        else:
            inner = max(0, share - _BEFORE) / (1 - _BEFORE - _PAST)
            cap = caps.along(inner) if inner < 1 else caps.past_the_front()
            penalty = max(self._over_the_slope(cap), _LEAST_PENALTY[self._shop.instance.axes[0]])
            penalty *= 2 ** random.uniform(-0.5, _PENALTY_DOUBLINGS)
        overrun_penalty = max(_OVERRUN_PENALTY, _OVERRUN_OVER_PRICE * penalty)
        temperature = scales.energy * math.sqrt(min(max(penalty, _COOLEST_PENALTY), _HOTTEST_PENALTY))
        temperature *= _ONE_STAGE_HEAT if self._shop.stages == 1 else 1
        return cap, Goal(
            allowed=0 if self._shop.by_makespan else cap,
            price=penalty * scales.energy / scales.delay,
            overrun_price=overrun_penalty * scales.energy / scales.duration,
            hot=temperature * max(_COLD, _HOT * heat),
            cold=temperature * _COLD,
            margin=_IDLE_MARGIN * scales.gap + scales.swing,
            rate=scales.rate,
            latest=self._latest(cap),
            leeway=_LEEWAY * scales.delay,
        )

    def alone(self, late_jobs: int, overruns: bool, heat: float) -> tuple[int, Goal]:
        """For the first objective alone; or while there is no schedule, for the overrun alone.

        Prices are in units of the second objective, which must then count for next to nothing.
        """
        scales, shop = self._scales, self._shop
        unit = _OUTWEIGHS * max(1.0, scales.energy, shop.arrays.base_power * scales.duration * scales.rate)
        hot = unit * _HOT_ALONE * math.sqrt(max(1, late_jobs))
        goal = Goal(
            allowed=0,
            price=unit / scales.delay,
            overrun_price=_OVERRUN_OVER_PRICE * unit / scales.duration,
            hot=hot * max(heat, 1 / _COOLING_ALONE),
            cold=hot / _COOLING_ALONE,
            margin=0.0,
            rate=scales.rate,
            latest=self._latest(shop.horizon),
            leeway=_LEEWAY * scales.delay,
        )
        if overruns:
            return shop.horizon, goal._replace(price=0.0, overrun_price=unit / scales.duration)
        return self._caps.towards_the_bound() if shop.by_makespan else 0, goal

    def for_the_order(self, goal: Goal, heat: float) -> Goal:
        scales = self._scales
        cold = max(_ORDER_COLD * scales.swing, min(goal.cold, _WARMEST_ORDER_END * scales.energy))
        hot = _ORDER_HOT * scales.swing * heat * 2 ** self._random.uniform(-1, 0)
        return goal._replace(hot=max(cold, goal.hot, hot), cold=cold)

    def for_polishing(self, goal: Goal, alone: bool) -> Goal:
        """For the board, after a run on the job order."""
        cold = goal.cold if alone else min(goal.cold, _POLISH_COLD * self._scales.energy)
        return goal._replace(hot=max(cold, min(goal.hot, _POLISH_HOT * self._scales.energy)), cold=cold)

    def _over_the_slope(self, cap: int) -> float:
        return _OVER_SLOPE * self._caps.slope(cap) * self._scales.delay / self._scales.energy

    def _latest(self, cap: int) -> int:
        """With rates, any hour may be worth a try. Else nothing is gained far beyond the plans so far."""
        shop = self._shop
        useful = shop.horizon if shop.is_priced else min(shop.horizon, self._makespan)
        return min(cap, useful) if shop.by_makespan else useful
