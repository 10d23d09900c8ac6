"""Place a whole job after all work so far. That keeps waiting limits, blocking and resources by itself."""

from typing import Any

from hfsp.shop.scaling.arrays import (
    MACHINE_MASK,
    NOBODY,
    NOT_PINNED,
    Ints,
)
from hfsp.solvers.compiled.timing.calendars import earliest_span, start_to_end_from
from hfsp.solvers.compiled.timing.profile import FITS, Profile, first_clash, occupy
from hfsp.solvers.compiled.timing.starts import (
    arrival,
    departure,
    held_back,
    missed_pin,
    missed_wait,
    work_of,
)

START, END, SETUP, STAGE_BEFORE = range(4)
DONE, LAST_MACHINE = range(2)


def place_job(
    shop: Any, profile: Profile, job: int, choices: Any, so_far: Ints, free: Ints, last_job: Any, spans: Ints
) -> int:
    """Start each operation as early as it can. Returns by how much pins and limits on flow are missed.

    choices: [job, stage]; NOBODY for what is not to be placed.
    so_far: [job, DONE | LAST_MACHINE]: the release and NOBODY, or the end and machine of work that has begun.
    free, last_job: [machine]; they are brought up to date, and so is the profile.
    spans: [stage, START | END | SETUP | STAGE_BEFORE], for the answer.
    """
    stages, flow = shop.stages, shop.flow
    stage, before, reached = 0, -1, 0
    while stage < stages:
        choice = choices[job, stage]
        if choice == NOBODY:
            stage += 1
            continue
        done = so_far[job, DONE] if before < 0 else spans[before, END]
        machine, setup, duration = work_of(shop, job, choice, last_job[choice & MACHINE_MASK])
        ready = max(arrival(shop, stage, job, done), spans[stage, START] if stage < reached else 0)
        begin, ready = held_back(shop.commitments, stage, job, free[machine], ready)
        start = end = 0
        while ready != FITS:
            start, end = earliest_span(shop.calendars, machine, begin, ready, setup, duration)
            ready = first_clash(shop, profile, job, choice, start, end) if flow.has_resources else FITS
        spans[stage, START], spans[stage, END] = start, end
        spans[stage, SETUP], spans[stage, STAGE_BEFORE], reached = setup, before, max(reached, stage + 1)
        late = missed_wait(shop, stage, job, done, start) if flow.has_waits and before >= 0 else 0
        if (
            late and shop.commitments.pinned_start[before, job] == NOT_PINNED
        ):  # the stage before waits instead
            machine, _, duration = work_of(shop, job, choices[job, before], last_job[machine])
            spans[before, START] = start_to_end_from(shop.calendars, machine, done + late, duration)
            stage, before = before, spans[before, STAGE_BEFORE]
        else:
            stage, before = stage + 1, stage
    overrun, done, held = 0, so_far[job, DONE], so_far[job, LAST_MACHINE]
    for stage in range(stages):
        choice = choices[job, stage]
        if choice != NOBODY:
            machine, start, end = choice & MACHINE_MASK, spans[stage, START], spans[stage, END]
            overrun += missed_pin(shop.commitments, stage, job, start)
            if flow.has_waits and held != NOBODY:
                overrun += missed_wait(shop, stage, job, done, start)
                if flow.blocks[held] and last_job[held] == job:
                    free[held] = departure(shop, stage, job, start)
            if flow.has_resources:
                overrun += occupy(shop, profile, job, choice, start, end, 1)
            free[machine], last_job[machine], done, held = end, job, end, machine
    return overrun
