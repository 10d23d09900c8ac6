"""Schedules that are built a whole job at a time, on top of the work that began before now."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hfsp.shop.scaling import NOBODY, SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import DURATION, MACHINE_MASK, MODE_BITS, NOT_PINNED
from hfsp.shop.scaling.scaled_shop import viewed
from hfsp.solvers.compiled import timing
from hfsp.solvers.compiled.timing.placement import DONE, LAST_MACHINE, START
from hfsp.solvers.run.solutions import ends_of, solution_of


class Begun(NamedTuple):
    """The work that began before now, and the state in which it leaves jobs and machines."""

    choice: Ints  # [stage, job]; SKIPPED for all other work
    start: Ints  # [stage, job]
    so_far: Ints  # [job, DONE | LAST_MACHINE]
    free: Ints  # [machine]
    last_job: Ints  # [machine]
    profile: timing.Profile


def begun_in(shop: ScaledShop) -> Begun:
    arrays = shop.arrays
    assert arrays.commitments and arrays.flow and arrays.works is not None
    start = arrays.commitments.pinned_start.copy()
    past = ~shop.visits | (start != NOT_PINNED) & (start < arrays.commitments.now)
    begun = shop.visits & np.logical_and.accumulate(past)
    choice = np.full_like(start, SKIPPED)
    for stage, job in np.argwhere(begun).tolist():
        machines = shop.machines_of(stage)
        machine, mode = np.argwhere(arrays.works[job, machines, :, DURATION])[0]
        choice[stage, job] = machines[machine] + (mode << MODE_BITS)
    so_far = np.column_stack([arrays.release, np.full(shop.jobs, NOBODY)])
    free, last_job = arrays.available_from.copy(), np.full(shop.machines, NOBODY)
    profile, end = timing.new_profile(arrays), ends_of(shop, choice, start)
    for stage, job in sorted(np.argwhere(begun).tolist(), key=lambda place: start[tuple(place)]):
        machine, held = choice[stage, job] & MACHINE_MASK, so_far[job, LAST_MACHINE]
        if held != NOBODY and arrays.flow.blocks[held] and last_job[held] == job:
            free[held] = timing.departure(arrays, stage, job, start[stage, job])
        # A job that blocks its machine frees it only when its next operation is placed.
        blocks = arrays.flow.blocks[machine] and shop.visits[stage + 1 :, job].any()
        free[machine], last_job[machine] = max(end[stage, job], shop.horizon * blocks), job
        so_far[job, DONE], so_far[job, LAST_MACHINE] = end[stage, job], machine
        if arrays.flow.has_resources:
            timing.occupy(arrays, profile, job, choice[stage, job], start[stage, job], end[stage, job], 1)
    return Begun(choice, start, so_far, free, last_job, profile)


def job_by_job(shop: ScaledShop, choice: Ints, order: Ints) -> Solution:
    """The jobs in this order, with these [stage, job] choices. Those under way go first, foremost first."""
    begun, spans = begun_in(shop), np.zeros((shop.stages, 4), np.int64)
    is_open = shop.visits & (begun.choice == SKIPPED)
    choices, start, state = np.where(is_open, choice, NOBODY).T.copy(), begun.start, viewed(begun)
    next_stage = np.where((begun.choice != SKIPPED).any(axis=0), is_open.argmax(axis=0), -1)
    for job in order[(-next_stage[order]).argsort(kind="stable")].tolist():
        timing.place_job(
            shop.views,
            state.profile,
            job,
            choices.data,
            state.so_far,
            state.free,
            state.last_job,
            viewed(spans),
        )
        start[is_open[:, job], job] = spans[is_open[:, job], START]
    solution = solution_of(shop, np.where(is_open, choice, begun.choice), start)
    return replace(solution, overrun=solution.overrun + missed_by_begun(shop, begun))


def missed_by_begun(shop: ScaledShop, begun: Begun) -> int:
    """Work that has begun stays where it is pinned, even if it could not have started then."""
    arrays, missed = shop.views, 0
    done, free = shop.arrays.release.tolist(), shop.arrays.available_from.tolist()
    last_job = [NOBODY] * shop.machines
    places = np.argwhere(begun.choice != SKIPPED).tolist()
    for stage, job in sorted(places, key=lambda place: (place[0], begun.start[tuple(place)])):
        choice, pinned = int(begun.choice[stage, job]), int(begun.start[stage, job])
        machine, setup, duration = timing.work_of(arrays, job, choice, last_job[choice & MACHINE_MASK])
        ready = max(pinned, timing.arrival(arrays, stage, job, done[job]))
        start, end = timing.earliest_span(arrays.calendars, machine, free[machine], ready, setup, duration)
        missed += start - pinned
        done[job], free[machine], last_job[machine] = end, end, job
    return missed
