"""The assignment problem: give each city a successor, even if that makes several round trips."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, Ints
from hfsp.solvers.compiled.jit import kernel


class Assignment(NamedTuple):
    """All by the city that is entered. The last entry is where each path of the search begins."""

    toll: Ints  # its dual value
    before: Ints  # the city that leads to it, or -1
    reach: Ints
    came_from: Ints
    is_settled: Ints


def new_assignment(size: int) -> Assignment:
    return Assignment(*np.zeros((len(Assignment._fields), size + 1), np.int64))


@kernel
def assign(distance: Ints, work: Assignment, stop: Ints) -> None:
    """The Hungarian method, by shortest paths. Less the tolls, each city's successor is its nearest."""
    toll, before, reach, came_from, is_settled = work
    size = len(distance)
    for city in range(size):
        toll[city], before[city] = 0, -1
    for new in range(size):
        if stop[0]:
            return
        for city in range(size):
            reach[city], is_settled[city] = NEVER, 0
        at, before[size], reach[size] = size, new, 0
        while before[at] >= 0:
            origin, nearest, least = before[at], 0, NEVER
            offset = reach[at] - (distance[origin, at] - toll[at] if at < size else 0)
            is_settled[at] = 1
            for city in range(size):
                if not is_settled[city]:
                    way = offset + distance[origin, city] - toll[city]
                    if way < reach[city] and city != origin:
                        reach[city], came_from[city] = way, at
                    if reach[city] < least or (reach[city] == least and before[city] < 0):
                        nearest, least = city, reach[city]
            at = nearest
        for city in range(size):
            if is_settled[city]:
                toll[city] += reach[city] - reach[at]
        while at < size:
            before[at] = before[came_from[at]]
            at = came_from[at]
