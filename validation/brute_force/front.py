"""From the least cost for each set of end times to the front."""

import math
from fractions import Fraction
from functools import reduce

import numpy as np

from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance
from hfsp.validation.brute_force.by_stage import costs_by_stage
from hfsp.validation.brute_force.flow import ties_stages
from hfsp.validation.brute_force.listing import costs_by_listing, most_schedules
from hfsp.validation.brute_force.ticks import Costs, Ticks, fraction

_MOST_CELLS = 30_000_000
_MOST_SCHEDULES = 1_000_000_000


def brute_force_front(
    instance: Instance, stretch: float = 1.0, listing: bool = False
) -> list[tuple[Fraction, Fraction]]:
    """All non-dominated pairs of the shop's two objectives; none if it has no schedule.

    `stretch` lengthens the time that is searched. With `listing`, each schedule is looked at on its own,
    as it always is with blocking, a power limit or crews.
    """
    ticks, listing = Ticks(instance, stretch), listing or ties_stages(instance)
    cells = (ticks.last + 1) ** max(2, len(instance.jobs))
    if cells > _MOST_CELLS or (listing and most_schedules(ticks) > _MOST_SCHEDULES):
        raise InputError("the shop is too large for brute force; use the method cpsat")
    return _front(ticks, costs_by_listing(ticks) if listing else costs_by_stage(ticks))


def schedules_to_list(instance: Instance) -> int:
    """A measure of the effort; 0 if the shop can be taken stage by stage."""
    return most_schedules(Ticks(instance, 1)) if ties_stages(instance) else 0


def _front(ticks: Ticks, done: Costs) -> list[tuple[Fraction, Fraction]]:
    shop = ticks.shop
    for n, job in enumerate(shop.jobs):
        if job.deadline is not None:
            np.moveaxis(done, n, 0)[ticks.times > ticks.of(job.deadline)] = np.inf
    ends = np.nonzero(np.isfinite(done))
    first = makespan = reduce(np.maximum, ends)
    second, first_unit = done[ends] + ticks.drawn(shop.base_power)[makespan], ticks.tick
    if shop.axes[0] == "tardiness":
        scale = math.lcm(*(fraction(job.weight).denominator for job in shop.jobs))
        first, first_unit = np.zeros_like(makespan), ticks.tick / scale
        for job, end in zip(shop.jobs, ends, strict=True):
            if job.due is not None:
                first += int(fraction(job.weight) * scale) * np.maximum(0, end - ticks.of(job.due))
    least = np.full(first.max(initial=0) + 1, np.inf)
    np.minimum.at(least, first, second)
    steps = np.flatnonzero(least < np.append(np.inf, np.minimum.accumulate(least)[:-1]))
    return [(int(step) * first_unit, int(least[step]) * ticks.unit) for step in steps]
