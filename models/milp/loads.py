"""The load model: a small MILP that chooses one stage's machines and speeds, and knows nothing of order.

It minimises the energy of work, setups and start-ups, such that each machine's load fits the open time that
a cap on the makespan leaves it. Heads, tails and setups are typical ones, so it gives advice and no bound.
"""

from bisect import bisect_left
from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from hfsp.models.bounds.open_time import OpenTime
from hfsp.models.ways import ways_of
from hfsp.models.windows import Windows
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.scaling.arrays import DURATION, MODE_BITS

_OVERLOAD_PRICE = 10  # for a tick above the cap, in what all the stage's machines use in a tick of work


class Room:
    """How much work a stage's machines can take under a cap, and the caps between which that matters."""

    def __init__(self, shop: ScaledShop, windows: Windows, stage: int) -> None:
        arrays, machines, jobs = shop.arrays, shop.machines_of(stage), np.flatnonzero(shop.visits[stage])
        # Each machine has a first and a last job of its own, so not all can have the shortest head and tail.
        head, self._tail = (int(np.sort(times[stage, jobs])[: len(machines)].mean()) for times in windows[:2])
        self._open_from = [(OpenTime(shop, m), max(head, int(arrays.available_from[m]))) for m in machines]
        cells = np.ix_(jobs, np.array(machines))
        able, load = arrays.duration[cells] > 0, arrays.duration[cells] + arrays.own_setup[cells]
        thriftiest = np.where(able, arrays.work_energy[cells], NEVER).argmin(axis=1)
        slowest = load if arrays.works is None else arrays.works[cells][..., DURATION].max(axis=2)
        thrifty = np.bincount(
            thriftiest, np.maximum(load, slowest)[np.arange(len(jobs)), thriftiest], len(machines)
        )
        least, caps = np.where(able, load, NEVER).min(axis=1).sum(), range(shop.horizon)
        self.tightest = bisect_left(caps, True, key=lambda cap: bool(self.under(cap).sum() >= least))
        self.loosest = bisect_left(caps, True, key=lambda cap: bool((self.under(cap) >= thrifty).all()))

    def under(self, cap: int) -> Ints:
        """[machine of the stage]: its open time between its head and the cap less a tail."""
        passed = np.array([own.by(np.array([begin, cap - self._tail])) for own, begin in self._open_from])
        return np.maximum(0, passed[:, 1] - passed[:, 0])


def load_model(shop: ScaledShop, stage: int) -> Any:
    """`takes[job, choice]` is 1 for the job's machine and mode. Limit `room[machine]` from above."""
    arrays, machines = shop.views, shop.machines_of(stage)
    jobs = np.flatnonzero(shop.visits[stage]).tolist()
    ways = {
        (j, m, way) for j in jobs for m in machines if arrays.duration[j, m] for way in ways_of(shop, j, m)
    }
    model = pyo.ConcreteModel()
    model.takes = pyo.Var([(j, m + (way.mode << MODE_BITS)) for j, m, way in sorted(ways)], domain=pyo.Binary)
    model.room = pyo.Var(list(machines), domain=pyo.NonNegativeReals)
    model.overload = pyo.Var(domain=pyo.NonNegativeReals)
    model.needed = pyo.VarList(domain=pyo.UnitInterval)  # a start-up, or a changeover to a family
    model.rows = pyo.ConstraintList()
    energy: list[Any] = []
    load: dict[int, list[Any]] = defaultdict(list)
    of_job: dict[int, list[Any]] = defaultdict(list)
    on_machine: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for (job, machine, way), takes in zip(sorted(ways), model.takes.values(), strict=True):
        setup = arrays.own_setup[job, machine] + way.extra_setup
        load[machine].append((way.duration + setup) * takes)
        energy.append((way.energy + setup * arrays.setup_power[machine]) * takes)
        of_job[job].append(takes)
        on_machine[machine][job].append(takes)
    for options in of_job.values():
        model.rows.add(sum(options) == 1)
    for machine, own in on_machine.items():
        for group, time, cost in _shared_costs(shop, machine, list(own)):
            needed = model.needed.add()
            for job in group:
                model.rows.add(sum(own[job]) <= needed)
            load[machine].append(time * needed)
            energy.append(cost * needed)
        model.rows.add(sum(load[machine]) <= model.room[machine] + model.overload)
    power = sum(way.energy for *_, way in ways) / sum(way.duration for *_, way in ways)
    price = max(1, _OVERLOAD_PRICE * power * len(machines))
    model.energy = pyo.Objective(expr=(sum(energy) + price * model.overload) / max(1, power))
    return model


def _shared_costs(shop: ScaledShop, machine: int, jobs: list[int]) -> list[tuple[list[int], int, int]]:
    """Groups of jobs, and the time and energy that the machine spends once if it takes any of a group."""
    arrays = shop.arrays
    costs = [(jobs, 0, int(arrays.startup_energy[machine]))]
    if arrays.changeover[machine].any():
        families = np.unique(arrays.family[jobs])
        for family in families.tolist():
            times = arrays.changeover[machine, families[families != family], family]
            time = int(min(times[times <= shop.horizon], default=0))
            group = [job for job in jobs if arrays.family[job] == family]
            costs.append((group, time, time * int(arrays.setup_power[machine])))
    return [(group, time, energy) for group, time, energy in costs if time or energy]
