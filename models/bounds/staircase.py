"""A lower bound for any shop, from the relaxation of each stage under a range of makespan caps."""

import math
import time
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from hfsp.models.bounds.relaxation import Floats, Prices, StageProgram, StageRelaxation
from hfsp.models.windows import Windows, windows_of
from hfsp.shop.front import Corner, non_dominated
from hfsp.shop.scaling import NEVER, SKIPPED, Ints, ScaledShop

_MOST_CORNERS = 200
_CAP_SHARES = (0.0, 0.2, 0.05, 0.6, 0.1, 0.02, 0.35)  # of the way from the least makespan to a loose cap


class Relaxed(NamedTuple):
    """The bound, and the machines that the LPs chose under each cap, the tightest first."""

    corners: list[Corner]
    machines: list[Ints]  # [stage, job]; SKIPPED where no LP was solved in time


def relax(shop: ScaledShop, seconds: float = math.inf) -> Relaxed:
    """The less time there is, the weaker the bound; it is valid in any case."""
    deadline = time.perf_counter() + seconds
    windows = windows_of(shop)
    stages = {s: StageRelaxation(shop, windows, s) for s in range(shop.stages) if shop.visits[s].any()}
    horizon = shop.horizon
    evenly = {s: stage.plain_prices(np.ones(len(stage.startup)), False) for s, stage in stages.items()}
    own_least = {s: _least_cap(stage, evenly[s], 0, horizon) for s, stage in stages.items()}
    least = max(windows.longest_job, *own_least.values())
    programs: dict[int, StageProgram] = {}

    def solved(s: int, cap: int, with_energy: bool) -> tuple[Prices, Ints] | None:
        if time.perf_counter() >= deadline:
            return None
        if s not in programs:
            programs[s] = StageProgram(stages[s])
        return programs[s].solve(cap, with_energy, max(0.0, deadline - time.perf_counter()))

    for s in sorted(stages, key=own_least.__getitem__, reverse=True):
        while (found := solved(s, least, False)) and (
            raised := _least_cap(stages[s], found[0], least, horizon)
        ) > least:
            least = raised
    if not shop.is_trade_off:
        return Relaxed([(least, least * shop.arrays.base_power)], [])

    loose = max(least + 1, *(_cheapest_load(stage) for stage in stages.values()))
    grid = np.unique(
        least + np.round((loose - least) * np.linspace(0, 1, _MOST_CORNERS) ** 1.5).astype(np.int64)
    )
    until = np.append(grid[1:] - 1, max(horizon, loose))  # a corner must hold up to the next one
    energy = {s: np.full(len(grid), _least_processing(shop, s)) for s in stages}
    advice = {}
    for cap in dict.fromkeys(least + round(share * (loose - least)) for share in _CAP_SHARES):
        machines = advice[cap] = np.full((shop.stages, shop.jobs), SKIPPED)
        for s, stage in stages.items():
            if found := solved(s, cap, True):
                energy[s] = np.maximum(energy[s], _whole(stage.value(found[0], until, True)))
                machines[s, stage.jobs] = shop.arrays.first_machine[s] + found[1]
    for s, stage in stages.items():
        energy[s] = np.maximum(energy[s], _least_processing(shop, s) + _least_startup(shop, stage, s))
        energy[s] += _unavoidable_idle(shop, windows, s, until)
    totals = map(sum, zip(*(values.tolist() for values in energy.values()), strict=True))
    corners = [
        (cap, total + cap * shop.arrays.base_power) for cap, total in zip(grid.tolist(), totals, strict=True)
    ]
    return Relaxed(non_dominated(corners), [advice[cap] for cap in sorted(advice)])


def _least_cap(stage: StageRelaxation, prices: Prices, low: int, high: int) -> int:
    return low + bisect_left(
        range(low, high), True, key=lambda cap: stage.value(prices, np.array([cap]), False)[0] <= 0
    )


def _whole(values: Floats) -> Ints:
    return np.ceil(np.clip(values, 0, NEVER)).astype(np.int64)


def _cheapest_load(stage: StageRelaxation) -> int:
    """About the cap from which every job can have its cheapest machine."""
    cheapest = np.where(stage.able, stage.energy, np.inf).argmin(axis=1)
    loads = np.bincount(cheapest, stage.load[np.arange(len(cheapest)), cheapest])
    return int(loads.max() + np.median(stage.head) + np.median(stage.tail))


def _least_processing(shop: ScaledShop, stage: int) -> int:
    arrays, machines = shop.arrays, shop.machines_of(stage)
    energy = np.where(arrays.duration[:, machines] > 0, arrays.work_energy[:, machines], NEVER)
    return int(energy[shop.visits[stage]].min(axis=1).sum())


def _least_startup(shop: ScaledShop, relaxation: StageRelaxation, stage: int) -> int:
    startup = np.where(relaxation.able, shop.arrays.startup_energy[shop.machines_of(stage)], NEVER)
    return int(startup.min(axis=1).max())


def _unavoidable_idle(shop: ScaledShop, windows: Windows, stage: int, caps: Ints) -> Ints:
    """A lone machine between two busy stages must start early for the later and end late for the earlier."""
    arrays, machine = shop.arrays, shop.machines_of(stage)[0]
    if len(shop.machines_of(stage)) > 1 or arrays.changeover[machine].any():
        return np.zeros_like(caps)
    through = shop.visits[stage]
    last_end = least_after = 0
    for other in range(shop.stages):
        if other != stage and (both := through & shop.visits[other]).any():
            busy = -(-windows.shortest[other, both].sum() // len(shop.machines_of(other)))
            own = windows.shortest[stage, both].min()
            if other < stage:
                last_end = max(last_end, windows.head[other, both].min() + busy + own)
            else:
                least_after = max(least_after, own + busy + windows.tail[other, both].min())
    idle = np.maximum(0, last_end - (caps - least_after) - windows.shortest[stage].sum())
    cost: Ints = np.minimum(idle * arrays.standby_power[machine], arrays.switch_energy[machine])
    return cost
