"""PyJobShop on OR-Tools, for the first objective alone: makespan, or total weighted tardiness."""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from pyjobshop import Model, SolveStatus

from hfsp.shop.scaling import NEVER, SKIPPED, ScaledShop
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
    for place, task in zip(places, result.best.tasks, strict=False):  # further tasks only measure waits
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
    tasks, modes = {}, defaultdict(list)
    for job, (due, weight, deadline) in enumerate(_promises(shop)):
        # PyJobShop takes no due date before time 0. Moving one there changes the objective by a constant.
        due = min(max(0, due), shop.horizon)
        owner = model.add_job(weight=weight, release_date=int(arrays.release[job]), due_date=due)
        route = np.flatnonzero(shop.visits[:, job]).tolist()
        stages = shop.instance.stages  # a job that may not wait holds nothing
        blocked = {at for at, to in pairwise(route) if stages[at].blocking and stages[to].max_wait != 0}
        for stage in route:
            holds = stage in blocked
            task = tasks[stage, job] = model.add_task(owner, latest_end=max(0, deadline), allow_idle=holds)
            for machine in shop.machines_of(stage):
                if duration := int(arrays.duration[job, machine]):
                    modes[stage, job].append(model.add_mode(task, machines[machine], duration))
    for job in range(shop.jobs):
        for before, after in pairwise(np.flatnonzero(shop.visits[:, job]).tolist()):
            way = (
                int(arrays.transport[after, job]),
                int(arrays.flow.max_wait[after]) if arrays.flow else NEVER,
            )
            _link(model, tasks[before, job], modes[before, job], tasks[after, job], *way)
    for stage in range(shop.stages if arrays.has_setups else 0):
        for machine in shop.machines_of(stage):
            for job, other in permutations(np.flatnonzero(arrays.duration[:, machine]).tolist(), 2):
                if setup := int(arrays.changeover[machine, arrays.family[job], arrays.family[other]]):
                    model.add_setup_time(machines[machine], tasks[stage, job], tasks[stage, other], setup)
    if not shop.by_makespan:
        model.set_objective(weight_total_tardiness=1)
    return model, list(tasks)


def _link(model: Any, first: Any, modes: list[Any], second: Any, transport: int, max_wait: int) -> None:
    """Tie a task, with these modes, to the job's next. One that blocks ends only when the job leaves."""
    if first.allow_idle or max_wait == 0:
        model.add_end_at_start(first, second, transport)
    else:
        model.add_end_before_start(first, second, transport)
    if 0 < max_wait < NEVER:
        work = _work_of(model, first, modes) if first.allow_idle else first
        model.add_start_before_end(second, work, -transport - max_wait)


def _work_of(model: Any, task: Any, modes: list[Any]) -> Any:
    """A task on no machine that ends when the work of a blocking one does."""
    work = model.add_task()
    model.add_start_at_start(task, work)
    for mode in modes:
        model.add_mode_dependency(mode, [model.add_mode(work, [], mode.duration)])
    return work


def _promises(shop: ScaledShop) -> list[tuple[int, int, int]]:
    """Each job's due date, weight and deadline."""
    if promised := shop.arrays.commitments:
        return list(
            zip(promised.due.tolist(), promised.weight.tolist(), promised.deadline.tolist(), strict=True)
        )
    return [(shop.horizon, 1, shop.horizon)] * shop.jobs
