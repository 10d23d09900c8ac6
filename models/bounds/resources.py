"""Least makespan: a crew, or the power limit, must have room for all the work that needs it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hfsp.models.bounds import scope
from hfsp.models.bounds.alone import Alone
from hfsp.models.windows import Windows
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DRAW, DURATION

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.CALENDARS | scope.MODES | scope.RESOURCES,
    drops=scope.SETUPS | scope.LIMITS | scope.LATENESS | scope.ENERGY | scope.RATES | scope.WAITS,
)
_MOST_SIDE_BY_SIDE = 4  # beyond so many, counting operations adds little to summing their power
_FLOAT_SAFETY = 1 - 1e-10


def least_makespans(shop: ScaledShop, alone: Alone, windows: Windows) -> Iterator[tuple[int, int]]:
    """A resource, as in `FlowLimits`, and a time before which no schedule ends; maybe several for each."""
    works, flow = shop.arrays.works, shop.arrays.flow
    if works is None or flow is None or not flow.has_resources:
        return
    draw, limit = works[..., DRAW], int(flow.capacity[0])
    needs = [(n, (flow.crew == n)[:, None], int(flow.capacity[n])) for n in range(1, len(flow.capacity))]
    if draw.any():
        needs.append((0, draw, limit))
        needs += [(0, draw > limit // (count + 1), count) for count in range(1, _MOST_SIDE_BY_SIDE + 1)]
    for resource, takes, capacity in needs:
        if end := _least_makespan(shop, alone, windows, works[..., DURATION], takes, capacity):
            yield resource, end


def _least_makespan(
    shop: ScaledShop,
    alone: Alone,
    windows: Windows,
    duration: Ints,
    takes: Ints | NDArray[np.bool_],
    capacity: int,
) -> int:
    """`duration` and `takes` are [job, machine, mode]. It is past the horizon if the work does not fit."""
    taken, firsts = (duration > 0) * takes.astype(float), shop.arrays.first_machine[:-1]
    by_machine = np.where(duration > 0, duration * taken, np.inf).min(axis=2)
    work = np.where(shop.visits, np.minimum.reduceat(by_machine, firsts, axis=1).T, 0)
    if not work.any():
        return 0
    needed = work.sum() * _FLOAT_SAFETY
    heads = np.where(taken.any(axis=2), alone.start, NEVER).min(axis=0)
    used = [(alone.open_time[m], heads[m], most) for m, most in enumerate(taken.max(axis=(0, 2))) if most]
    bends = (np.append(own.changes(shop.horizon), min(head, shop.horizon)) for own, head, _ in used)
    times = np.unique(np.concatenate([[0, shop.horizon], *bends]))
    room = np.sum([np.diff(own.by(np.maximum(times, head))) * most for own, head, most in used], axis=0)
    room = np.minimum(room, np.diff(times) * float(capacity))
    done = np.append(0, room.cumsum())
    if done[-1] < needed:
        return shop.horizon + 1
    place = int(np.searchsorted(done, needed)) - 1
    rest = (needed - done[place]) / room[place] * (times[place + 1] - times[place])
    return int(times[place] + np.ceil(rest) + windows.tail[work > 0].min())
