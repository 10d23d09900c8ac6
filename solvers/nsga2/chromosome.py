"""The chromosome (§2.1): a job order for the first stage, then a machine for each stage and position.

A gene belongs to a position in the stage's arrival order, not to a job. It holds a machine's number in
the whole shop.
"""

import numpy as np

from hfsp.shop.scaling import SKIPPED, ScaledShop, ShopArrays, Solution
from hfsp.solvers.compiled.chance import Chance, below
from hfsp.solvers.compiled.jit import inner
from hfsp.solvers.compiled.timetable import Ids


@inner
def shuffle(items: Ids, count: int, chance: Chance) -> None:
    """Fill the first `count` places with 0 … count - 1 in a random order."""
    for place in range(count):
        other = below(chance, place + 1)
        items[place] = items[other]
        items[other] = place


@inner
def randomise(shop: ShopArrays, genes: Ids, chance: Chance) -> None:
    jobs = len(shop.release)
    shuffle(genes, jobs, chance)
    for stage in range(len(shop.transport)):
        first, count = shop.first_machine[stage], shop.first_machine[stage + 1] - shop.first_machine[stage]
        for position in range(jobs):
            genes[(stage + 1) * jobs + position] = first + below(chance, count)


def chromosome_of(shop: ScaledShop, solution: Solution) -> Ids:
    """The chromosome nearest to a schedule: it keeps the first stage's order and every job's machines."""
    arrays = shop.arrays
    first_start = solution.start[shop.visits.argmax(axis=0), np.arange(shop.jobs)]
    order = np.argsort(first_start, kind="stable")
    genes = [order]
    ready = arrays.release.copy()
    for stage in range(shop.stages):
        ready += shop.transport[stage]
        if stage:
            order = order[np.argsort(ready[order], kind="stable")]
        machines = solution.machine[stage, order]
        genes.append(np.where(machines == SKIPPED, arrays.first_machine[stage], machines))
        free, last_family = arrays.available_from.copy(), np.zeros(shop.machines, np.int64)
        for job, machine in zip(order.tolist(), machines.tolist(), strict=True):
            if machine != SKIPPED:
                setup = arrays.setup[machine, last_family[machine], arrays.family[job]]
                free[machine] = ready[job] = (
                    max(free[machine] + setup, ready[job]) + arrays.duration[job, machine]
                )
                last_family[machine] = arrays.family[job]
    return np.concatenate(genes).astype(np.uint16)
