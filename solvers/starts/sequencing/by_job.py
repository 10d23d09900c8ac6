"""Time a job order a whole job at a time, for shops with pins, speeds or limits on flow."""

from typing import Any, NamedTuple

import numpy as np

from hfsp.shop.scaling import NOBODY, Ints, ScaledShop
from hfsp.shop.scaling.arrays import MACHINE_MASK
from hfsp.solvers.compiled.jit import inner
from hfsp.solvers.compiled.timetable import Ids, Timetable, copy_row
from hfsp.solvers.compiled.timing import (
    UNUSED,
    Profile,
    copy_profile,
    new_profile,
    overhead,
    place_job,
    work_cost,
)
from hfsp.solvers.compiled.timing.placement import DONE, END, SETUP, START


class Placing(NamedTuple):
    """The state in which the work that began before now leaves the shop, and room to place the rest."""

    so_far: Ints  # as for `place_job`
    free: Ints  # [machine]
    last_job: Ids  # [machine]
    begun: Profile
    profile: Profile
    spans: Ints  # as for `place_job`
    setup: Ints  # [stage, job]
    end: Ints  # [stage, job]


def new_placing(shop: ScaledShop, so_far: Ints, free: Ints, last_job: Ints, begun: Profile) -> Placing:
    spans, setup = np.zeros((shop.stages, 4), np.int64), np.zeros(shop.visits.shape, np.int64)
    return Placing(
        so_far, free, last_job.astype(np.uint16), begun, new_profile(shop.arrays), spans, setup, setup.copy()
    )


@inner
def place_by_job(shop: Any, table: Timetable, order: Ids, placing: Placing) -> tuple[int, int]:
    """Place each job as early as it can go. Returns the work's cost, and the overrun of pins and flow.

    `table.machine` holds machines with their modes. Each job's end is left in `table.job_time`.
    """
    free, last_job, spans, choices = table.machine_time, table.machine_job, placing.spans, table.machine.T
    copy_row(placing.free, free)
    copy_row(placing.last_job, last_job)
    copy_profile(placing.begun, placing.profile)
    cost = overrun = 0
    for job in order:
        overrun += place_job(shop, placing.profile, job, choices, placing.so_far, free, last_job, spans)
        table.job_time[job] = placing.so_far[job, DONE]
        for stage in range(shop.stages):
            if choices[job, stage] != NOBODY:
                start, end = spans[stage, START], spans[stage, END]
                table.start[stage, job], table.job_time[job] = start, end
                placing.end[stage, job], placing.setup[stage, job] = end, spans[stage, SETUP]
                cost += work_cost(shop, job, choices[job, stage], start, end)
    return cost, overrun


@inner
def overhead_by_job(shop: Any, table: Timetable, order: Ids, placing: Placing) -> int:
    """What the machines spend on the placed jobs besides their work."""
    last_end, cost = table.machine_time, 0
    for machine in range(len(last_end)):
        last_end[machine] = UNUSED if placing.last_job[machine] == NOBODY else placing.free[machine]
    for job in order:
        for stage in range(shop.stages):
            if table.machine[stage, job] != NOBODY:
                machine, setup = table.machine[stage, job] & MACHINE_MASK, placing.setup[stage, job]
                start, end = table.start[stage, job], placing.end[stage, job]
                cost += overhead(shop, shop.calendars, machine, last_end[machine], setup, start, end)
                last_end[machine] = end
    return cost
