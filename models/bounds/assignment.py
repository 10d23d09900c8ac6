"""Least energy of work, setups and start-ups under a cap on the makespan. Gaps are free."""

import numpy as np

from hfsp.models.bounds import scope
from hfsp.models.bounds.loads import StageLoads
from hfsp.models.bounds.programs import StagePrograms
from hfsp.models.bounds.relaxation import Prices, StageRelaxation
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, SKIPPED, Ints, ScaledShop

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.MODES | scope.SETUPS | scope.CALENDARS | {Rule.BASE_POWER},
    drops=scope.LIMITS | scope.LATENESS | {Rule.MIN_OFF_TIME} | scope.RATES | scope.FLOW,
)
_CAP_SHARES = (0.0, 0.2, 0.05, 0.6, 0.1, 0.02, 0.35)  # of the way from the least makespan to a loose cap


def least_energy(
    shop: ScaledShop, programs: StagePrograms, least: int, loose: int, caps: Ints
) -> tuple[list[Ints], list[Ints]]:
    """Each stage's least energy under each of `caps`; and the machines that the LPs chose, tightest first."""
    prices: dict[StageRelaxation, list[Prices]] = {stage: [] for stage in programs.stages}
    chosen = {}
    for cap in dict.fromkeys(least + round(share * (loose - least)) for share in _CAP_SHARES):
        machines = chosen[cap] = np.full((shop.stages, shop.jobs), SKIPPED)
        for stage in programs.stages:
            if found := programs.solve(stage, cap, True):
                prices[stage].append(found[0])
                machines[stage.loads.stage, stage.loads.jobs] = stage.loads.machines[0] + found[1]
    energies = [priced_energy(shop, stage, own, caps) for stage, own in prices.items()]
    return energies, [chosen[cap] for cap in sorted(chosen)]


def priced_energy(shop: ScaledShop, stage: StageRelaxation, prices: list[Prices], caps: Ints) -> Ints:
    """The stage's least energy under each cap, by the best of these prices."""
    energy = np.full(len(caps), _uncapped(shop, stage))
    for own in prices:
        energy = np.maximum(energy, np.ceil(np.clip(stage.value(own, caps, True), 0, NEVER)).astype(np.int64))
    return energy


def loose_cap(stage: StageRelaxation) -> int:
    """About the cap from which every job can have the machine and mode in which it takes least energy."""
    loads = stage.loads
    thriftiest = np.where(stage.able, stage.energy, np.inf).argmin(axis=1)
    own = np.arange(len(thriftiest)), thriftiest
    mode = np.where(stage.has_mode[own], stage.more_energy[own], np.inf).argmin(axis=1)
    work = np.bincount(thriftiest, stage.load[own] + stage.more_load[*own, mode], len(loads.machines))
    needed = (work + np.median(stage.head)).astype(np.int64)[:, None]
    ends = [own.reaching(amount)[0] for own, amount in zip(loads.open_time, needed, strict=True)]
    return int(np.where(work > 0, ends, 0).max() + np.median(loads.tail))


def least_overhead(shop: ScaledShop, loads: StageLoads) -> int:
    """The least energy of a stage's start-ups and setups. A machine's first job may need no changeover."""
    power = shop.arrays.setup_power[loads.machines]
    own, every = (
        np.where(loads.able, setup * power, NEVER).min(axis=1)
        for setup in (shop.arrays.own_setup[loads.cells], loads.setup)
    )
    saved = np.sort(every - own)[-len(power) :].sum()
    startup = np.where(loads.able, shop.arrays.startup_energy[loads.machines], NEVER)
    return int(every.sum() - saved + startup.min(axis=1).max())


def _uncapped(shop: ScaledShop, stage: StageRelaxation) -> int:
    arrays, machines = shop.arrays, stage.loads.machines
    own = stage.loads.cells
    work = arrays.work_energy[own] + arrays.own_setup[own] * arrays.setup_power[machines]
    startup = np.where(stage.able, arrays.startup_energy[machines], NEVER)
    return int(np.where(stage.able, work, NEVER).min(axis=1).sum() + startup.min(axis=1).max())
