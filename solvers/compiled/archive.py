"""Every non-dominated schedule that a compiled search has met."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NEVER, SKIPPED, Ints, ScaledShop, Solution
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.compiled.timetable import NOBODY, Ids, copy_grid
from hfsp.solvers.outcome import most_points
from hfsp.solvers.run import Run

MAKESPAN, ENERGY, SLOT = 0, 1, 2


class Archive(NamedTuple):
    size: Ints  # [1]
    entries: Ints  # [MAKESPAN | ENERGY | SLOT, place], by rising makespan; free slots follow
    machine: Ids  # [slot, stage, job]
    start: Ints  # [slot, stage, job]


def new_archive(shop: ScaledShop) -> Archive:
    """Room for several times what a result reports. Past that, the least useful point gives way."""
    room = min(4 * most_points(shop), 10_000)
    entries = np.zeros((3, room), np.int64)
    entries[SLOT] = np.arange(room)
    shape = room, shop.stages, shop.jobs
    return Archive(np.zeros(1, np.int64), entries, np.zeros(shape, np.uint16), np.zeros(shape, np.int64))


def harvest(archive: Archive, run: Run) -> None:
    """Offer the run what it does not have yet."""
    for makespan, energy, slot in archive.entries[:, : archive.size[0]].T.tolist():
        if run.is_new(makespan, energy):
            machine = archive.machine[slot].astype(np.int64)
            machine[machine == NOBODY] = SKIPPED
            run.offer(Solution(makespan, energy, machine, archive.start[slot].copy()))


@inlined
def count_within(archive: Archive, makespan: int) -> int:
    """How many points end by `makespan`."""
    low, high = 0, archive.size[0]
    while low < high:
        middle = (low + high) >> 1
        if archive.entries[MAKESPAN, middle] <= makespan:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def energy_to_beat(archive: Archive, makespan: int) -> int:
    """The least energy among the points that end by `makespan`."""
    count = count_within(archive, makespan)
    energy: int = archive.entries[ENERGY, count - 1] if count else NEVER
    return energy


@inlined
def offer(archive: Archive, makespan: int, energy: int, machine: Ids, start: Ints) -> None:
    if energy < energy_to_beat(archive, makespan):
        _insert(archive, makespan, energy, machine, start)


@inner
def _insert(archive: Archive, makespan: int, energy: int, machine: Ids, start: Ints) -> None:
    entries = archive.entries
    place = count_within(archive, makespan - 1)
    while place < archive.size[0] and entries[ENERGY, place] >= energy:
        _remove(archive, place)
    slot = entries[SLOT, archive.size[0]]
    for later in range(archive.size[0], place, -1):
        for row in range(3):
            entries[row, later] = entries[row, later - 1]
    entries[MAKESPAN, place], entries[ENERGY, place], entries[SLOT, place] = makespan, energy, slot
    copy_grid(machine, archive.machine[slot])
    copy_grid(start, archive.start[slot])
    archive.size[0] += 1
    if archive.size[0] == entries.shape[1]:
        _remove(archive, _least_useful(entries))


@inner
def _remove(archive: Archive, place: int) -> None:
    entries = archive.entries
    slot = entries[SLOT, place]
    archive.size[0] -= 1
    for later in range(place, archive.size[0]):
        for row in range(3):
            entries[row, later] = entries[row, later + 1]
    entries[SLOT, archive.size[0]] = slot


@inner
def _least_useful(entries: Ints) -> int:
    """The inner point that adds the least hypervolume."""
    least, worst = np.inf, 1
    for place in range(1, entries.shape[1] - 1):
        width = float(entries[MAKESPAN, place + 1] - entries[MAKESPAN, place])
        area = width * (entries[ENERGY, place - 1] - entries[ENERGY, place])
        if area < least:
            least, worst = area, place
    return worst
