"""Annealing on a job order that the paper's FF rule decodes, forwards or in the mirrored shop.

Where machines are alike, choosing them greedily beats searching for them.
"""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.chance import below
from hfsp.solvers.compiled.jit import inner, kernel
from hfsp.solvers.compiled.timetable import Ids, Timetable, copy_row, new_timetable
from hfsp.solvers.memetic.goal import Goal, allowance, nearby
from hfsp.solvers.memetic.timing import Workshop, time_and_offer
from hfsp.solvers.nsga2.decoders import FF, decode
from hfsp.solvers.nsga2.mutation import INSERT, SWAP, reorder


class Direction(NamedTuple):
    """The shop as seen forwards or backwards. Machines keep their stage's numbers in reverse."""

    shop: ShopArrays
    table: Timetable
    genes: Ids  # the job order first
    queue: Ids
    best: Ids
    mirrored: bool


def new_direction(shop: ScaledShop, mirrored: bool) -> Direction:
    """Releases and availability have no mirror image; they count again when a schedule is timed."""
    arrays, table = shop.arrays, new_timetable(shop)
    if mirrored:
        arrays = arrays._replace(
            duration=_flipped(arrays.duration, 1),
            work_energy=_flipped(arrays.work_energy, 1),
            first_machine=shop.machines - _flipped(arrays.first_machine, 0),
            release=np.zeros_like(arrays.release),
            setup=_flipped(arrays.setup.transpose(0, 2, 1), 0),
            available_from=np.zeros_like(arrays.available_from),
        )
        way_out = np.roll(table.transport, -1, axis=0)
        machine = np.flip(table.machine, 0).copy()
        table = table._replace(
            visitors=_flipped(table.visitors, 0), machine=machine, transport=_flipped(way_out, 0)
        )
    genes, queue = np.zeros((shop.stages + 1) * shop.jobs, np.uint16), np.zeros((2, shop.jobs), np.uint16)
    return Direction(arrays, table, genes, queue, np.zeros(shop.jobs, np.uint16), mirrored)


def _flipped(array: Ints, axis: int) -> Ints:
    return np.flip(array, axis).copy()


@kernel
def anneal_order(workshop: Workshop, direction: Direction, goal: Goal, steps: int) -> None:
    """Anneal the job order in the genes for makespan, and leave the best schedule in the workshop's table."""
    genes, chance, jobs = direction.genes, workshop.chance, len(direction.best)
    least, score = _decoded(direction)
    best = least, score
    copy_row(genes[:jobs], direction.best)
    temperature, cooling = goal.hot, (goal.cold / goal.hot) ** (1 / steps)
    for _ in range(steps):
        if workshop.stop[0]:
            break
        temperature *= cooling
        place, operator = below(chance, jobs), INSERT if below(chance, 2) else SWAP
        other = nearby(chance, place, 6) if below(chance, 2) else below(chance, jobs)
        if below(chance, 5) == 0:  # the first and last jobs matter most
            place = (below(chance, 16) - 8) % jobs
        if below(chance, 2):
            place, other = other, place
        if 0 <= min(place, other) < max(place, other) < jobs:
            reorder(genes, operator, place, other)
            workshop.evaluations[0] += 1
            makespan, moved = _decoded(direction)
            if (makespan, moved) < best:
                best = makespan, moved
                copy_row(genes[:jobs], direction.best)
            if goal.price * (moved - score) <= allowance(chance, temperature):
                score = moved
            else:
                reorder(genes, operator, other, place)
    copy_row(direction.best, genes)
    _decoded(direction)
    _copy_back(direction, workshop.table)
    time_and_offer(workshop, 0)


@inner
def _decoded(direction: Direction) -> tuple[int, float]:
    """The makespan, and its mean with the last stage's finishing times, which has fewer plateaus."""
    shop, table = direction.shop, direction.table
    makespan, _ = decode(shop, table, direction.genes, FF, direction.queue)
    first, beyond = shop.first_machine[-2], shop.first_machine[-1]
    total = 0
    for machine in range(first, beyond):
        total += min(makespan, table.machine_time[machine])
    return makespan, (makespan + total / (beyond - first)) / 2


@inner
def _copy_back(direction: Direction, target: Timetable) -> None:
    source, last_machine = direction.table, len(target.machine_job) - 1
    for stage in range(len(target.visitors)):
        own, count = len(target.visitors) - 1 - stage if direction.mirrored else stage, target.visitors[stage]
        for position in range(count):
            job = source.order[own, count - 1 - position if direction.mirrored else position]
            machine = source.machine[own, job]
            target.order[stage, position] = job
            target.machine[stage, job] = last_machine - machine if direction.mirrored else machine
