"""Quick schedules in plain Python, so that a run has an answer before anything is compiled or solved."""

import numpy as np

from hfsp.shop.scaling import NEVER, SKIPPED, Ints, ScaledShop, Solution


def dispatch(shop: ScaledShop, machine: Ints | None = None, priority: Ints | None = None) -> Solution:
    """Start every operation as early as it can.

    Both arguments are [stage, job]. Where `machine` names none that can do the job, it takes the one that
    finishes first. A stage takes its jobs by rising `priority`; a negative or absent one is the arrival.
    """
    arrays = shop.arrays
    chosen = np.full((shop.stages, shop.jobs), SKIPPED, np.int64)
    start = np.zeros_like(chosen)
    ready = arrays.release.copy()
    family = arrays.family.tolist()
    for stage in range(shop.stages):
        machines = shop.machines_of(stage)
        ready += shop.transport[stage]
        rank = ready if priority is None else np.where(priority[stage] < 0, ready, priority[stage])
        order = np.argsort(rank, kind="stable")
        durations, arrival = arrays.duration[:, machines].tolist(), ready.tolist()
        wanted = [SKIPPED] * shop.jobs if machine is None else (machine[stage] - machines.start).tolist()
        free = arrays.available_from[machines].tolist()
        last_family = [0] * len(machines)
        for job in order[shop.visits[stage, order]].tolist():
            duration = durations[job]
            usable = 0 <= wanted[job] < len(machines) and duration[wanted[job]]
            finish, best = NEVER, 0
            for k in [wanted[job]] if usable else range(len(machines)):
                setup = arrays.setup[machines[k], last_family[k], family[job]] if arrays.has_setups else 0
                end = max(free[k] + setup, arrival[job]) + duration[k]
                if duration[k] and end < finish:
                    finish, best = end, k
            chosen[stage, job], start[stage, job] = machines[best], finish - duration[best]
            free[best] = ready[job] = finish
            last_family[best] = family[job]
    return shop.solution(chosen, start)


def cheapest_machines(shop: ScaledShop) -> Ints:
    """[stage, job]: the machine with the least processing energy."""
    energy = np.where(shop.arrays.duration > 0, shop.arrays.work_energy, NEVER)
    stages = map(shop.machines_of, range(shop.stages))
    return np.array([machines.start + energy[:, machines].argmin(axis=1) for machines in stages], np.int64)


def first_schedules(shop: ScaledShop) -> list[Solution]:
    """A fast schedule and a thrifty one."""
    return [dispatch(shop), *([dispatch(shop, cheapest_machines(shop))] if shop.uses_energy else [])]
