"""The limits on flow, as the starts that they leave an operation in each listed schedule."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from hfsp.shop.instance import Instance, Stage
from hfsp.validation.brute_force.machines import Way
from hfsp.validation.brute_force.ticks import Marks, Ticks, Times, fraction

Placed = list[tuple[Way, Times]]  # stage by stage, with the start in each schedule


def ties_stages(shop: Instance) -> bool:
    """Whether a stage depends on more of the earlier ones than when each job left them."""
    return shop.power_limit is not None or bool(shop.crews) or any(stage.blocking for stage in shop.stages)


def latest_starts(ticks: Ticks, stage: Stage, placed: Placed, before: Way, start: Times) -> Times:
    """[schedule]: of the operation that follows `before` in its job."""
    shop, leaves = ticks.shop, np.full(len(start), ticks.last)
    if shop.stages[shop.stage_of[before.machine.name]].blocking:
        nearest = np.full(len(start), ticks.last + 1)
        for other, other_start in placed:
            if other.machine is before.machine:
                follows = (start < other_start) & (other_start < nearest)
                nearest = np.where(follows, other_start, nearest)
                leaves = np.where(follows, before.machine.prepared(before, other)[0][other_start], leaves)
    if stage.max_wait is not None:
        leaves = np.minimum(leaves, before.end[start] + ticks.of(stage.max_wait))
    latest: Times = leaves + ticks.of(stage.transport_time)
    return latest


def overloads(shop: Instance, placed: Placed, way: Way) -> Iterator[Marks]:
    """[schedule, start]: where the operation would pass a limit; once for each limit that it counts for."""
    limits: list[tuple[Fraction, Callable[[Way], Fraction]]] = [
        (Fraction(crew.size), lambda other: Fraction(other.machine.crew == way.machine.crew))
        for crew in shop.crews
        if crew.name == way.machine.crew
    ]
    if shop.power_limit is not None:
        limits.append((fraction(shop.power_limit), lambda other: fraction(other.work.power)))
    for limit, takes in limits:
        load = np.zeros((1, len(way.works)))
        for other, start in placed:
            if other.job != way.job and takes(other):
                load = load + (other.works * float(takes(other)))[start]
        full = load > float(limit - takes(way)) + 1e-9  # powers have far fewer decimals
        yield full.astype(np.float32) @ way.works.T > 0
