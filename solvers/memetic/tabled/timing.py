"""The timing rule on tables. Its figures only guide the search: the board times a plan again, exactly."""

from typing import Any

import numpy as np

from hfsp.shop.scaling.arrays import MACHINE_MASK, MODE_BITS
from hfsp.solvers.compiled.jit import inlined, inner
from hfsp.solvers.memetic.tabled.state import FAR, Records

index: Any = np.uint32  # numba would test a signed index for being negative
wide: Any = np.int64
single: Any = np.float32


@inner
def choose(state: Any, job: int, stage: int, choice: int) -> None:
    """Give a step its machine and mode."""
    step, number = state.steps[index(job), index(stage)], index(choice & MACHINE_MASK)
    work, machine = state.works[index(job), number, index(choice >> MODE_BITS)], state.machines[number]
    step.choice, step.machine, step.next_machine = choice, number, number + (work.duration == 0)
    step.duration, step.own_setup, step.power, step.energy = (
        work.duration,
        work.own_setup,
        work.power,
        work.energy,
    )
    step.calendar, step.last_tick, step.pauses = machine.calendar, machine.last_tick, machine.pauses
    step.setup_power, step.row = machine.setup_power, machine.first_row + step.family * state.families


@inlined
def time_job(state: Any, machines: Records, job: int) -> tuple[int, float]:
    """Start each step as early as it can and wishes. Returns the end, and the cost of work and setups."""
    ticks, steps, changeover = state.ticks, state.steps[index(job)], state.changeover
    passed, next_open, length, always_open = ticks.passed, ticks.next_open, ticks.length, ticks.always_open
    end, cost = 0, single(0)
    for step in steps:
        before = machines[step.machine]
        setup = wide(changeover[index(before.row + step.family)]) + wide(step.own_setup)
        ready, free = max(end + step.way_in, step.wish), before.free + setup
        if always_open:
            start = max(ready, free)
            end = free = start + step.duration
            if end >= length:
                return length, cost
            area = passed[index(end)].area - passed[index(start)].area
        else:
            start = max(next_open[index(step.calendar + min(ready, length))], free)
            free = start + step.duration
            if free >= step.last_tick:
                return length, cost
            if step.pauses:
                end, area = (
                    wide(passed[index(free)].time),
                    passed[index(free)].area - passed[index(start)].area,
                )
            else:
                while step.duration > ticks.ahead[index(start)].room:
                    start = wide(ticks.ahead[index(start)].next_stretch)
                begins = wide(ticks.ahead[index(start)].time)
                end = min(begins + step.duration, length)
                free = wide(next_open[index(step.calendar + end)])
                area = passed[index(end)].area - passed[index(begins)].area
        cost += step.power * area + step.setup_power * (
            passed[index(start)].area - passed[index(start - setup)].area
        )
        after = machines[step.next_machine]
        after.free, after.row, step.trial_start, step.trial_setup = free, step.row, start, setup
    return end, cost


@inner
def note_latest_starts(state: Any, low: int, high: int) -> None:
    """How late the steps at some places may start, if no job is to be late. Only a guide: never too early."""
    ticks, machines, stages = state.ticks, state.machines, state.steps.shape[1]
    for machine in machines:
        machine.latest = FAR
    for place in range(min(len(state.order), high + 2 * len(machines) // stages) - 1, low - 1, -1):
        job = state.order[index(place)]
        end_by = min(state.jobs[job].due, ticks.length)
        for stage in range(stages - 1, -1, -1):
            step = state.steps[job, index(stage)]
            if place < high:
                free_by = wide(ticks.next_open[index(step.calendar + end_by)])
                step.latest = min(free_by, machines[step.machine].latest) - (
                    step.duration if step.pauses else 1
                )
                end_by = max(0, time_of(state, step, step.latest) - step.way_in)
            machines[step.next_machine].latest = max(0, step.latest - step.setup)


@inlined
def time_of(state: Any, step: Any, tick: int) -> int:
    """When an open tick of the step's machine begins."""
    time: int = wide(state.ticks.ahead[index(max(tick, state.ticks.next_open[step.calendar]))].time)
    return time
