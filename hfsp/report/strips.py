"""The curves that lie under the power curve, on its time axis: prices, carbon and each crew's load."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from hfsp.report.palette import CARBON, CREW, PRICE
from hfsp.shop.errors import notice
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.objectives import Dimension
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import unit_of

_MOST_REPEATED_STEPS = 100_000  # nearly three years of quarter hours
_RATES: dict[str, tuple[str, Dimension, str]] = {
    "tariff": ("price", "money", PRICE),
    "carbon": ("carbon", "mass", CARBON),
}


class Strip(NamedTuple):
    """Each value holds from its time on. The first time is 0."""

    name: str
    unit: str
    colour: str
    times: list[Number]
    values: list[Number]
    limit: int | None = None


def rate_strips(shop: Instance, until: Number) -> Iterator[Strip]:
    for field, (name, dimension, colour) in _RATES.items():
        if not (rates := getattr(shop, field)):
            continue
        steps = rates.rates[: bisect_left(rates.rates, until, key=itemgetter(0))]
        if rates.period and (turns := math.ceil(until / rates.period)) > 1:
            if turns * len(steps) > _MOST_REPEATED_STEPS:
                notice(f"The {name} changes too often to be drawn.")
                continue
            repeated = ((turn * rates.period + since, rate) for turn in range(turns) for since, rate in steps)
            steps = [step for step in repeated if step[0] < until]
        unit = unit_of(shop, dimension)
        per = (f"{unit}/kWh" if unit else "per kWh") if shop.time_unit else unit
        yield Strip(name, per, colour, [since for since, _ in steps], [rate for _, rate in steps])


def crew_strips(timeline: Timeline) -> Iterator[Strip]:
    """How many of each crew are at work."""
    shop = timeline.instance
    changes: dict[str, Counter[Number]] = {crew.name: Counter({0: 0}) for crew in shop.crews}
    for machine in shop.machines:
        for span in timeline.spans[machine.name]:
            if machine.crew and span.state == "work":
                changes[machine.crew].update({span.start: 1, span.end: -1})
    for crew in shop.crews:
        times = sorted(time for time, change in changes[crew.name].items() if change or not time)
        loads: list[Number] = list(accumulate(changes[crew.name][time] for time in times))
        yield Strip(crew.name, f"crew of {crew.size}", CREW, times, loads, crew.size)


def has_curves(shop: Instance) -> bool:
    """Whether a plan can only be understood beside its power curve and the strips."""
    return bool(shop.tariff or shop.carbon or shop.crews or shop.power_limit is not None)
