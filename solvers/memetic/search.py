"""The method memetic: first schedules from the relaxation, then generations, here or on a cluster."""

import numpy as np

from hfsp.models.bounds.staircase import Relaxed
from hfsp.shop.scaling import SKIPPED
from hfsp.shop.scaling.arrays import DURATION, MACHINE_MASK
from hfsp.solvers.compiled.archive import harvest
from hfsp.solvers.compiled.jit import prepare
from hfsp.solvers.memetic.generations import evolve, new_annealer
from hfsp.solvers.memetic.islands import evolve_islands
from hfsp.solvers.run.cluster import Cluster
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.dispatch import cheapest_machines, with_best_modes


def search_memetic(run: Run, relaxed: Relaxed, seconds: float, cluster: Cluster | None, threads: int) -> None:
    first = new_annealer(run)
    prepare(run, *first.kernels())
    run.begin("memetic")
    until = run.elapsed() + seconds
    if not run.remaining():
        return
    cheapest = cheapest_machines(run.shop)
    advised = (np.where(machine == SKIPPED, cheapest & MACHINE_MASK, machine) for machine in relaxed.machines)
    machines = [with_best_modes(run.shop, machine, DURATION) for machine in advised]
    first.construct([*machines, cheapest], run.parents[0], run.settings.seed)
    harvest(first.archive, run)
    if cluster:
        evolve_islands(run, cluster, until)
    else:
        evolve(run, [first, *(new_annealer(run) for _ in range(1, threads))], until)
