"""Limits on flow that the past has broken already, or that it leaves no way to keep."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from hfsp.shop.checker.plan import Plan
from hfsp.shop.errors import NoScheduleError
from hfsp.shop.instance import Instance
from hfsp.shop.options import option
from hfsp.shop.scaling import scale
from hfsp.shop.schedule import Schedule
from hfsp.shop.units import instant
from hfsp.solvers.compiled import timing
from hfsp.solvers.obstacles.best_case import BestCase
from hfsp.solvers.run.shortfall import flow_faults, job_in_words


def unpriced(instance: Instance) -> Instance:
    """Rates do not change when work can be done, and would need a horizon."""
    if not instance.tariff and not instance.carbon:
        return instance
    return replace(instance, tariff=None, carbon=None, objectives=(instance.axes[0], "energy"))


def broken_limits(instance: Instance, begun: Schedule) -> Iterator[str]:
    """No plan could keep such a past, as the checker holds pinned work to every rule."""
    for fault in flow_faults(Plan(instance, begun)):
        yield (
            f"in the changed shop, the work that began before now breaks a limit: {fault}. Correct the plan "
            f"to what really happened, ease the limit, or take the job out with {option(cancel=...)}"
        )


def require_ways_on(instance: Instance, begun: Schedule) -> None:
    """Raise NoScheduleError if a job under way must go on before any machine can take it."""
    if all(stage.max_wait is None and not stage.blocking for stage in instance.stages):
        return
    shop = scale(unpriced(instance))
    arrays, best_case = shop.views, BestCase(instance, None, shop, is_endless=False)
    job_at = {job.name: n for n, job in enumerate(instance.jobs)}
    last_start = {op.machine: op.start for op in sorted(begun, key=attrgetter("start"))}
    for op in begun:
        job, done = job_at[op.job], shop.to_ticks(op.end)
        later = [step for step in best_case.routes[job] if step.stage > instance.stage_of[op.machine]]
        if not later or (later[0].stage, job) in best_case.pin_of:
            continue
        stage, start = later[0].stage, later[0].start
        if excess := timing.missed_wait(arrays, stage, job, done, start):
            latest, earliest = (instant(instance, shop.to_time(time)) for time in (start - excess, start))
            raise NoScheduleError(
                f"it is impossible to keep the waiting limit of {instance.stages[stage].name}: "
                f"{job_in_words(op.job)} has begun and must start there by {latest}, but no machine can "
                f"take it before {earliest}. If it is spoilt, take it out with {option(cancel=...)}, and add "
                "it to the shop as a new job"
            )
        left_by = last_start[op.machine]
        is_followed = instance.stages[instance.stage_of[op.machine]].blocking and left_by > op.start
        if is_followed and timing.departure(arrays, stage, job, start) > shop.to_ticks(left_by):
            raise NoScheduleError(
                f"it is impossible to keep the work that has begun: {job_in_words(op.job)} had left "
                f"{op.machine} by {instant(instance, left_by)}, and no buffer follows, but "
                f"{instance.stages[stage].name} cannot take it before "
                f"{instant(instance, shop.to_time(start))}. If it was put aside, take it out with "
                f"{option(cancel=...)}, and add its remaining work to the shop as a new job"
            )
