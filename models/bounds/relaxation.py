"""A relaxation of one stage: only each machine's load, first job and last job must fit a makespan cap.

The linear program merely suggests prices. The bound is worked out from those prices by Lagrange's
argument, which holds for any prices, so it does not rest on the LP solver's tolerances.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfsp.models.bounds.loads import StageLoads
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, ENERGY, EXTRA_SETUP

Floats = NDArray[np.float64]
FLOAT_SAFETY = 1e-11  # of the sum of all terms' sizes: far above the rounding error
_MOST_FAMILIES = 50  # of a machine; with more, entering them is free, as it would take too long to count


class Prices(NamedTuple):
    time: Floats  # [machine], for a tick of its load; not negative
    job: Floats  # [job], for being done
    first: Floats  # [job], for opening a machine; not negative
    last: Floats  # [job], for closing one; not negative


class StageRelaxation:
    """Arrays are [job, machine], as in `loads`.

    A machine pays once for each family that it takes. Its first job gets back the setup that it saves.
    """

    def __init__(self, shop: ScaledShop, loads: StageLoads) -> None:
        arrays, machines = shop.arrays, loads.machines
        self.loads, self.able = loads, loads.able
        self.family = arrays.family[loads.jobs]
        self.entry = _entries(shop, loads)
        setup_power = arrays.setup_power[machines].astype(float)
        self.entry_energy = self.entry * setup_power
        self.load, self.head = loads.load.astype(float), loads.head - self.entry[self.family]
        self.refund = loads.saved_as_first * setup_power + self.entry_energy[self.family]
        self.energy = arrays.work_energy[loads.cells] + loads.setup * setup_power
        # [job, machine, mode]: what each mode adds to the least load and the least energy of all
        self.has_mode = self.able[..., None]
        self.more_load = self.more_energy = np.zeros(self.has_mode.shape)
        if arrays.works is not None:
            works = arrays.works[loads.cells]
            self.has_mode = self.has_mode & (works[..., DURATION] > 0)
            self.more_load = (works[..., DURATION] - arrays.duration[loads.cells][..., None]).astype(float)
            more_work = works[..., ENERGY] - arrays.work_energy[loads.cells][..., None]
            self.more_energy = more_work + works[..., EXTRA_SETUP] * setup_power[:, None]
        # A tail may pass while the machine is closed. So there, the least one shortens the cap instead.
        self._closing = [n for n, open_time in enumerate(loads.open_time) if not open_time.always]
        self.tail = np.repeat(loads.tail[:, None].astype(float), len(machines), axis=1)
        self.tail[:, self._closing] = 0
        self.startup = arrays.startup_energy[machines].astype(float)

    def capacity(self, caps: Ints) -> Ints:
        """[cap, machine]: what head, load and tail must fit."""
        capacity = np.repeat(caps[:, None], len(self.startup), axis=1)
        for n in self._closing:
            capacity[:, n] = self.loads.open_time[n].by(caps - self.loads.tail.min())
        return capacity

    def value(self, prices: Prices, caps: Ints, with_energy: bool) -> Floats:
        """For each cap, a bound on the stage's energy. Without energy: above 0 if the cap is impossible.

        Once jobs are paid for, machines are independent. Each stays unused, or takes every job and family
        that gains, with the cheapest first and last job: two different ones, or one job alone.
        """
        reduced = with_energy * self.energy + prices.time * self.load - prices.job[:, None]
        by_mode = with_energy * self.more_energy + prices.time[:, None] * self.more_load
        reduced += np.where(self.has_mode, by_mode, np.inf).min(axis=2)
        opening = prices.time * self.head + prices.first[:, None] + with_energy * (self.startup - self.refund)
        closing = prices.time * self.tail + prices.last[:, None]
        forced = np.maximum(reduced, 0)
        entering = prices.time * self.entry + with_energy * self.entry_energy
        families = entering.copy()
        np.add.at(families, self.family, np.minimum(reduced, 0))
        ends = self._least_ends(opening + forced, closing + forced, np.maximum(families, 0))
        several = np.minimum(families, 0).sum(axis=0) + ends
        used = np.minimum(several, (reduced + opening + closing + entering[self.family]).min(axis=0))
        credit = self.capacity(caps) * prices.time
        paid = prices.job.sum() - prices.first.sum() - prices.last.sum()
        size = sum(abs(part).sum() for part in (*prices[1:], opening, closing, entering, reduced[self.able]))
        safety = FLOAT_SAFETY * (size + credit.sum(axis=1))
        bound: Floats = paid + np.minimum(used - credit, 0).sum(axis=1) - safety
        return bound

    def _least_ends(self, first: Floats, last: Floats, entering: Floats) -> Floats:
        """For each machine, the cheapest first and last job. A family that they share is entered once."""
        least = _least_pair(first + entering[self.family], last + entering[self.family])
        for family in np.flatnonzero(entering.any(axis=1)):
            own = self.family == family
            least = np.minimum(least, _least_pair(first[own], last[own]) + entering[family])
        return least

    def plain_prices(self, time: Floats, with_energy: bool) -> Prices:
        """Prices that need no LP: each job pays for its cheapest machine."""
        job = np.where(self.able, with_energy * self.energy + time * self.load, np.inf).min(axis=1)
        return Prices(time, job, np.zeros_like(job), np.zeros_like(job))


def _entries(shop: ScaledShop, loads: StageLoads) -> Floats:
    """[family, machine]: the least changeover from another family, beyond what each job is charged anyway."""
    arrays, family = shop.arrays, shop.arrays.family[loads.jobs]
    entry = np.zeros((family.max() + 1, len(loads.machines)))
    for n, machine in enumerate(loads.machines):
        names, job = np.unique(family[loads.able[:, n]], return_index=True)
        if 1 < len(names) <= _MOST_FAMILIES:
            times = arrays.changeover[machine][np.ix_(names, names)]
            least = np.where(np.eye(len(names), dtype=bool), NEVER, times).min(axis=0)
            charged = (loads.setup[:, n] - arrays.own_setup[loads.jobs, machine])[loads.able[:, n]][job]
            entry[names, n] = np.where(least > shop.horizon, 0, least - charged)
    return entry


def _least_pair(first: Floats, second: Floats) -> Floats:
    """For each column, the least first[a] + second[b] with a ≠ b."""
    if len(first) < 2:
        return np.full(first.shape[1], np.inf)
    (best, runner_up), (other_best, other_runner_up) = (
        np.partition(a, 1, axis=0)[:2] for a in (first, second)
    )
    apart = first.argmin(axis=0) != second.argmin(axis=0)
    least: Floats = np.where(
        apart, best + other_best, np.minimum(best + other_runner_up, runner_up + other_best)
    )
    return least
