"""Annealing in a window of a few jobs that slides along one job order.

With each machine's free time before the window and its tail after it, a move costs the same in a shop of
any size. The makespan is softened to a log-sum-exp over the machines, so that a move gains even where it
shortens only one of many critical paths. Idle energy is left to the other searches.
"""

import math
from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import Ints, ScaledShop
from hfsp.solvers.compiled.chance import below
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.timetable import NOBODY, Ids, copy_row, setup_between
from hfsp.solvers.memetic.goal import Goal, allowance, can_trade, other_machine, trade_cost
from hfsp.solvers.memetic.timing import Workshop, adopt, time_and_offer
from hfsp.solvers.nsga2.mutation import INSERT, SWAP, reorder

_WIDEST = 9
_MOVES_IN_A_WINDOW = 20
_SWEEPS_BETWEEN_OFFERS = 4
_SOFTEST, _HARDEST = 0.18, 0.07  # of the mean duration


class Cuts(NamedTuple):
    """The state of the machines at cuts through the order."""

    tail: Ints  # [position, machine]: the least time from its next start to the makespan
    next_job: Ids  # [position, machine]
    floor: Ints  # [position]: the least makespan that releases and availability enforce from here on
    free: Ints  # [before | after the window, machine]
    last_job: Ids  # [before | after the window, machine]


def new_cuts(shop: ScaledShop) -> Cuts:
    shape = shop.jobs + 1, shop.machines
    free, last_job = np.zeros((2, shop.machines), np.int64), np.zeros((2, shop.machines), np.uint16)
    tails = np.zeros(shape, np.int64), np.full(shape, NOBODY, np.uint16), np.zeros(shop.jobs + 1, np.int64)
    return Cuts(*tails, free, last_job)


@kernel
def anneal_sliding(
    workshop: Workshop, cuts: Cuts, order: Ids, machine: Ids, goal: Goal, mean_duration: float, sweeps: int
) -> None:
    """Anneal one job order and its [job, stage] machines in place."""
    shop, jobs = workshop.shop, len(order)
    for sweep in range(sweeps):
        progress = sweep / max(1, sweeps - 1)
        temperature = goal.hot * (goal.cold / goal.hot) ** progress
        softness = mean_duration * _SOFTEST * (_HARDEST / _SOFTEST) ** progress
        _find_tails(workshop, cuts, order, machine, 0, jobs)
        for host in range(len(shop.available_from)):
            cuts.free[0, host], cuts.last_job[0, host] = 0, NOBODY
        for low in range(jobs):
            if workshop.stop[0]:
                break
            high = min(jobs, low + 2 + below(workshop.chance, _WIDEST - 1))
            _anneal_window(workshop, cuts, order, machine, low, high, goal, temperature, softness)
            _find_tails(workshop, cuts, order, machine, low + 1, high)
            _append(workshop, cuts.free[0], cuts.last_job[0], order[low], machine)
        if (sweeps - 1 - sweep) % _SWEEPS_BETWEEN_OFFERS == 0 or workshop.stop[0]:
            adopt(workshop.table, order, machine)
            time_and_offer(workshop, goal.cap)
        if workshop.stop[0]:
            return


@inlined
def _append(workshop: Workshop, free: Ints, last_job: Ids, job: int, machine: Ids) -> int:
    """Run a job after all before it, as early as it can. Returns its setup energy."""
    shop = workshop.shop
    ready, energy = shop.release[job], 0
    for stage in range(machine.shape[1]):
        host = machine[job, stage]
        if host != NOBODY:
            if shop.has_setups:
                setup = setup_between(shop, host, last_job[host], job)
                free[host], last_job[host], energy = (
                    free[host] + setup,
                    job,
                    energy + setup * shop.setup_power[host],
                )
            ready += workshop.table.transport[stage, job]
            free[host] = ready = max(ready, free[host], shop.available_from[host]) + shop.duration[job, host]
    return energy


@inner
def _find_tails(workshop: Workshop, cuts: Cuts, order: Ids, machine: Ids, low: int, high: int) -> None:
    shop = workshop.shop
    for position in range(high - 1, low - 1, -1):
        job, tail, next_job, after = order[position], cuts.tail[position], cuts.next_job[position], 0
        floor = cuts.floor[position + 1]
        copy_row(cuts.tail[position + 1], tail)
        copy_row(cuts.next_job[position + 1], next_job)
        for stage in range(machine.shape[1] - 1, -1, -1):
            host = machine[job, stage]
            if host != NOBODY:
                after = max(after, tail[host] + setup_between(shop, host, job, next_job[host]))
                tail[host], next_job[host] = after + shop.duration[job, host], job
                after = tail[host] + workshop.table.transport[stage, job]
                floor = max(floor, shop.available_from[host] + tail[host])
        cuts.floor[position] = max(floor, shop.release[job] + after)


@inlined
def _score(
    workshop: Workshop, cuts: Cuts, order: Ids, machine: Ids, low: int, high: int, goal: Goal, softness: float
) -> float:
    """Setup energy in and just after the window, plus the price of the soft makespan."""
    shop, free, last_job, energy = workshop.shop, cuts.free[1], cuts.last_job[1], 0
    copy_row(cuts.free[0], free)
    if shop.has_setups:
        copy_row(cuts.last_job[0], last_job)
    for position in range(low, high):
        energy += _append(workshop, free, last_job, order[position], machine)
    for host in range(len(free) if shop.has_setups else 0):
        setup = setup_between(shop, host, last_job[host], cuts.next_job[high, host])
        free[host], energy = free[host] + setup, energy + setup * shop.setup_power[host]
    tail = cuts.tail[high]
    latest = least = max(goal.cap, cuts.floor[high])
    for host in range(len(free)):
        latest = max(latest, free[host] + tail[host])
    weight = _weight(latest - least, softness)
    for host in range(len(free)):
        weight += _weight(latest - free[host] - tail[host], softness)
    return energy + goal.price * (latest + softness * math.log2(weight))


@inlined
def _weight(margin: int, softness: float) -> int:
    """About 2^(41 - margin / softness), in whole numbers, whose sum the compiler can vectorise."""
    steps = int(min(margin * (256 / softness), 256.0 * 41))
    return ((512 - (steps & 255)) << 32) >> (steps >> 8)


@inner
def _anneal_window(
    workshop: Workshop,
    cuts: Cuts,
    order: Ids,
    machine: Ids,
    low: int,
    high: int,
    goal: Goal,
    temperature: float,
    softness: float,
) -> None:
    shop, chance = workshop.shop, workshop.chance
    score = _score(workshop, cuts, order, machine, low, high, goal, softness)
    for _ in range(_MOVES_IN_A_WINDOW):
        place, other = low + below(chance, high - low), low + below(chance, high - low)
        stage, kind = below(chance, machine.shape[1]), below(chance, 5)
        job, other_job = order[place], order[other]
        host, other_host, change = machine[job, stage], machine[other_job, stage], 0
        if kind < 2:
            choice = other_machine(shop, chance, stage, job, host)
            if choice == NOBODY:
                continue
            change = shop.work_energy[job, choice] - shop.work_energy[job, host]
            slower = shop.duration[job, choice] - shop.duration[job, host]
            if change > temperature and slower > 2 * softness and below(chance, 8):
                continue  # dearer and much slower seldom helps
            machine[job, stage] = choice
        elif kind == 2 and can_trade(shop, job, host, other_job, other_host):
            change = trade_cost(shop, job, host, other_job, other_host)
            machine[job, stage], machine[other_job, stage] = other_host, host
        elif kind > 2 and place != other:
            reorder(order, INSERT if kind == 3 else SWAP, place, other)
        else:
            continue
        allowed = allowance(chance, temperature) - change
        if allowed + goal.price * softness > 0:
            workshop.evaluations[0] += 1
            moved = _score(workshop, cuts, order, machine, low, high, goal, softness)
            if moved <= score + allowed:
                score = moved
                continue
        machine[job, stage], machine[other_job, stage] = host, other_host
        if kind > 2:
            reorder(order, INSERT if kind == 3 else SWAP, other, place)
