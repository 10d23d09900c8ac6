"""Arithmetic on (makespan, energy) pairs: dominance, bounds and the gap."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

Pair = TypeVar("Pair", bound=tuple[float, float])
Corner = tuple[int, int]


def covers(first: tuple[float, float], second: tuple[float, float]) -> bool:
    """Whether `first` is at least as good as `second` in both objectives."""
    return first[0] <= second[0] and first[1] <= second[1]


def dominates(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return covers(first, second) and first != second


def non_dominated(pairs: Iterable[Pair]) -> list[Pair]:
    """The pairs that no other dominates, once each, by rising makespan."""
    front: list[Pair] = []
    for pair in sorted(pairs):
        if not front or pair[1] < front[-1][1]:
            front.append(pair)
    return front


def excluding(bound: Sequence[Corner], makespan: int | None, energy: int | None) -> list[Corner]:
    """The bound once it is known that no schedule is within both limits. None is no limit."""
    corners = []
    for corner in bound:
        if (makespan is not None and corner[0] > makespan) or (energy is not None and corner[1] > energy):
            corners.append(corner)
            continue
        if makespan is not None:
            corners.append((makespan + 1, corner[1]))
        if energy is not None:
            corners.append((corner[0], energy + 1))
    return non_dominated(corners)


def tightest(first: Sequence[Corner], second: Sequence[Corner]) -> list[Corner]:
    """The bound that holds where two bounds do. Both are non-dominated and by rising makespan."""
    least: list[int | None] = [None, None]
    corners = []
    for makespan, energy, side in sorted((*c, side) for side, b in enumerate((first, second)) for c in b):
        least[side] = energy
        if least[0] is not None and least[1] is not None:
            corners.append((makespan, max(least[0], least[1])))
    return non_dominated(corners)


def is_proven(pair: Corner, bound: Sequence[Corner]) -> bool:
    """Whether the bound leaves no room for a schedule that dominates `pair`: it is a corner itself."""
    return pair in bound


def is_complete(front: Sequence[Corner], bound: Sequence[Corner]) -> bool:
    """Whether the bound leaves no room for a point that `front` lacks."""
    return list(front) == list(bound)


def gap(front: Sequence[tuple[float, float]], bound: Sequence[tuple[float, float]]) -> float:
    """The least g such that each corner has a point within a factor 1 + g in both objectives."""

    def excess(value: float, least: float) -> float:
        return 0.0 if value <= least else (value - least) / least if least else math.inf

    return max(min(max(excess(p[0], c[0]), excess(p[1], c[1])) for p in front) for c in bound)


def coarsened(front: Sequence[Corner], stride: int) -> list[int]:
    """The positions of the first point, each next one that saves at least `stride`, and the last."""
    places = [0]
    for place in range(1, len(front)):
        if front[place][1] <= front[places[-1]][1] - stride or place == len(front) - 1:
            places.append(place)
    return places


def well_spread(front: Sequence[tuple[float, float]], count: int, keep: Iterable[int] = ()) -> list[int]:
    """The positions of `count` points: those in `keep`, both ends, then the farthest from any chosen."""
    last = len(front) - 1
    if count > last:
        return list(range(last + 1))
    width, height = front[last][0] - front[0][0], front[0][1] - front[last][1]
    along = [(c - front[0][0]) / width + (front[0][1] - e) / height for c, e in front]
    chosen = {*keep, *(0, last)[:count]}
    distance = [min(abs(here - along[n]) for n in chosen) for here in along]
    while len(chosen) < count:
        farthest = max(range(last + 1), key=distance.__getitem__)
        chosen.add(farthest)
        distance = [min(old, abs(here - along[farthest])) for old, here in zip(distance, along, strict=True)]
    return sorted(chosen)
