"""Sixteen annealing runs in step, each under its own makespan cap. This finds most of the front."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfsp.shop.scaling import NOBODY, ShopArrays
from hfsp.solvers.compiled.annealing import nearby, threshold
from hfsp.solvers.compiled.archive import second_to_beat
from hfsp.solvers.compiled.jit import inlined, kernel
from hfsp.solvers.compiled.reference import by_reference
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.vectors import LANES
from hfsp.solvers.memetic.plain.goal import Goal, can_trade, other_machine, trade_cost
from hfsp.solvers.memetic.plain.lane_timing import (
    CAP,
    LEAST_MAKESPAN,
    MACHINE_ENERGY,
    MAKESPAN,
    Lanes,
    put_all,
    put_job,
    put_operation,
    time_lanes,
)
from hfsp.solvers.memetic.plain.waiting import Workspace, adopt, processing_energy, time_and_offer
from hfsp.solvers.nsga2.mutation import INSERT, REVERSE, reorder
from hfsp.solvers.nsga2.mutation import SWAP as SWAP_PLACES

STAY, REASSIGN, TRADE, MOVE, SWAP, SWAP_AND_TRADE, MOVE_BLOCK = range(7)
_KINDS = np.repeat(np.array([REASSIGN, TRADE, MOVE, SWAP, SWAP_AND_TRADE, MOVE_BLOCK]), [6, 10, 2, 2, 4, 1])
_REACH = 4
_LONGEST_BLOCKS = 20
_TRIES = 30
_MASK_BITS = 62

# Each lane's goal, its present score and its move on trial.
Runs = NDArray[np.void]
_RUN = np.dtype(
    [(name, np.float64) for name in ("price", "temperature", "cooling", "idle_margin", "score", "limit")]
    + [
        (name, np.int64)
        for name in ("cap", "processing", "kind", "place", "other", "stage", "choice", "change")
    ]
)


def new_runs(goals: list[Goal], steps: int) -> Runs:
    runs = np.zeros(LANES, _RUN)
    for lane, goal in enumerate(goals):
        cooling = (goal.cold / goal.hot) ** (1 / steps)
        runs[["cap", "price", "temperature", "cooling", "idle_margin"]][lane] = (
            goal.cap,
            goal.price,
            goal.hot,
            cooling,
            goal.idle_margin,
        )
    return runs


@kernel
def anneal_lanes(workspace: Workspace, lanes: Lanes, runs: Runs, steps: int) -> None:
    """Anneal the lanes' orders and machines in place, offering every schedule that may join the front."""
    workspace, lanes = by_reference(workspace), by_reference(lanes)
    shop = workspace.shop
    put_all(shop, lanes)
    for lane in range(LANES):
        run = runs[lane]
        adopt(workspace.table, lanes.order[lane], lanes.machine[lane])
        lanes.figures[CAP, lane], run.processing = run.cap, processing_energy(shop, workspace.table)
        run.kind, run.change, run.limit = STAY, 0, np.inf
    for _ in range(steps):
        if workspace.stop[0]:
            break
        time_lanes(shop, lanes)
        workspace.evaluations[0] += LANES
        for lane in range(LANES):
            run = runs[lane]
            _judge(workspace, lanes, lane, run)
            run.temperature *= run.cooling
            _propose(shop, lanes, lane, run, workspace.rng)
            _toggle(shop, lanes, lane, run)
    for lane in range(LANES):
        _toggle(shop, lanes, lane, runs[lane])


@inlined
def _judge(workspace: Workspace, lanes: Lanes, lane: int, run: Any) -> None:
    """Keep or take back the move on trial."""
    shop, figures = workspace.shop, lanes.figures
    makespan = int(figures[MAKESPAN, lane])
    energy = run.processing + run.change + int(figures[MACHINE_ENERGY, lane])
    if energy + makespan * shop.base_power < second_to_beat(workspace.archive, makespan):
        adopt(workspace.table, lanes.order[lane], lanes.machine[lane])
        time_and_offer(workspace, run.cap)
    score = energy + run.price * max(0.0, figures[LEAST_MAKESPAN, lane] - run.cap)
    if score <= run.limit:
        run.score, run.processing = score, run.processing + run.change
    else:
        _toggle(shop, lanes, lane, run)


@inlined
def _propose(shop: ShopArrays, lanes: Lanes, lane: int, run: Any, rng: Rng) -> None:
    """Draw moves until one is possible and not ruled out by its processing energy alone."""
    jobs, stages, allowed = len(shop.release), shop.stages, threshold(rng, run.temperature)
    run.limit = run.score + allowed
    for _ in range(_TRIES):
        kind, place, stage = _KINDS[below(rng, len(_KINDS))], below(rng, jobs), below(rng, stages)
        job, other, choice, change = lanes.order[lane, place], place, 0, 0
        machine = lanes.machine[lane, job, stage]
        if kind == REASSIGN:
            choice = other_machine(shop, rng, stage, job, machine)
            if choice == NOBODY:
                continue
            change = shop.work_energy[job, choice] - shop.work_energy[job, machine]
        else:
            other = nearby(rng, place, _REACH) if kind == MOVE or below(rng, 2) else below(rng, jobs)
            if not 0 <= other < jobs or other == place:
                continue
            other_job = lanes.order[lane, other]
            if kind == TRADE:
                if not can_trade(shop, job, machine, other_job, lanes.machine[lane, other_job, stage]):
                    continue
                change = trade_cost(shop, job, machine, other_job, lanes.machine[lane, other_job, stage])
            elif kind == SWAP_AND_TRADE:
                choice, change = _cheap_trades(shop, lanes, lane, job, other_job, run.temperature)
            elif kind == MOVE_BLOCK:
                if abs(other - place) > _LONGEST_BLOCKS:
                    continue
                choice = 1 + below(rng, abs(other - place))
        if change <= allowed + run.idle_margin:
            run.kind, run.place, run.other, run.stage, run.choice, run.change = (
                kind,
                place,
                other,
                stage,
                choice,
                change,
            )
            return
    run.kind, run.change = STAY, 0


@inlined
def _cheap_trades(
    shop: ShopArrays, lanes: Lanes, lane: int, job: int, other_job: int, most: float
) -> tuple[int, int]:
    """The stages, as bits, in which two jobs can trade machines for at most `most`; and the total cost."""
    stages = change = 0
    for stage in range(min(shop.stages, _MASK_BITS)):
        machine, other = lanes.machine[lane, job, stage], lanes.machine[lane, other_job, stage]
        if can_trade(shop, job, machine, other_job, other):
            cost = trade_cost(shop, job, machine, other_job, other)
            stages, change = stages | (cost <= most) << stage, change + cost * (cost <= most)
    return stages, change


@inlined
def _toggle(shop: ShopArrays, lanes: Lanes, lane: int, run: Any) -> None:
    """Make the lane's move, and leave in `run` the move that takes it back."""
    kind, place, other, stage = run.kind, run.place, run.other, run.stage
    machine, order = lanes.machine[lane], lanes.order[lane]
    job, other_job = order[place], order[other]
    if kind == REASSIGN:
        machine[job, stage], run.choice = run.choice, machine[job, stage]
        put_operation(shop, lanes, lane, place, stage)
    elif kind == TRADE:
        machine[job, stage], machine[other_job, stage] = machine[other_job, stage], machine[job, stage]
        put_operation(shop, lanes, lane, place, stage)
        put_operation(shop, lanes, lane, other, stage)
    elif kind == MOVE_BLOCK:  # the first `choice` jobs of the stretch go to its end
        low, high = min(place, other), max(place, other)
        for first, last in ((low, low + run.choice - 1), (low + run.choice, high), (low, high)):
            reorder(order, REVERSE, first, last)
        for position in range(low, high + 1):
            put_job(shop, lanes, lane, position)
        run.choice = high + 1 - low - run.choice
    elif kind != STAY:
        for traded in range(min(shop.stages, _MASK_BITS) if run.choice else 0):
            if run.choice >> traded & 1:
                machine[job, traded], machine[other_job, traded] = (
                    machine[other_job, traded],
                    machine[job, traded],
                )
        reorder(order, INSERT if kind == MOVE else SWAP_PLACES, place, other)
        for position in range(
            min(place, other), max(place, other) + 1, 1 if kind == MOVE else abs(place - other)
        ):
            put_job(shop, lanes, lane, position)
        run.place, run.other = other, place
