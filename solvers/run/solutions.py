"""Between a solver's arrays and a user's schedule."""

from operator import itemgetter
from typing import Any

import numpy as np

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, NOBODY, SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.scaling.arrays import DURATION, MACHINE_MASK, MODE_BITS
from hfsp.shop.scaling.scaled_shop import viewed
from hfsp.shop.schedule import Operation, Schedule
from hfsp.solvers.compiled import timing


def ends_of(shop: ScaledShop, choice: Ints, start: Ints) -> Ints:
    """[stage, job]: when each operation ends; 0 where the job skips the stage."""
    stage, job = np.nonzero(choice != SKIPPED)
    on, begin, end = choice[stage, job], start[stage, job], np.zeros_like(start)
    if shop.arrays.works is None:
        end[stage, job] = begin + shop.arrays.duration[job, on]
    else:
        machine = on & MACHINE_MASK
        duration = shop.arrays.works[job, machine, on >> MODE_BITS, DURATION]
        works = zip(machine.tolist(), begin.tolist(), duration.tolist(), strict=True)
        end[stage, job] = [timing.end_of(shop.views.calendars, *work) for work in works]
    return end


def solution_of(shop: ScaledShop, choice: Ints, start: Ints) -> Solution:
    """A copy of [stage, job] choices and starts, with their figures.

    They may miss deadlines, pins, the horizon and limits on flow, but must keep every other rule.
    """
    arrays, end = shop.views, ends_of(shop, choice, start)
    stage, job = np.nonzero(choice != SKIPPED)
    order = np.lexsort((start[stage, job], choice[stage, job] & MACHINE_MASK))
    stage, job = stage[order], job[order]
    columns = stage, job, choice[stage, job], start[stage, job], end[stage, job]
    operations = list(zip(*(column.tolist() for column in columns), strict=True))
    first = makespan = int(end.max())
    second, overrun = timing.base_cost(arrays, makespan), max(0, makespan - shop.horizon)
    last_machine, last_job, last_end, begins = NOBODY, NOBODY, timing.UNUSED, []
    for _, j, chosen, starts, ends in operations:
        if (machine := chosen & MACHINE_MASK) != last_machine:
            last_machine, last_job, last_end = machine, NOBODY, timing.UNUSED
        if arrays.works is None:
            setup, work = timing.setup_between(arrays, machine, last_job, j), arrays.work_energy[j, machine]
        else:
            setup = timing.work_of(arrays, j, chosen, last_job)[1]
            work = timing.work_cost(arrays, j, chosen, starts, ends)
            begins.append(timing.setup_begin(arrays.calendars, machine, starts, setup))
        second += work + timing.overhead(arrays, arrays.calendars, machine, last_end, setup, starts, ends)
        last_job, last_end = j, ends
    if commitments := arrays.commitments:
        job_ends = list(enumerate(end.max(axis=0).tolist()))
        overrun = sum(timing.missed_deadline(commitments, *ended) for ended in job_ends)
        overrun += sum(timing.missed_pin(commitments, s, j, starts) for s, j, _, starts, _ in operations)
        overrun += _missed_flow_limits(shop, operations, begins) if shop.has_flow_limits else 0
        if commitments.by_tardiness:
            first = sum(timing.tardiness(commitments, *ended) for ended in job_ends)
    copies = np.array(choice, np.int64, order="C"), np.array(start, np.int64, order="C")
    return Solution(first, second, *copies, overrun)


def _missed_flow_limits(shop: ScaledShop, operations: list[tuple[int, ...]], begins: list[int]) -> int:
    """The operations are stage, job, choice, start and end, machine by machine; `begins` count setups."""
    arrays, profile, overrun = shop.views, viewed(timing.new_profile(shop.arrays)), 0
    assert arrays.flow
    previous: dict[int, int] = {}
    for place, (stage, job, _, start, _) in enumerate(operations):
        if (before := previous.get(job)) is not None:
            held, done = operations[before][2] & MACHINE_MASK, operations[before][4]
            overrun += timing.missed_wait(arrays, stage, job, done, start)
            if arrays.flow.blocks[held] and operations[before + 1][2] & MACHINE_MASK == held:
                overrun += max(0, timing.departure(arrays, stage, job, start) - begins[before + 1])
        previous[job] = place
    for _, job, choice, start, end in (
        sorted(operations, key=itemgetter(3)) if arrays.flow.has_resources else ()
    ):
        overrun += timing.occupy(arrays, profile, job, choice, start, end, 1)
    return overrun


def schedule_of(shop: ScaledShop, solution: Solution) -> tuple[Operation, ...]:
    """The operations of a solution, job by job."""
    job, stage = np.nonzero(solution.choice.T != SKIPPED)
    end = ends_of(shop, solution.choice, solution.start)
    jobs = [shop.instance.jobs[n] for n in job.tolist()]
    machines = [shop.instance.machines[n].name for n in solution.machine[stage, job].tolist()]
    columns: list[Any] = [
        [own.name for own in jobs],
        machines,
        *(grid[stage, job].tolist() for grid in (solution.start, end)),
    ]
    if shop.ticks_per_unit > 1:
        columns[2:] = (list(map(shop.to_time, column)) for column in columns[2:])
    if Rule.MODES in shop.rules:
        modes = zip(jobs, machines, solution.mode[stage, job].tolist(), strict=True)
        columns.append([own.modes(machine)[mode].mode for own, machine, mode in modes])
    return tuple(map(Operation, *columns))


def grids_of(shop: ScaledShop, schedule: Schedule) -> tuple[Ints, Ints]:
    """[stage, job] choices and starts, rounded down to the grid; SKIPPED where the schedule has none.

    An unknown mode counts as the first.
    """
    instance = shop.instance
    job_at = {job.name: n for n, job in enumerate(instance.jobs)}
    machine_at = {machine.name: n for n, machine in enumerate(instance.machines)}
    choice, start = np.full((2, shop.stages, shop.jobs), SKIPPED, np.int64)
    for operation in schedule:
        place = instance.stage_of[operation.machine], job_at[operation.job]
        modes = instance.job_named[operation.job].modes(operation.machine)
        mode = next((n for n, work in enumerate(modes) if work.mode == operation.mode), 0)
        choice[place] = machine_at[operation.machine] + (mode << MODE_BITS)
        start[place] = min(max(0, shop.to_ticks(operation.start)), NEVER)
    return choice, start
