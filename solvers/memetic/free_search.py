"""Annealing with a free order on every machine and a say in each wait. It is slow, but misses nothing."""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.archive import offer
from hfsp.solvers.compiled.chance import Chance, below, uniform
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.timetable import NOBODY, Ids, Timetable, copy_grid, copy_row
from hfsp.solvers.memetic.goal import Goal, allowance, can_trade, nearby, other_machine, trade_cost
from hfsp.solvers.memetic.timing import (
    AFTER_OFF,
    ALWAYS_WAITS,
    Workshop,
    least_makespan,
    processing_energy,
    set_times,
)
from hfsp.solvers.nsga2.mutation import INSERT, SWAP, reorder

_NO_MOVE = 2**62


class Kept(NamedTuple):
    """The schedule that a rejected move returns to."""

    order: Ids
    machine: Ids
    pace: Ints


def new_kept(shop: ScaledShop) -> Kept:
    shape = shop.stages, shop.jobs
    return Kept(np.zeros(shape, np.uint16), np.zeros(shape, np.uint16), np.zeros(shape, np.int64))


@kernel
def anneal_freely(workshop: Workshop, kept: Kept, goal: Goal, steps: int) -> None:
    """Anneal the table's orders and machines in place."""
    shop, table, chance = workshop.shop, workshop.table, workshop.chance
    processing = processing_energy(shop, table)
    score = _score(workshop, goal, processing, 0.0, np.inf)
    _keep(workshop, kept)
    temperature, cooling = goal.hot, (goal.cold / goal.hot) ** (1 / steps)
    idle = score[1]
    for _ in range(steps):
        if workshop.stop[0]:
            break
        temperature *= cooling
        first = last = below(chance, len(table.visitors))
        if table.visitors[first] == 0:
            continue
        if below(chance, 4):
            change = _move_in_stage(shop, table, workshop.pace, chance, first, idle > 0)
        else:
            change = _move_across_stages(shop, table, chance, first, temperature)
            first, last = 0, len(table.visitors) - 1
        if change == _NO_MOVE:
            continue
        limit = score[0] + allowance(chance, temperature)
        moved = _score(workshop, goal, processing + change, max(0.0, idle - goal.hope), limit)
        if moved[0] <= limit:
            score, idle, processing = moved, moved[1], processing + change
            _keep(workshop, kept)
        else:
            for stage in range(first, last + 1):
                copy_row(kept.order[stage], table.order[stage])
                copy_row(kept.machine[stage], table.machine[stage])
                copy_row(kept.pace[stage], workshop.pace[stage])


@inner
def _score(
    workshop: Workshop, goal: Goal, processing: int, least_idle: float, limit: float
) -> tuple[float, int]:
    """The score and the machine energy; it stops with infinity as soon as `limit` is out of reach."""
    shop, table = workshop.shop, workshop.table
    if processing + least_idle > limit:
        return np.inf, 0
    workshop.evaluations[0] += 1
    least = least_makespan(shop, table, workshop.tail, workshop.pace)
    score = processing + goal.price * max(0, least - goal.cap)
    if score + least_idle > limit:
        return np.inf, 0
    makespan, idle = set_times(shop, table, workshop.tail, workshop.pace, max(least, goal.cap))
    offer(
        workshop.archive, makespan, processing + idle + makespan * shop.base_power, table.machine, table.start
    )
    if goal.spread:
        score += goal.spread * _total_lateness(workshop, goal.cap)
    return score + idle, idle


@inlined
def _total_lateness(workshop: Workshop, cap: int) -> int:
    table, total = workshop.table, 0
    for stage in range(len(table.visitors)):
        for position in range(table.visitors[stage]):
            job = table.order[stage, position]
            total += max(0, table.start[stage, job] + workshop.tail[stage, job] - cap)
    return total


@inner
def _keep(workshop: Workshop, kept: Kept) -> None:
    """Sort each stage by start first, so that neighbours in its order are neighbours in time."""
    table = workshop.table
    for stage in range(len(table.visitors)):
        order, start = table.order[stage], table.start[stage]
        for position in range(1, table.visitors[stage]):
            job, place = order[position], position
            while place and start[order[place - 1]] > start[job]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = job
    copy_grid(table.order, kept.order)
    copy_grid(table.machine, kept.machine)
    copy_grid(workshop.pace, kept.pace)


@inner
def _move_in_stage(
    shop: ShopArrays, table: Timetable, pace: Ints, chance: Chance, stage: int, idles: bool
) -> int:
    """Change one or two operations. Returns the change in processing energy, or _NO_MOVE."""
    order, machine, count = table.order[stage], table.machine[stage], table.visitors[stage]
    place, kind = below(chance, count), below(chance, 6 if idles else 5)
    other = nearby(chance, place, shop.first_machine[stage + 1] - shop.first_machine[stage] + 2)
    if kind == 1:
        other = below(chance, count)
    job, inside = order[place], 0 <= other < count
    host = machine[job]
    if kind == 5:
        pace[stage, job] = _other_pace(pace[stage, job], shop.duration[job, host], chance)
        return 0
    if kind == 0:
        choice = other_machine(shop, chance, stage, job, host)
        if choice == NOBODY:
            return _NO_MOVE
        machine[job] = choice
        if inside and below(chance, 2):
            reorder(order, INSERT, place, other)
        change: int = shop.work_energy[job, choice] - shop.work_energy[job, host]
        return change
    if not inside or other == place:
        return _NO_MOVE
    other_job = order[other]
    other_host = machine[other_job]
    if other_host == host:
        reorder(order, INSERT if kind > 2 else SWAP, place, other)
        return 0
    if kind == 4 or not can_trade(shop, job, host, other_job, other_host):
        return _NO_MOVE
    machine[job], machine[other_job] = other_host, host
    if kind > 1:
        reorder(order, SWAP, place, other)
    return trade_cost(shop, job, host, other_job, other_host)


@inner
def _move_across_stages(
    shop: ShopArrays, table: Timetable, chance: Chance, pivot: int, temperature: float
) -> int:
    """Move or swap a job in all stages, or in those up to or from `pivot`."""
    count = table.visitors[pivot]
    place = below(chance, count)
    other = nearby(chance, place, 4) if below(chance, 2) else below(chance, count)
    if not 0 <= other < count or other == place:
        return _NO_MOVE
    job, other_job = table.order[pivot, place], table.order[pivot, other]
    kind, extent, change = below(chance, 3), below(chance, 6), 0
    for stage in range(pivot if extent == 0 else 0, pivot + 1 if extent == 1 else len(table.visitors)):
        order, machine = table.order[stage], table.machine[stage]
        host, other_host = machine[job], machine[other_job]
        if host != NOBODY and other_host != NOBODY:
            reorder(order, SWAP if kind else INSERT, _place_of(order, job), _place_of(order, other_job))
            if kind == 2 and can_trade(shop, job, host, other_job, other_host):
                cost = trade_cost(shop, job, host, other_job, other_host)
                if cost <= 2 * temperature:
                    machine[job], machine[other_job], change = other_host, host, change + cost
    return change


@inlined
def _other_pace(pace: int, duration: int, chance: Chance) -> int:
    kind = below(chance, 8)
    if kind < 2:
        return AFTER_OFF if kind else ALWAYS_WAITS
    if pace and kind < 5:
        return 0
    step = int((2.0 * duration) ** uniform(chance))
    return max(0, pace - step if pace and kind == 5 else pace + step)


@inlined
def _place_of(order: Ids, job: int) -> int:
    place = 0
    while order[place] != job:
        place += 1
    return place
