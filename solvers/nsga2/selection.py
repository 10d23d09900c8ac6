"""Non-dominated sorting, crowding, and the improved selection (§2.6)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import Ints
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, uniform

_END = np.inf  # the crowding distance of a rank's two ends
_GONE = -1.0


class Ranking(NamedTuple):
    """Room for ranking a pool. After `select`, `chosen` holds the survivors."""

    waiting: Ints
    rank: Ints
    crowding: NDArray[np.float64]
    chosen: Ints


def new_ranking(pool: int) -> Ranking:
    return Ranking(
        np.zeros(pool, np.int64), np.zeros(pool, np.int64), np.zeros(pool), np.zeros(pool, np.int64)
    )


@inlined
def dominates(makespan: int, energy: int, other_makespan: int, other_energy: int) -> bool:
    return (
        makespan <= other_makespan
        and energy <= other_energy
        and (makespan < other_makespan or energy < other_energy)
    )


@kernel
def select(scores: Ints, places: int, improved: bool, drop_rate: float, ranking: Ranking, rng: Rng) -> int:
    """Choose up to `places` rows of [member, (makespan, energy)], and return how many.

    Whole ranks are taken while they fit. Plain elitism fills up with the least crowded of the next; the
    improved selection first drops most duplicates, and fills up by roulette.
    """
    waiting, chosen = len(scores), 0
    _sort_by_scores(scores, ranking.waiting)
    while waiting and chosen < places:
        size = _take_rank(scores, ranking, waiting)
        waiting -= size
        crowding = ranking.crowding[:size]
        _measure_crowding(scores, ranking.rank, crowding)
        left = size
        for place in range(size):
            if improved and crowding[place] == 0 and uniform(rng) < drop_rate:
                crowding[place], left = _GONE, left - 1
        by_roulette = improved and left > places - chosen
        for _ in range(min(left, places - chosen)):
            place = _least_crowded(crowding)
            if by_roulette and 0 < crowding[place] < _END:
                place = _spin(crowding, rng)
            ranking.chosen[chosen], crowding[place] = ranking.rank[place], _GONE
            chosen += 1
    return chosen


@inner
def _sort_by_scores(scores: Ints, members: Ints) -> None:
    for member in range(len(scores)):
        place, score = member, (scores[member, 0], scores[member, 1])
        while place and (scores[members[place - 1], 0], scores[members[place - 1], 1]) > score:
            members[place] = members[place - 1]
            place -= 1
        members[place] = member


@inner
def _take_rank(scores: Ints, ranking: Ranking, waiting: int) -> int:
    """Move the non-dominated among those waiting into `rank`; both stay sorted."""
    size, last = 0, ranking.waiting[0]
    for place in range(waiting):
        member = ranking.waiting[place]
        if dominates(scores[last, 0], scores[last, 1], scores[member, 0], scores[member, 1]):
            ranking.waiting[place - size] = member
        else:
            ranking.rank[size] = last = member
            size += 1
    return size


@inner
def _measure_crowding(scores: Ints, rank: Ints, crowding: NDArray[np.float64]) -> None:
    last = len(crowding) - 1
    width = max(1, scores[rank[last], 0] - scores[rank[0], 0])
    height = max(1, scores[rank[0], 1] - scores[rank[last], 1])
    for place in range(1, last):
        left, right = rank[place - 1], rank[place + 1]
        crowding[place] = (scores[right, 0] - scores[left, 0]) / width + (
            scores[left, 1] - scores[right, 1]
        ) / height
    crowding[0] = crowding[last] = _END


@inlined
def _least_crowded(crowding: NDArray[np.float64]) -> int:
    best = 0
    for place in range(len(crowding)):
        if crowding[place] > crowding[best]:
            best = place
    return best


@inner
def _spin(crowding: NDArray[np.float64], rng: Rng) -> int:
    total = 0.0
    for distance in crowding:
        total += max(distance, 0.0)
    mark, hit = uniform(rng) * total, 0
    for place in range(len(crowding)):
        if crowding[place] > 0 and mark >= 0:
            mark, hit = mark - crowding[place], place
    return hit
