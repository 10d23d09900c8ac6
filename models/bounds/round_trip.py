"""Least makespan of a no-wait line, which is a round trip through the jobs.

How soon a job can start after another depends on those two alone. Each job has one successor, so with any
tolls for entering a job, the trip is at least all tolls plus each job's shortest way out, less its toll.
"""

import numpy as np

from hfsp.models.bounds import scope
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, Ints, ScaledShop

# A break or another speed would change a job's times.
SCOPE = scope.Scope(
    honours=scope.SETUPS | {Rule.TRANSPORT, Rule.MAX_WAIT},
    drops=(scope.ARRIVALS - {Rule.TRANSPORT})
    | scope.LIMITS
    | scope.LATENESS
    | scope.ENERGY
    | scope.RATES
    | scope.RESOURCES
    | {Rule.BLOCKING},
)


def is_round_trip(shop: ScaledShop) -> bool:
    flow, is_line = shop.arrays.flow, shop.machines == shop.stages and bool(shop.visits.all())
    return SCOPE.covers(shop) and is_line and flow is not None and not flow.max_wait[1:].any()


def distances(shop: ScaledShop) -> Ints:
    """[job, next job]: the least time between their starts. The last row and column are the empty line."""
    arrays = shop.arrays
    ends = (arrays.duration.T + arrays.transport).cumsum(axis=0)
    distance = np.zeros((shop.jobs + 1, shop.jobs + 1), np.int64)
    for stage, starts in enumerate(ends - arrays.duration.T):
        needed = np.append(ends[stage], 0)[:, None] + (arrays.own_setup[:, stage] - starts)
        if arrays.changeover[stage].any():
            needed += arrays.changeover[stage][
                np.ix_([*arrays.family, arrays.initial_family[stage]], arrays.family)
            ]
        np.maximum(distance[:, :-1], needed, out=distance[:, :-1])
    distance[:-1, -1] = ends[-1]
    return distance


def least_makespan(distance: Ints, tolls: Ints) -> int:
    reduced = distance - tolls
    np.fill_diagonal(reduced, NEVER)
    return int(tolls.sum() + reduced.min(axis=1).sum())
