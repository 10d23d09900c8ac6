"""What the search on tables knows of a shop, and the plan that it works on.

Each job has a step in each stage. Where it has no work to do, the step is on a machine that does not exist.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY, SKIPPED, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, ENERGY, EXTRA_SETUP, PAUSES, POWER
from hfsp.solvers.compiled.timing.placement import DONE
from hfsp.solvers.memetic.tabled.ticks import Ticks, ticks_of
from hfsp.solvers.starts.whole_jobs import Begun

Records = NDArray[np.void]
FAR = 2**30  # after every time in the tables


def _record(**names_by_type: str) -> np.dtype[np.void]:
    fields = [(name, kind) for kind, names in names_by_type.items() for name in names.split()]
    return np.dtype(fields, align=True)


# `start` and `latest` are open ticks, and `wish` is the time before which the step is not to start.
# A step carries a copy of what it needs of its machine, which saves the timing a look-up.
_STEP = _record(
    uint32="calendar last_tick row way_in wish duration own_setup start setup trial_start trial_setup",
    int32="latest",
    float32="power setup_power energy",
    uint16="choice machine next_machine family pauses",
)
_WORK = _record(uint32="duration own_setup", float32="power energy")
_JOB = _record(float64="trial_cost weight", uint32="trial_end due deadline family")
_MACHINE = _record(uint32="calendar last_tick first_row pauses latest", float32="setup_power")
_STATE = _record(uint32="free row")  # the row of its last family in `changeover`
_REST = _record(float64="cost lateness late_weight", int64="makespan")


class State(NamedTuple):
    ticks: Ticks
    works: Records  # [job, machine, mode]
    changeover: NDArray[np.uint32]  # [row + family]
    first_machine: Ints  # [stage]
    machines: Records
    jobs: Records
    steps: Records  # [job, stage]
    order: NDArray[np.uint16]  # [place]
    trial_order: NDArray[np.uint16]
    rest: Records  # [place]: the sums over the jobs from there on
    fresh: Records  # [machine]: its state before the first job
    settled: Records  # and before the cursor
    trial: Records
    saved: Records  # [2, stage]: the steps of the two jobs in the move on trial
    kinds: Ints  # each kind of move, as often as it is to be drawn
    families: int
    base_power: float
    by_makespan: bool
    overruns: Ints  # [1]: whether a deadline was missed as the sweep began


def new_state(shop: ScaledShop, begun: Begun, until: int, kinds: Ints) -> State:
    """For the work that has not begun, if it ends by a time."""
    arrays, is_open = shop.arrays, (shop.visits & (begun.choice == SKIPPED)).T
    assert arrays.commitments and arrays.calendars
    ticks, calendar = ticks_of(shop, until)
    families = arrays.changeover.shape[1]

    machines = np.zeros(shop.machines + 2, _MACHINE)  # of the last two, one is only read and one only written
    real = machines[: shop.machines]
    real["calendar"], real["setup_power"] = calendar, arrays.setup_power
    real["pauses"], machines["pauses"][shop.machines :] = arrays.calendars.of_machine[:, PAUSES], 1
    machines["first_row"] = np.minimum(np.arange(len(machines)), shop.machines) * families**2
    machines["last_tick"] = ticks.next_open[machines["calendar"] + ticks.length]
    changeover = np.append(_up(ticks, arrays.changeover), np.zeros(families**2)).astype(np.uint32)

    fresh = np.zeros(len(machines), _STATE)
    free = _up(ticks, np.maximum(begun.free, arrays.commitments.now))
    used = begun.last_job != NOBODY
    family = np.where(used, arrays.family[begun.last_job * used], arrays.initial_family)
    fresh["free"][: shop.machines] = ticks.next_open[calendar + free]
    fresh["row"] = machines["first_row"] + np.append(family, [0, 0]) * families

    jobs, steps = np.zeros(shop.jobs, _JOB), np.zeros(is_open.shape, _STEP)
    jobs["deadline"], jobs["family"] = down(ticks, arrays.commitments.deadline), arrays.family
    way_in = arrays.transport.T * is_open
    way_in[:, 0] += begun.so_far[:, DONE]
    steps["way_in"], steps["family"] = _up(ticks, way_in), arrays.family[:, None]
    order = np.zeros(is_open.any(axis=1).sum(), np.uint16)
    return State(
        ticks=ticks,
        works=_works(shop, ticks, is_open),
        changeover=changeover,
        first_machine=arrays.first_machine,
        machines=machines,
        jobs=jobs,
        steps=steps,
        order=order,
        trial_order=order.copy(),
        rest=np.zeros(len(order) + 1, _REST),
        fresh=fresh,
        settled=fresh.copy(),
        trial=fresh.copy(),
        saved=np.zeros((2, shop.stages), _STEP),
        kinds=kinds,
        families=families,
        base_power=float(arrays.base_power),
        by_makespan=shop.by_makespan,
        overruns=np.zeros(1, np.int64),
    )


def _works(shop: ScaledShop, ticks: Ticks, is_open: NDArray[np.bool_]) -> Records:
    arrays = shop.arrays
    assert arrays.works is not None
    works = np.zeros((shop.jobs, shop.machines + 1, arrays.works.shape[2]), _WORK)
    real, stage = works[:, :-1], np.repeat(np.arange(shop.stages), np.diff(arrays.first_machine))
    real["duration"] = _up(ticks, arrays.works[..., DURATION]) * is_open[:, stage, None]
    real["own_setup"] = _up(ticks, arrays.works[..., EXTRA_SETUP] + arrays.own_setup[..., None])
    real["energy"] = arrays.works[..., ENERGY]
    mean_power = real["energy"] / np.maximum(1, real["duration"] * ticks.grain)
    real["power"] = arrays.works[..., POWER] if shop.is_priced else mean_power
    return works


def down(ticks: Ticks, times: Ints) -> Any:
    return np.minimum(times // ticks.grain, FAR)


def _up(ticks: Ticks, times: Ints) -> Any:
    return np.minimum(-(-times // ticks.grain), ticks.length)
