"""A shop's time as a row of ticks, and what energy counts for in each."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.errors import InputError
from hfsp.shop.fields import Kind, columns_of
from hfsp.shop.instance import Instance, Intervals, Job, Machine, Processing, units_per_hour
from hfsp.shop.objectives import SECOND
from hfsp.shop.survey import all_times

Costs = NDArray[np.float64]  # whole numbers, which floats hold exactly at this size; infinity if not allowed
Times = NDArray[np.int64]
Marks = NDArray[np.bool_]  # [tick]


def fraction(number: float | None) -> Fraction:
    return Fraction(str(number or 0))


class Ticks:
    """Work may end at any time from 0 to `last`. Costs are whole numbers of `unit`."""

    def __init__(self, shop: Instance, stretch: float) -> None:
        self.shop, self.tick = shop, Fraction(1)
        while any(fraction(time) % self.tick for time in all_times(shop)):
            self.tick /= 10
        self._hours = self.tick / units_per_hour(shop)
        worth = {Kind.POWER: self._hours, Kind.ENERGY: Fraction(1)}
        costs = [
            fraction(v) * worth[f.kind] for f, all_ in columns_of([shop]) if f.kind in worth for v in all_
        ]
        self._energy_unit = Fraction(1, math.lcm(*(cost.denominator for cost in costs)))
        self._series = getattr(shop, name) if (name := SECOND[shop.axes[1]].rates) else None
        self._steps = self._series.rates if self._series else [(0, 1)]
        self._rate_unit = Fraction(1, math.lcm(*(fraction(rate).denominator for _, rate in self._steps)))
        self.unit = self._energy_unit * self._rate_unit
        if shop.horizon is None:
            if self._series:
                raise InputError(f"brute force needs a horizon with {shop.axes[1]} as an objective")
            self.last = int(stretch * self._far_enough())
        else:
            useful = math.inf if self._series else int(stretch * self._far_enough())
            self.last = int(max(0, min(useful, self.of(shop.horizon))))

    def of(self, time: float | None) -> int:
        return int(fraction(time) / self.tick)

    @property
    def times(self) -> Times:
        return np.arange(self.last + 1)

    @cached_property
    def rates(self) -> Costs:
        """[tick]: what energy counts for in the second objective."""
        period = self.of(self._series.period) if self._series else 0
        rates, in_period = np.zeros(self.last + 1), self.times % period if period else self.times
        for since, rate in self._steps:
            rates[in_period >= self.of(since)] = int(fraction(rate) / self._rate_unit)
        return rates

    def drawn(self, power: float) -> Costs:
        """[time]: the cost of drawing this power from time 0 on."""
        so_far: Costs = np.append(0, self.rates[:-1].cumsum())
        return so_far * float(fraction(power) * self._hours / self._energy_unit)

    def lump(self, energy: float) -> Costs:
        """[time]: the cost of using this energy at once."""
        return self.rates * float(fraction(energy) / self._energy_unit)

    def marks(self, intervals: Intervals, period: float | None = None) -> Marks:
        marked = np.zeros(self.last + 1, bool)
        for offset in range(0, len(marked), self.of(period) or len(marked)):
            for begin, end in intervals:
                marked[offset + self.of(begin) : offset + self.of(end)] = True
        return marked

    def _far_enough(self) -> int:
        """Once nothing changes any more, operations run one by one, each after the longest useful wait."""
        shop = self.shop
        changes = [shop.now, *(job.release for job in shop.jobs), *(pin.start for pin in shop.pinned)]
        for machine in shop.machines:
            intervals = [*machine.downtime, *(machine.shifts.open if machine.shifts else ())]
            changes += [machine.available_from, *(end for _, end in intervals)]
        period = math.lcm(*(self.of(m.shifts.period) or 1 for m in shop.machines if m.shifts))
        return self.of(max(changes)) + sum(
            max((self._turn(job, m, work, stage.transport_time) + period - 1 for m, work in ways), default=0)
            for job in shop.jobs
            for stage in shop.stages
            for ways in [[(m, work) for m in stage.machines for work in job.modes(m.name)]]
        )

    def _turn(self, job: Job, machine: Machine, work: Processing, transport: float) -> int:
        shifts = machine.shifts
        changeover = max(self.of(machine.setup_time(other, job)) for other in (None, *self.shop.jobs))
        setup = changeover + self.of(work.setup_time)
        turn = self.of(work.time) + max(self.of(transport), self.of(machine.min_off_time) + setup)
        if shifts and (period := self.of(shifts.period)):
            open_ = len({tick % period for a, b in shifts.open for tick in range(self.of(a), self.of(b))})
            turn += math.ceil((setup + self.of(work.time)) / open_) * (period - open_)
        return turn
