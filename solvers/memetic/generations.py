"""Generations of growing effort: threads work side by side from one front, and then pool what they found."""

import math
from collections.abc import Sequence
from functools import partial

from hfsp.shop.scaling import ScaledShop
from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.memetic.annealer import Annealer
from hfsp.solvers.run.state import Run
from hfsp.solvers.run.threads import side_by_side

_FIRST_EFFORT, _MOST_EFFORT = 0.01, 12.0  # nominal seconds; the most keeps checkpoints fresh


def effort_in(shop: ScaledShop, generation: int) -> float:
    """Short generations give a front at once. They double up to what one annealing run needs at this size."""
    enough = max(0.03, 0.25 * float(shop.operations / 100) ** 1.5)
    return min(_FIRST_EFFORT * 2.0 ** min(generation, 20), enough, _MOST_EFFORT)


def evolve(run: Run, annealers: Sequence[Annealer], until: float, island: int = 0) -> None:
    """Run until the generations are done, the front is complete, or the run's clock shows `until`."""
    slowness = 1.0  # seconds for a nominal one
    while run.generations_left() and not run.complete:
        began, effort = run.elapsed(), effort_in(run.shop, run.generations)
        left = min(run.remaining(), until - began)
        if left <= 0:
            return
        if run.settings.generations is None and math.isfinite(left):  # a run that is cut off never cools
            effort = min(effort, max(effort / 30, left / slowness / 2))
        seeds = run.settings.seed, run.generations
        tasks = [
            partial(annealer.anneal, run.parents, run.bound[0][0], effort, (*seeds, island + thread))
            for thread, annealer in enumerate(annealers)
        ]
        side_by_side(run, tasks)
        for annealer in annealers:
            harvest(annealer.workspace.archive, run)
            run.evaluations += int(annealer.workspace.evaluations[0])
        run.generations += not run.stop_flag[0]
        slowness = (run.elapsed() - began) / effort or slowness  # a coarse clock may not have moved
