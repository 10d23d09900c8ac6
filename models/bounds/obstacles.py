"""Quick proofs that a shop has no schedule, in a planner's words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hfsp.models.bounds import scope
from hfsp.models.bounds.alone import Alone
from hfsp.models.bounds.loads import StageLoads
from hfsp.shop.errors import counted
from hfsp.shop.scaling import NEVER, Ints, ScaledShop
from hfsp.shop.units import duration, instant

SCOPE = scope.Scope(
    honours=scope.ARRIVALS | scope.SETUPS | scope.CALENDARS | scope.LIMITS,
    drops=scope.LATENESS | scope.ENERGY,
)
_MOST_NAMED = 6


def obstacles_alone(shop: ScaledShop, alone: Alone) -> Iterator[str]:
    """What pins and single jobs cannot do, whatever the others do."""
    yield from _pins(shop, alone)
    for job in np.flatnonzero(alone.done > _limits(shop)).tolist():
        yield _never_done(shop, alone, job) or _too_late(shop, job, int(alone.done[job]))


def overloads(shop: ScaledShop, stages: Sequence[StageLoads]) -> Iterator[str]:
    """The jobs that must leave a stage by some time are more than it can do by then."""
    limits = _limits(shop)
    for stage in stages:
        leave_by = limits[stage.jobs] - stage.tail
        order = leave_by.argsort(kind="stable")
        work = stage.least_load[order].cumsum()
        if (late := stage.soonest(work) > leave_by[order]).any():
            last = int(late.argmax())
            jobs = np.sort(stage.jobs[order[: last + 1]])
            names = [shop.instance.jobs[job].name for job in jobs]
            more = f" and {counted(len(names) - _MOST_NAMED, 'other job')}" * (len(names) > _MOST_NAMED)
            needed = _span(shop, int(work[last]))
            yield (
                f"{', '.join(names[:_MOST_NAMED])}{more} need at least {needed} of work "
                f"in stage {shop.instance.stages[stage.stage].name}, {_cannot(shop, limits[jobs])}"
            )


def past_the_horizon(shop: ScaledShop, least_makespan: int) -> Iterator[str]:
    if least_makespan > (limits := _limits(shop)).max():
        yield f"the jobs are too much work, {_cannot(shop, limits)}"


def _limits(shop: ScaledShop) -> Ints:
    """[job]: if there is a schedule, there is one in which it ends by then."""
    commitments = shop.arrays.commitments
    limits = commitments.deadline if commitments else np.full(shop.jobs, shop.horizon)
    return np.where(shop.horizon_is_cut & (limits == shop.horizon), NEVER, limits)


def _is_given(shop: ScaledShop, limit: int) -> bool:
    """Whether a limit is the user's, and not the horizon that hfsp worked out."""
    return limit < shop.reach.horizon


def _cannot(shop: ScaledShop, limits: Ints) -> str:
    if _is_given(shop, soonest := int(limits.min())):
        when = f"by {_at(shop, soonest)}" if soonest == limits.max() else "in time"
        return f"so they cannot all end {when}"
    return "and the machines' open time and allowed changeovers do not suffice for that"


def _pins(shop: ScaledShop, alone: Alone) -> Iterator[str]:
    instance, lines = shop.instance, []
    job_at = {job.name: n for n, job in enumerate(instance.jobs)}
    machine_at = {machine.name: n for n, machine in enumerate(instance.machines)}
    for pin in instance.pinned:
        job, machine, start = job_at[pin.job], machine_at[pin.machine], shop.to_ticks(pin.start)
        pinned = f"{pin.job} is pinned to start on {pin.machine} at {instant(instance, pin.start)}"
        if (arrival := int(alone.arrival[instance.stage_of[pin.machine], job])) > start:
            yield f"{pinned}, but cannot be there before {_at(shop, arrival)}"
        elif alone.start[job, machine] > start:
            yield f"{pinned}, but the machine is not ready then, or not open for long enough"
        lines.append((machine, start, int(alone.end[job, machine]), pin.job, pinned))
    for (machine, _, end, name, _), (other, start, _, _, pinned) in pairwise(sorted(lines)):
        if machine == other and start < end:
            yield f"{pinned}, but {name} is pinned there too, and does not end before {_at(shop, end)}"


def _never_done(shop: ScaledShop, alone: Alone, job: int) -> str | None:
    name = shop.instance.jobs[job].name
    changeover = np.minimum(alone.first_changeover[job], alone.later_changeover[job])
    for number, stage in enumerate(shop.instance.stages):
        able = [machine for machine in shop.machines_of(number) if shop.arrays.duration[job, machine]]
        if not able or alone.end[job, able].min() <= shop.horizon:
            continue
        if (changeover[able] == shop.horizon + 1).all() and not _is_given(shop, shop.horizon):
            return f"in stage {stage.name}, every changeover to {name} is forbidden"
        if not _is_given(shop, int(_limits(shop)[job])):
            return f"in stage {stage.name}, no machine can be set up and stay open long enough for {name}"
    return None


def _too_late(shop: ScaledShop, number: int, done: int) -> str:
    instance, job = shop.instance, shop.instance.jobs[number]
    limits = {"its deadline": job.deadline, "the horizon": instance.horizon}
    limit, name = min((shop.to_ticks(time), name) for name, time in limits.items() if time is not None)
    begun = any(pin.job == job.name for pin in instance.pinned)
    begin = shop.to_ticks(max(job.release, 0 if begun else instance.now))
    when = f"it cannot end before {_at(shop, done)}, and {name} is {_at(shop, limit)}"
    if limit <= begin:
        return f"{job.name} has no time left: {when}"
    return (
        f"{job.name} needs at least {_span(shop, done - begin)} and has {_span(shop, limit - begin)}: {when}"
    )


def _at(shop: ScaledShop, ticks: int) -> str:
    return instant(shop.instance, shop.to_time(ticks))


def _span(shop: ScaledShop, ticks: int) -> str:
    return duration(shop.instance, shop.to_time(ticks))
