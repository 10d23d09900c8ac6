"""A job that cannot be done, or not in time, even if it has the shop to itself."""

from collections.abc import Iterator

from hfsp.shop.numbers import exact, plain
from hfsp.shop.units import duration, instant
from hfsp.solvers.obstacles.best_case import BestCase, Earliest
from hfsp.solvers.run.shortfall import job_in_words


def job_obstacles(case: BestCase) -> Iterator[str]:
    for job, route in enumerate(case.routes):
        causes = (_on_the_way(case, job, step, step is route[0]) for step in route)
        if cause := next(filter(None, causes), None) or _too_late(case, job, route):
            yield f"{job_in_words(case.instance.jobs[job].name)} {cause}"


def _on_the_way(case: BestCase, job: int, step: Earliest, is_first: bool) -> str | None:
    able, machines = case.able(step.stage, job), case.instance.machines
    if step.start < step.arrival:
        cause = "is released only at" if is_first else "cannot be there before"
        pinned = f"is pinned to start on {machines[able[0]].name} at {case.at(step.start)}"
        return f"{pinned}, but {cause} {case.at(step.arrival)}"
    if not case.is_endless or step.end <= case.shop.horizon:
        return None
    causes = ", and ".join(f"on {machines[m].name} {_never(case, job, m, step.arrival)}" for m in able)
    return f"can never be done in stage {case.instance.stages[step.stage].name}: {causes}"


def _never(case: BestCase, job: int, machine: int, arrival: int) -> str:
    if case.least_setup[job, machine] > case.shop.horizon:
        return "every changeover to it is forbidden"
    work, own = case.lasting(case.arrays.duration[job, machine]), case.instance.machines[machine]
    if own.shifts and own.shifts.period:
        return f"it takes {work} and cannot pause, but no shift is that long"
    since = case.at(max(arrival, case.free[machine]))
    return f"it takes {work}, and the shifts from {since} on have no room for it"


def _too_late(case: BestCase, job: int, route: list[Earliest]) -> str | None:
    instance, end, limit = case.instance, route[-1].end, case.limit(job)
    if limit is None or end <= case.shop.to_ticks(limit[0]):
        return None
    time, why = limit
    since = max(route[0].arrival, case.now)
    left = plain(exact(time) - exact(case.shop.to_time(since)))
    times = f"cannot end before {case.at(end)}, and {why} is {instant(instance, time)}"
    if left <= 0:
        return times
    has = "is due after" if time == instance.jobs[job].deadline else "has only"
    needs = f"needs at least {case.lasting(end - since)} and {has} {duration(instance, left)}"
    return f"{needs} (it {times})" if since or instance.start else f"{needs} ({why})"
