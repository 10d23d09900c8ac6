"""Annealing in a window of a few jobs that slides along one job order.

With each machine's free time before the window and its tail after it, a move costs the same in a shop of
any size. The makespan is softened to a log-sum-exp over the machines, so that a move gains even where it
shortens only one of many critical paths. Idle energy is left to the other searches.
"""

import math
from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NOBODY, Ints, ScaledShop
from hfsp.solvers.compiled.annealing import threshold
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.reference import by_reference
from hfsp.solvers.compiled.rng import below
from hfsp.solvers.compiled.timetable import Ids, copy_row
from hfsp.solvers.compiled.timing import arrival, setup_between
from hfsp.solvers.memetic.plain.goal import Goal, can_trade, other_machine, trade_cost
from hfsp.solvers.memetic.plain.waiting import Workspace, adopt, time_and_offer
from hfsp.solvers.nsga2.mutation import INSERT, SWAP, reorder

_WIDEST = 9
_MOVES_IN_A_WINDOW = 20
_SWEEPS_BETWEEN_OFFERS = 4
_SOFTEST, _HARDEST = 0.18, 0.07  # of the mean duration


class HeadsAndTails(NamedTuple):
    """The state of the machines at each cut through the order."""

    tail: Ints  # [position, machine]: the least time from its next start to the makespan
    next_job: Ids  # [position, machine]
    floor: Ints  # [position]: the least makespan that releases and availability enforce from here on
    free: Ints  # [before | after the window, machine]
    last_job: Ids  # [before | after the window, machine]


def new_heads_and_tails(shop: ScaledShop) -> HeadsAndTails:
    shape = shop.jobs + 1, shop.machines
    free, last_job = np.zeros((2, shop.machines), np.int64), np.zeros((2, shop.machines), np.uint16)
    tails = np.zeros(shape, np.int64), np.full(shape, NOBODY, np.uint16), np.zeros(shop.jobs + 1, np.int64)
    return HeadsAndTails(*tails, free, last_job)


@kernel
def anneal_sliding(
    workspace: Workspace,
    edges: HeadsAndTails,
    order: Ids,
    machine_of: Ids,
    goal: Goal,
    mean_duration: float,
    sweeps: int,
) -> None:
    """Anneal one job order and its [job, stage] machines in place."""
    workspace, edges = by_reference(workspace), by_reference(edges)
    shop, jobs = workspace.shop, len(order)
    for sweep in range(sweeps):
        progress = sweep / max(1, sweeps - 1)
        temperature = goal.hot * (goal.cold / goal.hot) ** progress
        softness = mean_duration * _SOFTEST * (_HARDEST / _SOFTEST) ** progress
        _find_tails(workspace, edges, order, machine_of, 0, jobs)
        for machine in range(shop.machines):
            edges.free[0, machine], edges.last_job[0, machine] = 0, NOBODY
        for low in range(jobs):
            if workspace.stop[0]:
                break
            high = min(jobs, low + 2 + below(workspace.rng, _WIDEST - 1))
            _anneal_window(workspace, edges, order, machine_of, low, high, goal, temperature, softness)
            _find_tails(workspace, edges, order, machine_of, low + 1, high)
            _append(workspace, edges.free[0], edges.last_job[0], order[low], machine_of)
        if (sweeps - 1 - sweep) % _SWEEPS_BETWEEN_OFFERS == 0 or workspace.stop[0]:
            adopt(workspace.table, order, machine_of)
            time_and_offer(workspace, goal.cap)
        if workspace.stop[0]:
            return


@inlined
def _append(workspace: Workspace, free: Ints, last_job: Ids, job: int, machine_of: Ids) -> int:
    """Run a job after all before it, as early as it can. Returns its setup energy."""
    shop = workspace.shop
    ready, energy = shop.release[job], 0
    for stage in range(machine_of.shape[1]):
        machine = machine_of[job, stage]
        if machine != NOBODY:
            begin = max(free[machine], shop.available_from[machine])
            if shop.has_setups:
                setup = setup_between(shop, machine, last_job[machine], job)
                begin, last_job[machine], energy = (
                    begin + setup,
                    job,
                    energy + setup * shop.setup_power[machine],
                )
            free[machine] = ready = max(arrival(shop, stage, job, ready), begin) + shop.duration[job, machine]
    return energy


@inner
def _find_tails(
    workspace: Workspace, edges: HeadsAndTails, order: Ids, machine_of: Ids, low: int, high: int
) -> None:
    shop = workspace.shop
    for position in range(high - 1, low - 1, -1):
        job, tail, next_job, after = order[position], edges.tail[position], edges.next_job[position], 0
        floor = edges.floor[position + 1]
        copy_row(edges.tail[position + 1], tail)
        copy_row(edges.next_job[position + 1], next_job)
        for stage in range(machine_of.shape[1] - 1, -1, -1):
            machine = machine_of[job, stage]
            if machine != NOBODY:
                after = max(after, tail[machine] + setup_between(shop, machine, job, next_job[machine]))
                tail[machine], next_job[machine] = after + shop.duration[job, machine], job
                after = arrival(shop, stage, job, tail[machine])
                floor = max(floor, shop.available_from[machine] + tail[machine])
        edges.floor[position] = max(floor, shop.release[job] + after)


@inlined
def _score(
    workspace: Workspace,
    edges: HeadsAndTails,
    order: Ids,
    machine_of: Ids,
    low: int,
    high: int,
    goal: Goal,
    softness: float,
) -> float:
    """Setup energy in and just after the window, plus the price of the soft makespan."""
    shop, free, last_job, energy = workspace.shop, edges.free[1], edges.last_job[1], 0
    copy_row(edges.free[0], free)
    if shop.has_setups:
        copy_row(edges.last_job[0], last_job)
    for position in range(low, high):
        energy += _append(workspace, free, last_job, order[position], machine_of)
    for machine in range(len(free) if shop.has_setups else 0):
        setup = setup_between(shop, machine, last_job[machine], edges.next_job[high, machine])
        free[machine], energy = free[machine] + setup, energy + setup * shop.setup_power[machine]
    tail = edges.tail[high]
    latest = least = max(goal.cap, edges.floor[high])
    for machine in range(len(free)):
        latest = max(latest, free[machine] + tail[machine])
    weight = _weight(latest - least, softness)
    for machine in range(len(free)):
        weight += _weight(latest - free[machine] - tail[machine], softness)
    return energy + goal.price * (latest + softness * math.log2(weight))


@inlined
def _weight(margin: int, softness: float) -> int:
    """About 2^(41 - margin / softness), in whole numbers, whose sum the compiler can vectorise."""
    steps = int(min(margin * (256 / softness), 256.0 * 41))
    return ((512 - (steps & 255)) << 32) >> (steps >> 8)


@inner
def _anneal_window(
    workspace: Workspace,
    edges: HeadsAndTails,
    order: Ids,
    machine_of: Ids,
    low: int,
    high: int,
    goal: Goal,
    temperature: float,
    softness: float,
) -> None:
    shop, rng = workspace.shop, workspace.rng
    score = _score(workspace, edges, order, machine_of, low, high, goal, softness)
    for _ in range(_MOVES_IN_A_WINDOW):
        place, other = low + below(rng, high - low), low + below(rng, high - low)
        stage, kind = below(rng, machine_of.shape[1]), below(rng, 5)
        job, other_job = order[place], order[other]
        machine, second_machine, change = machine_of[job, stage], machine_of[other_job, stage], 0
        if kind < 2:
            choice = other_machine(shop, rng, stage, job, machine)
            if choice == NOBODY:
                continue
            change = shop.work_energy[job, choice] - shop.work_energy[job, machine]
            slower = shop.duration[job, choice] - shop.duration[job, machine]
            if change > temperature and slower > 2 * softness and below(rng, 8):
                continue  # dearer and much slower seldom helps
            machine_of[job, stage] = choice
        elif kind == 2 and can_trade(shop, job, machine, other_job, second_machine):
            change = trade_cost(shop, job, machine, other_job, second_machine)
            machine_of[job, stage], machine_of[other_job, stage] = second_machine, machine
        elif kind > 2 and place != other:
            reorder(order, INSERT if kind == 3 else SWAP, place, other)
        else:
            continue
        allowed = threshold(rng, temperature) - change
        if allowed + goal.price * softness > 0:
            workspace.evaluations[0] += 1
            moved = _score(workspace, edges, order, machine_of, low, high, goal, softness)
            if moved <= score + allowed:
                score = moved
                continue
        machine_of[job, stage], machine_of[other_job, stage] = machine, second_machine
        if kind > 2:
            reorder(order, INSERT if kind == 3 else SWAP, other, place)
