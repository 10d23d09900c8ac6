"""The timing rule for sixteen schedules at once, each with one job order for all its stages.

Figures are 32-bit floats: they guide the search, and a schedule is timed again exactly before it is kept.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY, ScaledShop, ShopArrays
from hfsp.solvers.compiled.jit import inlined, inner, kernel
from hfsp.solvers.compiled.timetable import Ids
from hfsp.solvers.compiled.timing import setup_between
from hfsp.solvers.compiled.vectors import (
    LANES,
    Rows,
    everywhere,
    if_equal,
    if_less,
    larger,
    load,
    new_rows,
    smaller,
    store,
)
from hfsp.solvers.memetic.plain.waiting import NO_JOB

CAP, LEAST_MAKESPAN, MAKESPAN, MACHINE_ENERGY = range(4)
_LONG_AGO = -1e30


class Lanes(NamedTuple):
    """An operation's row is stage × jobs + position."""

    order: Ids  # [lane, position]
    machine: Ids  # [lane, job, stage]
    assigned: Rows  # [operation]: its machine
    duration: Rows  # [operation]
    way_in: Rows  # [operation]: its transport time
    setup_after: Rows  # [operation]; then for each machine, the setup before its first operation
    tail: Rows  # [operation]
    release: Rows  # [position]
    job_time: Rows  # [position]; scratch
    wish: Rows  # [position]; scratch
    next_job: NDArray[np.uint16]  # [machine]; scratch
    figures: Rows  # [CAP | LEAST_MAKESPAN | MAKESPAN | MACHINE_ENERGY]
    has_delays: bool  # releases or ways between stages
    has_own_setups: bool


def new_lanes(shop: ScaledShop) -> Lanes:
    by_operation = {
        name: new_rows(shop.stages * shop.jobs) for name in ("assigned", "duration", "way_in", "tail")
    }
    by_position = {name: new_rows(shop.jobs) for name in ("release", "job_time", "wish")}
    return Lanes(
        order=np.zeros((LANES, shop.jobs), np.uint16),
        machine=np.zeros((LANES, shop.jobs, shop.stages), np.uint16),
        next_job=np.zeros(shop.machines, np.uint16),
        figures=new_rows(4),
        setup_after=new_rows(shop.stages * shop.jobs + shop.machines),
        has_delays=bool(shop.arrays.transport.any() or shop.arrays.release.any()),
        has_own_setups=bool(shop.arrays.own_setup.any()),
        **by_operation,
        **by_position,
    )


@inlined
def put_operation(shop: ShopArrays, lanes: Lanes, lane: int, position: int, stage: int) -> None:
    """Bring one operation's rows up to date with the lane's order and machines."""
    job, row = lanes.order[lane, position], np.uint32(stage * len(shop.release) + position)
    machine = lanes.machine[lane, job, stage]
    lanes.assigned[row, lane] = machine
    lanes.duration[row, lane] = shop.duration[job, machine] if machine != NOBODY else 0


@inlined
def put_job(shop: ShopArrays, lanes: Lanes, lane: int, position: int) -> None:
    for stage in range(shop.stages):
        put_operation(shop, lanes, lane, position, stage)
    if lanes.has_delays:
        job = lanes.order[lane, position]
        lanes.release[position, lane] = shop.release[job]
        for stage in range(shop.stages):
            lanes.way_in[stage * len(shop.release) + position, lane] = shop.transport[stage, job]


@kernel
def put_all(shop: ShopArrays, lanes: Lanes) -> None:
    for lane in range(LANES):
        for position in range(len(shop.release)):
            put_job(shop, lanes, lane, position)


@kernel
def time_lanes(shop: ShopArrays, lanes: Lanes) -> None:
    """From each lane's CAP, work out its other figures."""
    if shop.has_setups:
        _find_setups(shop, lanes)
    _find_tails(shop, lanes)
    store(lanes.figures, MACHINE_ENERGY, everywhere(0))
    for stage in range(shop.stages):
        for machine in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
            _time_machine(shop, lanes, stage * len(shop.release), machine)
    makespan = everywhere(0)
    for position in range(len(shop.release)):
        makespan = larger(makespan, load(lanes.job_time, position))
    store(lanes.figures, MAKESPAN, makespan)


@inner
def _find_setups(shop: ShopArrays, lanes: Lanes) -> None:
    """As `setup_between`, without its tests: this is the lanes' only loop off the vector unit."""
    jobs, next_job, setup_after = len(shop.release), lanes.next_job, lanes.setup_after
    changeover, family, own_setup, has_own = (
        shop.changeover,
        shop.family,
        shop.own_setup,
        lanes.has_own_setups,
    )
    for lane in range(LANES):
        order, machine_of = lanes.order[lane], lanes.machine[lane]
        for machine in range(len(next_job)):
            next_job[machine] = NOBODY
        for position in range(jobs - 1, -1, -1):
            job = order[position]
            own_family = np.uint32(family[job])
            for stage in range(machine_of.shape[1]):
                machine, setup = machine_of[job, stage], 0
                if machine != NOBODY:
                    after, next_job[machine] = next_job[machine], job
                    if after != NOBODY:
                        setup = changeover[machine, own_family, np.uint32(family[after])]
                        setup += own_setup[after, machine] if has_own else 0
                setup_after[np.uint32(stage * jobs + position), lane] = setup
        for machine in range(len(next_job)):
            first_setup = setup_between(shop, machine, NO_JOB, next_job[machine])
            lanes.setup_after[len(lanes.tail) + machine, lane] = first_setup


@inlined
def _find_tails(shop: ShopArrays, lanes: Lanes) -> None:
    """Also the least makespan. Leaves each job's release in `job_time`."""
    jobs, zero = len(shop.release), everywhere(0)
    makespan = zero
    for position in range(jobs):
        store(lanes.job_time, position, zero)
    for stage in range(shop.stages - 1, -1, -1):
        for machine in range(shop.first_machine[stage], shop.first_machine[stage + 1]):
            me, tail = everywhere(machine), zero
            for position in range(jobs - 1, -1, -1):
                row = stage * jobs + position
                assigned, job_tail = load(lanes.assigned, row), load(lanes.job_time, position)
                if shop.has_setups:
                    tail = tail + if_equal(assigned, me, load(lanes.setup_after, row), zero)
                tail = larger(tail, if_equal(assigned, me, job_tail, zero))
                tail = tail + if_equal(assigned, me, load(lanes.duration, row), zero)
                store(lanes.job_time, position, if_equal(assigned, me, tail, job_tail))
            ready = everywhere(shop.available_from[machine]) + load(
                lanes.setup_after, len(lanes.tail) + machine
            )
            makespan = larger(makespan, if_equal(tail, zero, zero, tail + ready))
        for position in range(jobs):
            row, job_tail = stage * jobs + position, load(lanes.job_time, position)
            store(lanes.tail, row, job_tail)
            if lanes.has_delays:
                store(lanes.job_time, position, job_tail + load(lanes.way_in, row))
    for position in range(jobs):
        release = load(lanes.release, position)
        makespan = larger(makespan, release + load(lanes.job_time, position))
        store(lanes.job_time, position, release)
    store(lanes.figures, LEAST_MAKESPAN, makespan)


@inlined
def _time_machine(shop: ShopArrays, lanes: Lanes, first_row: int, machine: int) -> None:
    me, zero, long_ago = everywhere(machine), everywhere(0), everywhere(_LONG_AGO)
    standby, switch = everywhere(shop.standby_power[machine]), everywhere(shop.switch_energy[machine])
    power = shop.standby_power[machine]
    break_even = everywhere(
        max(shop.min_off_time[machine], shop.switch_energy[machine] / power) if power else _LONG_AGO
    )
    cap = larger(load(lanes.figures, CAP), load(lanes.figures, LEAST_MAKESPAN))
    wish = long_ago
    for position in range(len(shop.release) - 1, -1, -1):
        row = first_row + position
        latest, arrival = cap - load(lanes.tail, row), load(lanes.job_time, position)
        length = load(lanes.duration, row)
        if shop.has_setups:
            length = length + load(lanes.setup_after, row)
        if lanes.has_delays:
            arrival = arrival + load(lanes.way_in, row)
        own = if_less(
            wish, latest + length + break_even, larger(smaller(wish - length, latest), arrival), arrival
        )
        wish = if_equal(load(lanes.assigned, row), me, own, wish)
        store(lanes.wish, position, own)
    energy = if_equal(wish, long_ago, zero, everywhere(shop.startup_energy[machine]))
    first_setup = load(lanes.setup_after, len(lanes.tail) + machine)
    energy = energy + first_setup * everywhere(shop.setup_power[machine])
    free = larger(wish, everywhere(shop.available_from[machine]) + first_setup)
    for position in range(len(shop.release)):
        row = first_row + position
        assigned = load(lanes.assigned, row)
        start = larger(free, if_equal(assigned, me, load(lanes.wish, position), zero))
        energy = energy + if_less(
            start - free, break_even, (start - free) * standby, switch if power else zero
        )
        free = start + if_equal(assigned, me, load(lanes.duration, row), zero)
        store(lanes.job_time, position, if_equal(assigned, me, free, load(lanes.job_time, position)))
        if shop.has_setups:
            setup = if_equal(assigned, me, load(lanes.setup_after, row), zero)
            free, energy = free + setup, energy + setup * everywhere(shop.setup_power[machine])
    store(lanes.figures, MACHINE_ENERGY, load(lanes.figures, MACHINE_ENERGY) + energy)
