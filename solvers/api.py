"""`hfsp.solve`: check the request, run the method, return a checked result."""

import os
from collections.abc import Callable

from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.result import Result
from hfsp.shop.scaling import scale
from hfsp.solvers.dispatch import first_schedules
from hfsp.solvers.methods import search
from hfsp.solvers.run import Run
from hfsp.solvers.settings import Nsga2Options, Settings
from hfsp.solvers.supervisor import Progress, supervise


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    max_points: int | None = None,
    energy_step: Number | None = None,
    deadline: Number | None = None,
    energy_budget: Number | None = None,
    nsga2: Nsga2Options | None = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
) -> Result:
    """The makespan-energy front of a shop."""
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, as from hfsp.read(path), not {shown(instance)}")
    settings = Settings(
        method=method,
        time_limit=time_limit,
        generations=generations,
        seed=seed,
        threads=available_cores() if threads is None else threads,
        max_points=max_points,
        energy_step=energy_step,
        deadline=deadline,
        energy_budget=energy_budget,
        nsga2=nsga2 or Nsga2Options(),
    )
    run = Run(scale(instance), settings)
    for solution in first_schedules(run.shop):
        run.offer(solution)
    return supervise(run, search, progress, checkpoint)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
