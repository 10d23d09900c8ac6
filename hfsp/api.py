"""`hfsp.solve`: check the request, run the method, return a checked result."""

import logging
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from hfsp.io.given import PlanLike, result_or_plan
from hfsp.shop.description import summary_of
from hfsp.shop.durations import TimeSpan, time_in
from hfsp.shop.errors import LOGGER, InputError, located, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.objectives import axes_from
from hfsp.shop.result import Result
from hfsp.shop.scaling import scale
from hfsp.solvers.methods.phases import new_run, search
from hfsp.solvers.run.cluster import connected
from hfsp.solvers.run.settings import EXACT_METHODS, MethodName, Nsga2Options, Settings
from hfsp.solvers.run.shortfall import require_answer
from hfsp.solvers.run.supervisor import Progress, supervise
from hfsp.solvers.starts.warm_start import start_from

if TYPE_CHECKING:
    from distributed import Client


def solve(
    instance: Instance,
    method: MethodName = "auto",
    *,
    time_limit: TimeSpan | None = None,
    generations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    warm_start: Result | PlanLike | None = None,
    warm_share: float = 0.25,
    max_points: int | None = None,
    energy_step: Number | None = None,
    deadline: TimeSpan | None = None,
    energy_budget: Number | None = None,
    nsga2: Nsga2Options | None = None,
    scheduler: "str | Client | None" = None,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    objectives: str | Sequence[str] | None = None,
) -> Result:
    """The front of makespan against energy. Ctrl-C returns the best so far, with `stop_reason` "interrupted".

    Args:
        method: "auto", "memetic", "nsga2", "cpsat" or "milp".
        time_limit: Seconds, or a duration such as "5min", not counting compilation.
        generations: With the same seed and threads, it gives the same front again.
        threads: All cores by default. nsga2 uses one.
        warm_start: A result, or a plan in any form that `check` takes; or "cpsat" or "milp",
            which then get `warm_share` of the time.
        max_points: Return at most so many, well spread; 2 gives the two ends.
        energy_step: For cpsat and milp: each point saves at least so much against the one before.
        deadline: For cpsat and milp: only the cheapest schedule that ends by then, as in 480 or "8h".
        energy_budget: For cpsat and milp: only the fastest schedule within it.
        nsga2: The paper's parameters.
        scheduler: The address of a Dask scheduler, or a client.
        progress: Called in the caller's thread, about 20 times a second.
        checkpoint: Called in the caller's thread with the result so far, every 20 seconds.
        objectives: The front's axes, such as "tardiness,energy", in place of the shop's own.

    Raises:
        InputError: The request is wrong, or too large for the method.
        NoScheduleError: None was found for the `deadline` or `energy_budget`.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, as from hfsp.read(path), not {shown(instance)}")
    for name, callback in (("progress", progress), ("checkpoint", checkpoint)):
        if callback and not callable(callback):
            raise InputError(f"{name} takes a function of one argument, such as print, not {shown(callback)}")
    if nsga2 and not isinstance(nsga2, Nsga2Options):
        raise InputError(f"nsga2 takes hfsp.Nsga2Options(...), not {shown(nsga2)}")
    if objectives is not None and (axes := axes_from(objectives)) != instance.axes:
        instance = replace(instance, objectives=axes)
    warm_method = warm_start if isinstance(warm_start, str) and warm_start in EXACT_METHODS else None
    settings = Settings(
        method=method,
        time_limit=None if time_limit is None else time_in(time_limit, "s", "the time limit"),
        generations=generations,
        seed=seed,
        threads=available_cores() if threads is None else threads,
        warm_method=warm_method,
        warm_share=warm_share,
        max_points=max_points,
        energy_step=energy_step,
        deadline=None
        if deadline is None
        else time_in(deadline, instance.time_unit, "the deadline", bool(instance.start)),
        energy_budget=energy_budget,
        nsga2=nsga2 or Nsga2Options(),
    )
    if scheduler is not None and method == "nsga2":
        raise InputError("the method nsga2 runs on one core; on a cluster use memetic, cpsat or milp")
    run = new_run(scale(instance), settings)
    with run.clock_paused():
        if warm_start is not None and not warm_method:
            is_file = isinstance(warm_start, str | os.PathLike)
            with nullcontext() if is_file else located("warm_start"):
                start = result_or_plan(warm_start, instance)
            start_from(run, start, str(warm_start) if is_file else "the warm start")
    with ExitStack() as stack:
        with run.clock_paused():
            cluster = None if scheduler is None else stack.enter_context(connected(scheduler))
            if LOGGER.isEnabledFor(logging.INFO):
                LOGGER.info("%s", summary_of(instance))
        result = supervise(run, partial(search, cluster=cluster), progress, checkpoint)
    require_answer(run, result)
    return result


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
