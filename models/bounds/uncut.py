"""Least cost of work that cannot be cut up: each operation takes the cheapest stretch of its length.

Operations may all take the same stretch. So this is the better argument where prices change many times within
an operation, and the cheapest hours are the better one where machines are busy.
"""

import time

import numpy as np

from hfsp.models.bounds.loads import StageLoads
from hfsp.models.bounds.open_time import OpenTime
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, POWER, RATE, SINCE

_MOST_LENGTHS = 32  # with more, an operation counts as the next shorter one, and its rest at the lowest rate


class UncutWork:
    """`lowest` is the least rate by each of `caps`."""

    def __init__(self, shop: ScaledShop, caps: Ints, lowest: Ints) -> None:
        assert shop.arrays.works is not None and shop.arrays.rates
        self._works, self._steps = shop.arrays.works, shop.arrays.rates.step[:-1]
        self._caps, self._lowest, durations = caps, lowest, self._works[..., DURATION]
        lengths = np.unique(durations[durations > 0])
        self._lengths = lengths[:: -(-len(lengths) // _MOST_LENGTHS)]
        self._by_calendar: dict[bytes, Ints] = {}

    def least_cost(self, loads: StageLoads, until: float) -> Ints | None:
        """Of the stage's processing, under each cap. None if the time ran out."""
        least = np.full((len(loads.jobs), len(self._caps)), NEVER)
        for machine, open_time in zip(loads.machines, loads.open_time, strict=True):
            if time.perf_counter() > until:
                return None
            stretches = self._cheapest_stretches(open_time)
            for works in self._works[loads.jobs, machine].transpose(1, 0, 2):  # a mode at a time
                able = np.flatnonzero(works[:, DURATION])
                length = np.searchsorted(self._lengths, works[able, DURATION], "right") - 1
                area = (
                    stretches[length]
                    + (works[able, DURATION] - self._lengths[length])[:, None] * self._lowest
                )
                least[able] = np.minimum(least[able], area * works[able, POWER, None])
        total: Ints = least.sum(axis=0)
        return total

    def _cheapest_stretches(self, open_time: OpenTime) -> Ints:
        """[length, cap]: the least that a power of 1 counts for, in so much open time on end."""
        last, since = int(self._caps[-1]), self._steps[:, SINCE]
        changes = open_time.changes(last)
        if (known := self._by_calendar.get(changes.tobytes())) is not None:
            return known
        times = np.unique(np.concatenate([[0, last], changes, since[since < last]]))
        passed, rate = open_time.by(times), self._steps[np.searchsorted(since, times, "right") - 1, RATE]
        areas = np.append(0, (np.diff(passed) * rate[:-1]).cumsum())

        def area(amounts: Ints) -> Ints:
            place = np.searchsorted(passed, amounts, "right") - 1
            own: Ints = areas[place] + (amounts - passed[place]) * rate[place]
            return own

        rows = []
        for length in self._lengths:
            # The cost is linear between the starts at which either end meets a change.
            latest = np.maximum(0, open_time.by(self._caps) - length)
            starts = np.sort(np.clip(np.concatenate([passed, passed - length, latest]), 0, latest[-1]))
            cheapest = np.minimum.accumulate(area(starts + length) - area(starts))
            rows.append(cheapest[np.searchsorted(starts, latest)])
        stretches = self._by_calendar[changes.tobytes()] = np.array(rows)
        return stretches
