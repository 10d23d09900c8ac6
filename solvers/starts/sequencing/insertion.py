"""A short job order for fixed machines, by insertion: first as in NEH, then as in iterated greedy.

All stages keep the one order, and changeovers and calendars are left out. Then the machines' heads and tails
at each place give the makespan of an insertion at once, as in Taillard's speed-up for flow shops.
"""

from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import SKIPPED, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, MACHINE_MASK, MODE_BITS
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.timetable import Ids, copy_row

_TAKEN_OUT = 4  # jobs in a round of iterated greedy, as is usual


class Routes(NamedTuple):
    machine: Ints  # [job, stage], or SKIPPED
    duration: Ints  # [job, stage]
    setup: Ints  # [job, stage]: the job's own
    transport: Ints  # [job, stage]
    release: Ints  # [job]
    head: Ints  # [place, machine]: when it is free after the jobs before the place
    tail: Ints  # [place, machine]: the time that the jobs from the place on need, once it is free
    kept: Ids  # [place]: the order before a round


def routes_of(shop: ScaledShop, choice: Ints) -> Routes:
    arrays, jobs, choice = shop.arrays, np.arange(shop.jobs)[:, None], np.maximum(0, choice.T)
    machine = choice & MACHINE_MASK
    works = arrays.works
    duration = (
        arrays.duration[jobs, machine]
        if works is None
        else works[jobs, machine, choice >> MODE_BITS, DURATION]
    )
    grids = (
        np.where(shop.visits.T, machine, SKIPPED),
        duration,
        arrays.own_setup[jobs, machine],
        arrays.transport.T,
    )
    machine, duration, setup, transport = map(np.ascontiguousarray, grids)
    head, tail = np.zeros((2, shop.jobs + 1, shop.machines), np.int64)
    head[0] = arrays.available_from
    return Routes(
        machine, duration, setup, transport, arrays.release, head, tail, np.zeros(shop.jobs, np.uint16)
    )


@kernel
def insert_jobs(routes: Routes, order: Ids, rounds: int, rng: Rng, stop: Ints) -> int:
    """Build `order` anew from its jobs, and improve it in so many rounds. Returns its makespan."""
    jobs, best = len(order), _insert_from(routes, order, 0, stop)
    left = max(0, jobs - _TAKEN_OUT)
    for _ in range(rounds):
        if stop[0]:
            break
        copy_row(order, routes.kept)
        for count in range(jobs, left, -1):
            for place in range(below(rng, count), count - 1):
                order[place], order[place + 1] = order[place + 1], order[place]
        makespan = _insert_from(routes, order, left, stop)
        if makespan <= best:
            best = makespan
        else:
            copy_row(routes.kept, order)
    return best


@inner
def _insert_from(routes: Routes, order: Ids, placed: int, stop: Ints) -> int:
    """Insert each job from `placed` on among those before it, where the longest path through it is least."""
    makespan = 0
    for count in range(placed, len(order)):
        if stop[0]:
            break
        makespan = _heads_and_tails(routes, order[:count])
        job, best, least = order[count], 0, 0
        for place in range(count + 1):
            path = _path_through(routes, job, place)
            if not place or path < least:
                best, least = place, path
        for place in range(count, best, -1):
            order[place] = order[place - 1]
        order[best], makespan = job, max(makespan, least)
    return makespan


@inlined
def _heads_and_tails(routes: Routes, order: Ids) -> int:
    """Returns the makespan."""
    head, tail, stages, makespan = routes.head, routes.tail, routes.machine.shape[1], 0
    for place in range(len(order)):
        copy_row(head[place], head[place + 1])
        job = order[place]
        end = routes.release[job]
        for stage in range(stages):
            machine = routes.machine[job, stage]
            if machine != SKIPPED:
                end = _end(routes, job, stage, end, head[place, machine])
                head[place + 1, machine] = end
        makespan = max(makespan, end)
    for machine in range(tail.shape[1]):
        tail[len(order), machine] = 0
    for place in range(len(order) - 1, -1, -1):
        copy_row(tail[place + 1], tail[place])
        job, after = order[place], 0
        for stage in range(stages - 1, -1, -1):
            machine = routes.machine[job, stage]
            if machine != SKIPPED:
                after = max(after, tail[place, machine]) + routes.duration[job, stage]
                tail[place, machine] = after + routes.setup[job, stage]
                after += routes.transport[job, stage]
    return makespan


@inlined
def _path_through(routes: Routes, job: int, place: int) -> int:
    end, longest = routes.release[job], 0
    for stage in range(routes.machine.shape[1]):
        machine = routes.machine[job, stage]
        if machine != SKIPPED:
            end = _end(routes, job, stage, end, routes.head[place, machine])
            longest = max(longest, end + routes.tail[place, machine])
    return longest


@inlined
def _end(routes: Routes, job: int, stage: int, done: int, free: int) -> int:
    start: int = max(done + routes.transport[job, stage], free + routes.setup[job, stage])
    end: int = start + routes.duration[job, stage]
    return end
