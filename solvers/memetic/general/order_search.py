"""Annealing on one job order for all stages, in which each job is placed whole, as early as it can be.

It looks at lateness, processing and setups, and leaves gaps to the board. The machines' state is kept for
each place in the order, so a move is timed from its first change on, and mostly given up soon after its last.
"""

from typing import Any, NamedTuple, cast

import numpy as np

from hfsp.shop.scaling import NEVER, NOBODY, Ints, ScaledShop, ShopArrays
from hfsp.solvers.compiled.annealing import nearby, threshold
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.timetable import Ids, copy_grid, copy_row
from hfsp.solvers.compiled.timing import (
    arrival,
    base_cost,
    earliest_span,
    held_back,
    missed_deadline,
    missed_pin,
    setup_between,
    tardiness,
)
from hfsp.solvers.memetic.general.goal import Goal, penalty
from hfsp.solvers.nsga2.mutation import INSERT, SWAP, reorder

COST, LATENESS, OVERRUN, LATE_WEIGHT, MAKESPAN = range(5)
REASSIGN, TRADE, MOVE, SWAP_PLACES, SWAP_AND_TRADE = range(5)
_FIRST, _STORE = cast(int, np.int64(0)), cast(int, np.int64(-1))  # for Python ints, numba compiles again
_FREQUENCIES = {REASSIGN: 6, TRADE: 6, MOVE: 4, SWAP_PLACES: 3, SWAP_AND_TRADE: 3}
_FREQUENCIES_IN_A_LINE = {MOVE: 2, SWAP_PLACES: 1}


class Sequence(NamedTuple):
    """Row `place` of `free`, `last_job` and `sums` is the state before that place. The last is scratch."""

    order: Ids  # [place]
    machine: Ids  # [job, stage]; NOBODY where the job skips the stage, or has begun it before now
    ready: Ints  # [job]: its release, or the end of what it has begun
    start: Ints  # [stage, job]
    free: Ints  # [place, machine]
    last_job: Ids  # [place, machine]
    sums: Ints  # [place, COST | LATENESS | OVERRUN | LATE_WEIGHT | MAKESPAN]
    best_order: Ids
    best_machine: Ids
    old_machine: Ids  # [2, stage]: of the two jobs in the move on trial
    kinds: Ints  # each kind of move, as often as it is to be drawn


def new_sequence(shop: ScaledShop, open_jobs: int) -> Sequence:
    order, machine = np.zeros(open_jobs, np.uint16), np.zeros((shop.jobs, shop.stages), np.uint16)
    frequencies = _FREQUENCIES if shop.machines > shop.stages else _FREQUENCIES_IN_A_LINE
    rows, kinds = open_jobs + 2, np.repeat(list(frequencies), list(frequencies.values())).astype(np.int64)
    return Sequence(
        order=order,
        machine=machine,
        ready=np.zeros(shop.jobs, np.int64),
        start=np.zeros((shop.stages, shop.jobs), np.int64),
        free=np.zeros((rows, shop.machines), np.int64),
        last_job=np.zeros((rows, shop.machines), np.uint16),
        sums=np.zeros((rows, 5), np.int64),
        best_order=order.copy(),
        best_machine=machine.copy(),
        old_machine=np.zeros((2, shop.stages), np.uint16),
        kinds=kinds,
    )


@kernel
def anneal_order(shop: ShopArrays, sequence: Sequence, rng: Rng, goal: Goal, effort: int, stop: Ints) -> int:
    """Anneal until so many jobs have been placed, and leave the best. Returns the moves timed."""
    order, machine_of, jobs = sequence.order, sequence.machine, len(sequence.order)
    spent, timed, next_cooling, temperature = 0, 0, 0, goal.hot
    _place_from(shop, sequence, goal, _FIRST, _STORE, np.inf)
    score, best = _score(shop, sequence, goal), np.inf
    while True:
        if score < best:
            best = score
            copy_row(order, sequence.best_order)
            copy_grid(machine_of, sequence.best_machine)
        if spent >= effort or stop[0] or best == 0:
            break
        if spent >= next_cooling:
            next_cooling, temperature = spent + 256, goal.hot * (goal.cold / goal.hot) ** (spent / effort)
        spent += 1
        kind, place = sequence.kinds[below(rng, len(sequence.kinds))], below(rng, jobs)
        other = (
            place
            if kind == REASSIGN
            else nearby(rng, place, 2 << below(rng, 5))
            if below(rng, 16)
            else below(rng, jobs)
        )
        if not 0 <= other < jobs or (other == place) != (kind == REASSIGN):
            continue
        job, other_job = order[place], order[other]
        copy_row(machine_of[job], sequence.old_machine[0])
        copy_row(machine_of[other_job], sequence.old_machine[1])
        change = _change_machines(shop, sequence, rng, kind, job, other_job, 2 * temperature)
        limit = score + threshold(rng, temperature)
        if (
            sequence.sums[jobs, COST]
            + base_cost(shop, sequence.sums[jobs, MAKESPAN])
            + change
            - 2 * goal.margin
            <= limit
        ):
            operator = INSERT if kind == MOVE else SWAP
            reorder(order, operator, place, other if kind >= MOVE else place)
            low = min(place, other)
            accepted, reached = _place_from(shop, sequence, goal, low, max(place, other), limit)
            spent, timed = spent + reached - low, timed + 1
            if accepted:
                spent += _place_from(shop, sequence, goal, low, _STORE, limit)[1] - low
                score = _score(shop, sequence, goal)
                continue
            reorder(order, operator, other if kind >= MOVE else place, place)
        copy_row(sequence.old_machine[1], machine_of[other_job])
        copy_row(sequence.old_machine[0], machine_of[job])
    copy_row(sequence.best_order, order)
    copy_grid(sequence.best_machine, machine_of)
    _place_from(shop, sequence, goal, _FIRST, _STORE, np.inf)
    return timed


@inlined
def _score(shop: ShopArrays, sequence: Sequence, goal: Goal) -> float:
    sums = sequence.sums[len(sequence.order)]
    score: float = sums[COST] + base_cost(shop, sums[MAKESPAN]) + penalty(goal, sums[LATENESS], sums[OVERRUN])
    return score


@inlined
def _change_machines(
    shop: ShopArrays, sequence: Sequence, rng: Rng, kind: int, job: int, other_job: int, most: float
) -> int:
    """The move's part in machines. Returns the change in processing energy; NEVER if it cannot be made."""
    machine_of, energy, stages = sequence.machine, shop.work_energy, sequence.machine.shape[1]
    if MOVE <= kind <= SWAP_PLACES:
        return 0
    total, chosen = NEVER, below(rng, stages)
    for stage in range(
        0 if kind == SWAP_AND_TRADE else chosen, stages if kind == SWAP_AND_TRADE else chosen + 1
    ):
        first, old, new = (
            shop.first_machine[stage],
            machine_of[job, stage],
            np.int64(machine_of[other_job, stage]),
        )
        if kind == REASSIGN:
            new = first + below(rng, shop.first_machine[stage + 1] - first)
        if (
            old == new
            or max(old, new) == NOBODY
            or not shop.duration[job, new]
            or not shop.duration[other_job, old]
        ):
            continue
        change = energy[job, new] - energy[job, old]
        change += 0 if kind == REASSIGN else energy[other_job, old] - energy[other_job, new]
        if kind != SWAP_AND_TRADE or change <= most:
            machine_of[other_job, stage], machine_of[job, stage] = old, new
            total = change if total == NEVER else total + change
    return total


@inner
def _place_from(
    shop: Any, sequence: Sequence, goal: Goal, low: int, high: int, limit: float
) -> tuple[bool, int]:
    """Place the jobs from `low` on. Says whether the score keeps within `limit`, and how far it went.

    On trial, `high` is the last changed place. To store the states, it is _STORE.
    """
    jobs, sums, stores = len(sequence.order), sequence.sums, high == _STORE
    free, last_job = sequence.free[jobs + 1], sequence.last_job[jobs + 1]
    copy_row(sequence.free[low], free)
    copy_row(sequence.last_job[low], last_job)
    cost, lateness, overrun, weight = (
        sums[low, COST],
        sums[low, LATENESS],
        sums[low, OVERRUN],
        sums[low, LATE_WEIGHT],
    )
    makespan = sums[low, MAKESPAN]
    for place in range(low, jobs):
        job = sequence.order[place]
        end = sequence.ready[job]
        for stage in range(sequence.machine.shape[1]):
            machine = sequence.machine[job, stage]
            if machine != NOBODY:
                setup, duration = (
                    setup_between(shop, machine, last_job[machine], job),
                    shop.duration[job, machine],
                )
                begin, ready = held_back(
                    shop.commitments, stage, job, free[machine], arrival(shop, stage, job, end)
                )
                start, end = earliest_span(shop.calendars, machine, begin, ready, setup, duration)
                free[machine], last_job[machine] = end, job
                cost += shop.work_energy[job, machine] + setup * shop.setup_power[machine]
                overrun += missed_pin(shop.commitments, stage, job, start)
                if stores:
                    sequence.start[stage, job] = start
        late, makespan = tardiness(shop.commitments, job, end), max(makespan, end)
        lateness, overrun = lateness + late, overrun + missed_deadline(shop.commitments, job, end)
        if stores:
            weight += shop.commitments.weight[job] * (late > 0)
            row = sums[place + 1]
            row[COST], row[LATENESS], row[OVERRUN], row[LATE_WEIGHT] = cost, lateness, overrun, weight
            row[MAKESPAN] = makespan
            copy_row(free, sequence.free[place + 1])
            copy_row(last_job, sequence.last_job[place + 1])
        elif place >= high and (place - high) & 1 == 0:
            least, most = NEVER, -NEVER
            for machine in range(len(free)):
                delay = free[machine] - sequence.free[place + 1, machine]
                least, most = min(least, delay), max(most, delay)
            done, total = sums[place + 1], sums[jobs]
            late = lateness + max(
                0, total[LATENESS] - done[LATENESS] + least * (total[LATE_WEIGHT] - done[LATE_WEIGHT])
            )
            over = overrun + (total[OVERRUN] - done[OVERRUN]) * (least >= 0)
            estimate = (
                cost
                + total[COST]
                - done[COST]
                + base_cost(shop, total[MAKESPAN] + least)
                + penalty(goal, late, over)
            )
            if estimate - goal.margin * (place < high + 4) > limit:
                return False, place + 1
            if least == 0 == most and place >= high + 4:
                return True, place + 1
    return cost + base_cost(shop, makespan) + penalty(goal, lateness, overrun) <= limit, jobs
