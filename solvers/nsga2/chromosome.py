"""The chromosome (§2.1): a job order for the first stage, then a machine for each stage and position.

A gene belongs to a position in the stage's arrival order, not to a job. It holds a machine's number in
the whole shop.
"""

import numpy as np

from hfsp.shop.scaling import NOBODY, SKIPPED, ScaledShop, ShopArrays, Solution
from hfsp.solvers.compiled.jit import inner
from hfsp.solvers.compiled.rng import Rng, below
from hfsp.solvers.compiled.timetable import Ids
from hfsp.solvers.compiled.timing import arrival, earliest_span, setup_between


@inner
def shuffle(items: Ids, count: int, rng: Rng) -> None:
    """Fill the first `count` places with 0 … count - 1 in a random order."""
    for place in range(count):
        other = below(rng, place + 1)
        items[place] = items[other]
        items[other] = place


@inner
def randomise(shop: ShopArrays, genes: Ids, rng: Rng) -> None:
    jobs = len(shop.release)
    shuffle(genes, jobs, rng)
    for stage in range(shop.stages):
        first, count = shop.first_machine[stage], shop.first_machine[stage + 1] - shop.first_machine[stage]
        for position in range(jobs):
            genes[(stage + 1) * jobs + position] = first + below(rng, count)


def chromosome_of(shop: ScaledShop, solution: Solution) -> Ids:
    """The chromosome nearest to a schedule: it keeps the first stage's order and every job's machines."""
    first_start = solution.start[shop.visits.argmax(axis=0), np.arange(shop.jobs)]
    order = np.argsort(first_start, kind="stable")
    genes = [order]
    arrays, done = shop.views, shop.arrays.release.copy()
    free, last_job = shop.arrays.available_from.tolist(), [NOBODY] * shop.machines
    for stage in range(shop.stages):
        ready = np.array([arrival(arrays, stage, job, time) for job, time in enumerate(done.tolist())])
        if stage:
            order = order[np.argsort(ready[order], kind="stable")]
        machines = solution.machine[stage, order]
        genes.append(np.where(machines == SKIPPED, shop.arrays.first_machine[stage], machines))
        for job, machine in zip(order.tolist(), machines.tolist(), strict=True):
            if machine != SKIPPED:
                setup, duration = (
                    setup_between(arrays, machine, last_job[machine], job),
                    arrays.duration[job, machine],
                )
                _, end = earliest_span(arrays.calendars, machine, free[machine], ready[job], setup, duration)
                free[machine] = done[job] = end
                last_job[machine] = job
    return np.concatenate(genes).astype(np.uint16)
