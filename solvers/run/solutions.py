"""Between a solver's arrays and a user's schedule."""

import numpy as np

from hfsp.shop.scaling import NEVER, NOBODY, SKIPPED, Ints, ScaledShop, Solution
from hfsp.shop.schedule import Operation, Schedule
from hfsp.solvers.compiled import timing


def ends_of(shop: ScaledShop, machine: Ints, start: Ints) -> Ints:
    """[stage, job]: when each operation ends; 0 where the job skips the stage."""
    stage, job = np.nonzero(machine != SKIPPED)
    on, begin, end = machine[stage, job], start[stage, job], np.zeros_like(start)
    duration, calendars = shop.arrays.duration[job, on], shop.views.calendars
    if calendars is None:
        end[stage, job] = begin + duration
    else:
        works = zip(on.tolist(), begin.tolist(), duration.tolist(), strict=True)
        end[stage, job] = [timing.end_of(calendars, *work) for work in works]
    return end


def solution_of(shop: ScaledShop, machine: Ints, start: Ints) -> Solution:
    """A copy of [stage, job] machines and starts, with their figures.

    They may miss deadlines, pins and the horizon, but must keep every other rule.
    """
    arrays, end = shop.views, ends_of(shop, machine, start)
    stage, job = np.nonzero(machine != SKIPPED)
    order = np.lexsort((start[stage, job], machine[stage, job]))
    stage, job = stage[order], job[order]
    makespan, on = int(end.max()), machine[stage, job]
    second = timing.base_cost(arrays, makespan) + int(shop.arrays.work_energy[job, on].sum())
    last_machine, last_job, last_end = NOBODY, NOBODY, timing.UNUSED
    for m, j, begins, ends in zip(
        *(a.tolist() for a in (on, job, start[stage, job], end[stage, job])), strict=True
    ):
        if m != last_machine:
            last_machine, last_job, last_end = m, NOBODY, timing.UNUSED
        setup = timing.setup_between(arrays, m, last_job, j)
        second += timing.overhead(arrays, arrays.calendars, m, last_end, setup, begins, ends)
        last_job, last_end = j, ends
    first, overrun = makespan, max(0, makespan - shop.horizon)
    if commitments := arrays.commitments:
        job_ends = list(enumerate(end.max(axis=0).tolist()))
        overrun = sum(timing.missed_deadline(commitments, *ended) for ended in job_ends)
        starts = zip(stage.tolist(), job.tolist(), start[stage, job].tolist(), strict=True)
        overrun += (
            sum(timing.missed_pin(commitments, *begun) for begun in starts) if shop.instance.pinned else 0
        )
        if commitments.by_tardiness:
            first = sum(timing.tardiness(commitments, *ended) for ended in job_ends)
    copies = np.array(machine, np.int64, order="C"), np.array(start, np.int64, order="C")
    return Solution(first, second, *copies, overrun)


def schedule_of(shop: ScaledShop, solution: Solution) -> tuple[Operation, ...]:
    """The operations of a solution, job by job."""
    job, stage = np.nonzero(solution.machine.T != SKIPPED)
    end = ends_of(shop, solution.machine, solution.start)
    columns = [job.tolist(), *(grid[stage, job].tolist() for grid in (solution.machine, solution.start, end))]
    if shop.ticks_per_unit > 1:
        columns[2:] = (list(map(shop.to_time, column)) for column in columns[2:])
    jobs, machines = shop.instance.jobs, shop.instance.machines
    return tuple(Operation(jobs[j].name, machines[m].name, s, e) for j, m, s, e in zip(*columns, strict=True))


def grids_of(shop: ScaledShop, schedule: Schedule) -> tuple[Ints, Ints]:
    """[stage, job] machines and starts, rounded down to the grid; SKIPPED where the schedule has none."""
    job_at = {job.name: n for n, job in enumerate(shop.instance.jobs)}
    machine_at = {machine.name: n for n, machine in enumerate(shop.instance.machines)}
    machine, start = np.full((2, shop.stages, shop.jobs), SKIPPED, np.int64)
    for operation in schedule:
        place = shop.instance.stage_of[operation.machine], job_at[operation.job]
        machine[place], start[place] = (
            machine_at[operation.machine],
            min(max(0, shop.to_ticks(operation.start)), NEVER),
        )
    return machine, start
