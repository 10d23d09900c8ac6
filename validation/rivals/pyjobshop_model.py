"""PyJobShop on OR-Tools, for the first objective alone: makespan, or total weighted tardiness."""

from itertools import pairwise, permutations
from typing import Any

import numpy as np
from pyjobshop import Model, SolveStatus

from hfsp.shop.scaling import SKIPPED, ScaledShop
from hfsp.solvers.run.solutions import solution_of
from hfsp.solvers.run.state import Run


def least_first(run: Run) -> None:
    shop = run.shop
    model, places = _model_of(shop)
    run.begin("pyjobshop")
    result = model.solve(
        "ortools",
        time_limit=run.remaining(),
        display=False,
        num_workers=run.settings.threads,
        random_seed=run.settings.seed % 2**31,
        catch_sigint_signal=False,
    )
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return
    machine, start = np.full((2, shop.stages, shop.jobs), SKIPPED, np.int64)
    for place, task in zip(places, result.best.tasks, strict=True):
        machine[place], start[place] = task.resources[0], task.start
    run.offer(solution_of(shop, machine, start))
    if not shop.is_trade_off:
        overdue = 0 if shop.by_makespan else sum(weight * max(0, -due) for due, weight, _ in _promises(shop))
        least = round(result.lower_bound) + overdue
        run.tighten([(least, least * shop.arrays.base_power)])


def _model_of(shop: ScaledShop) -> tuple[Any, list[tuple[int, int]]]:
    """A task for each operation and a mode for each machine that can do it; and each task's stage and job."""
    arrays, model = shop.arrays, Model()
    machines = [model.add_machine() for _ in range(shop.machines)]
    tasks = {}
    for job, (due, weight, deadline) in enumerate(_promises(shop)):
        # PyJobShop takes no due date before time 0. Moving one there changes the objective by a constant.
        due = min(max(0, due), shop.horizon)
        owner = model.add_job(weight=weight, release_date=int(arrays.release[job]), due_date=due)
        route = np.flatnonzero(shop.visits[:, job]).tolist()
        for stage in route:
            task = tasks[stage, job] = model.add_task(owner, latest_end=max(0, deadline))
            for machine in shop.machines_of(stage):
                if duration := int(arrays.duration[job, machine]):
                    model.add_mode(task, machines[machine], duration)
        for before, after in pairwise(route):
            model.add_end_before_start(
                tasks[before, job], tasks[after, job], int(arrays.transport[after, job])
            )
    for stage in range(shop.stages if arrays.has_setups else 0):
        for machine in shop.machines_of(stage):
            for job, other in permutations(np.flatnonzero(arrays.duration[:, machine]).tolist(), 2):
                if setup := int(arrays.changeover[machine, arrays.family[job], arrays.family[other]]):
                    model.add_setup_time(machines[machine], tasks[stage, job], tasks[stage, other], setup)
    if not shop.by_makespan:
        model.set_objective(weight_total_tardiness=1)
    return model, list(tasks)


def _promises(shop: ScaledShop) -> list[tuple[int, int, int]]:
    """Each job's due date, weight and deadline."""
    if promised := shop.arrays.commitments:
        return list(
            zip(promised.due.tolist(), promised.weight.tolist(), promised.deadline.tolist(), strict=True)
        )
    return [(shop.horizon, 1, shop.horizon)] * shop.jobs
