"""A tariff or carbon series in whole numbers, spelt out up to the horizon."""

import math
from fractions import Fraction

import numpy as np

from hfsp.shop.errors import UnsuitedShopError
from hfsp.shop.instance import Instance, Rates
from hfsp.shop.limits import MAX_ENERGY_UNITS, MAX_RATE_STEPS
from hfsp.shop.numbers import decimals, exact
from hfsp.shop.objectives import SECOND
from hfsp.shop.scaling.arrays import NEVER, RateSteps
from hfsp.shop.scaling.calendars import Ticks

_BUCKETS_A_STEP = 8


def rate_steps(instance: Instance, ticks: Ticks, horizon: int) -> tuple[RateSteps, Fraction]:
    """The rates of the second objective, and their unit. After the horizon, the last one holds on."""
    name = SECOND[instance.axes[1]].rates
    series: Rates = getattr(instance, name) if name else Rates([(0, 1)])
    steps = [(time, rate) for since, rate in series.rates if (time := ticks(since)) <= horizon]
    fine = 10 ** max(decimals(rate) for _, rate in steps)
    whole = [int(exact(rate) * fine) for _, rate in steps]
    common = math.gcd(*whole) or fine
    period = ticks(series.period) if series.period and len(series.rates) > 1 else NEVER
    turns = horizon // period + 1
    if turns * len(steps) > MAX_RATE_STEPS or max(map(abs, whole)) // common * horizon > MAX_ENERGY_UNITS:
        raise UnsuitedShopError(
            f"the {name} has too many steps or digits before the horizon (the limit is {MAX_RATE_STEPS:,} "
            "steps); shorten the horizon, or round the rates"
        )
    since = (np.arange(turns)[:, None] * period + [time for time, _ in steps]).ravel()
    rate = np.tile(np.array([value // common for value in whole], np.int64), turns)
    kept = (since <= horizon) & np.append(True, rate[1:] != rate[:-1])
    since, rate = since[kept], rate[kept]
    area = np.append(0, np.cumsum(np.diff(since) * rate[:-1]))
    bits = (int(since[-1]) // (_BUCKETS_A_STEP * len(since))).bit_length()
    bucket = np.searchsorted(since, np.arange((since[-1] >> bits) + 1) << bits, "right") - 1
    step = np.vstack([np.column_stack([since, rate, area]), [NEVER, 0, 0]]).astype(np.int64)
    return RateSteps(step, bucket.astype(np.int64), bits, name is None), Fraction(common, fine)
