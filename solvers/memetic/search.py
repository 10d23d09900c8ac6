"""The method memetic: first schedules from the relaxation, then generations, here or on a cluster."""

import numpy as np

from hfsp.models.bounds.staircase import Relaxed
from hfsp.shop.scaling import SKIPPED
from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.memetic.annealer import Annealer
from hfsp.solvers.memetic.generations import evolve
from hfsp.solvers.memetic.islands import evolve_islands
from hfsp.solvers.run.cluster import Cluster
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.dispatch import cheapest_machines


def search_memetic(run: Run, relaxed: Relaxed, seconds: float, cluster: Cluster | None, threads: int) -> None:
    shop = run.shop
    first = Annealer(shop, run.stop_flag)
    prepare(run, *first.kernels())
    run.begin("memetic")
    until = run.elapsed() + seconds
    if not run.remaining():
        return
    random, cheapest = np.random.default_rng(run.settings.seed), cheapest_machines(shop)
    for machine in (*relaxed.machines, cheapest):
        first.construct(np.where(machine == SKIPPED, cheapest, machine), [0, shop.horizon], random)
    harvest(first.workspace.archive, run)
    if cluster:
        evolve_islands(run, cluster, until)
    else:
        evolve(run, [first, *(Annealer(shop, run.stop_flag) for _ in range(1, threads))], until)
