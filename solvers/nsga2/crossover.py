"""The two-part crossover (§2.4)."""

from hfsp.shop.scaling import NOBODY
from hfsp.solvers.compiled.jit import inner, kernel
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.timetable import Ids, copy_row

ORDER, PARTIALLY_MAPPED, POSITION_BASED = 0, 1, 2


@kernel
def cross(mother: Ids, father: Ids, daughter: Ids, son: Ids, place_of: Ids, rng: Rng) -> None:
    """Between two random cuts, cross the job orders and swap the machine genes. `place_of` is scratch."""
    jobs = len(place_of)
    cut, other_cut = below(rng, len(mother)), below(rng, len(mother))
    low, high = min(cut, other_cut), max(cut, other_cut) + 1
    copy_row(mother, daughter)
    copy_row(father, son)
    if low < jobs:
        operator = below(rng, 3)
        cross_orders(mother, father, daughter, low, min(high, jobs), operator, place_of, rng)
        cross_orders(father, mother, son, low, min(high, jobs), operator, place_of, rng)
    for place in range(max(low, jobs), high):
        daughter[place], son[place] = father[place], mother[place]


@kernel
def cross_orders(
    own: Ids, other: Ids, child: Ids, low: int, high: int, operator: int, place_of: Ids, rng: Rng
) -> None:
    """The child takes `other`'s jobs between the cuts (position-based: half of them), the rest from `own`."""
    for job in range(len(place_of)):
        child[job] = place_of[job] = NOBODY
    for place in range(low, high):
        if operator != POSITION_BASED or below(rng, 2):
            child[place], place_of[other[place]] = other[place], place
    if operator == PARTIALLY_MAPPED:
        _fill_by_mapping(own, child, place_of)
    else:
        _fill_in_order(own, child, place_of, high if operator == ORDER else 0)


@inner
def _fill_by_mapping(own: Ids, child: Ids, place_of: Ids) -> None:
    for place in range(len(place_of)):
        if child[place] == NOBODY:
            job = own[place]
            while place_of[job] != NOBODY:
                job = own[place_of[job]]
            child[place] = job


@inner
def _fill_in_order(own: Ids, child: Ids, place_of: Ids, begin: int) -> None:
    jobs = len(place_of)
    free = begin % jobs
    for step in range(jobs):
        job = own[(begin + step) % jobs]
        if place_of[job] == NOBODY:
            while child[free] != NOBODY:
                free = (free + 1) % jobs
            child[free] = job
