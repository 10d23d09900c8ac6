"""Random keys to a schedule in plain Python lists, as a user of a general library would write it."""

import numpy as np

from hfsp.shop.scaling import SKIPPED, ScaledShop, Solution

Placed = list[tuple[int, int, int, int]]  # stage, job, machine, start


class PlainDecoder:
    """Keys from 0 to 1: one a job to sort by, then one an operation for its machine. Nothing is shifted."""

    def __init__(self, shop: ScaledShop) -> None:
        self.shop = shop
        self._lists = {name: np.asarray(array).tolist() for name, array in shop.arrays._asdict().items()}
        self._transport = shop.arrays.transport.tolist()
        self._able = [
            [
                [machine for machine in shop.machines_of(stage) if row[machine]]
                for row in self._lists["duration"]
            ]
            for stage in range(shop.stages)
        ]

    def decode(self, keys: list[float]) -> tuple[int, int, Placed]:
        """Makespan, energy and operations. Later stages take the jobs as they arrive."""
        lists, jobs = self._lists, self.shop.jobs
        duration, work_energy, family = lists["duration"], lists["work_energy"], lists["family"]
        setups, setup_power, standby_power = lists["changeover"], lists["setup_power"], lists["standby_power"]
        switch_energy, min_off_time = lists["switch_energy"], lists["min_off_time"]
        ready, free = lists["release"][:], lists["available_from"][:]
        last: list[int | None] = [None] * len(free)
        order, energy, placed = sorted(range(jobs), key=keys.__getitem__), 0, []
        for stage, able in enumerate(self._able):
            if stage:
                ready = [time + way for time, way in zip(ready, self._transport[stage], strict=True)]
                order.sort(key=ready.__getitem__)
            for job in order:
                if not (choices := able[job]):
                    continue
                machine = choices[min(int(keys[(stage + 1) * jobs + job] * len(choices)), len(choices) - 1)]
                if (before := last[machine]) is None:
                    start = max(free[machine], ready[job])
                    energy += lists["startup_energy"][machine]
                else:
                    setup = setups[machine][family[before]][family[job]]
                    start = max(free[machine] + setup, ready[job])
                    gap = start - setup - free[machine]
                    idle = gap * standby_power[machine]
                    if idle > switch_energy[machine] and gap >= min_off_time[machine]:
                        idle = switch_energy[machine]
                    energy += idle + setup * setup_power[machine]
                energy += work_energy[job][machine]
                free[machine] = ready[job] = start + duration[job][machine]
                last[machine] = job
                placed.append((stage, job, machine, start))
        makespan = max(ready)
        return makespan, energy + makespan * lists["base_power"], placed

    def solution(self, makespan: int, energy: int, placed: Placed) -> Solution:
        machines, starts = np.full((2, self.shop.stages, self.shop.jobs), SKIPPED, np.int64)
        for stage, job, machine, start in placed:
            machines[stage, job], starts[stage, job] = machine, start
        return Solution(makespan, energy, machines, starts)
