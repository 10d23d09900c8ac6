"""A job that cannot keep its waiting limits, or not in time, even if it has the shop to itself."""

from collections.abc import Iterator

from hfsp.shop.scaling.arrays import DURATION
from hfsp.shop.units import duration, instant
from hfsp.solvers.compiled import timing
from hfsp.solvers.obstacles.best_case import BestCase, Earliest
from hfsp.solvers.run.shortfall import job_in_words


def wait_obstacles(case: BestCase) -> Iterator[str]:
    """Only the first job: each such proof walks through the whole calendar."""
    if any(stage.max_wait is not None for stage in case.instance.stages):
        for n, job in enumerate(case.instance.jobs):
            if cause := _cause(case, n):
                yield f"{job_in_words(job.name)} {cause}"
                return


def _cause(case: BestCase, job: int) -> str | None:
    """Where the job would wait too long, the operation before must end later. That goes on until all fits."""
    route, stages = list(case.routes[job]), case.instance.stages
    end_from, place, pushed = [0] * len(route), 1, set()
    while place < len(route):
        stage, before = route[place].stage, route[place - 1] if place else None
        arrival = timing.arrival(case.arrays, stage, job, before.end) if before else route[0].arrival
        step = route[place] = _earliest(case, job, stage, arrival, end_from[place])
        if step.start < arrival:
            pinned = f"is pinned to start in stage {stages[stage].name} at {case.at(step.start)}"
            return f"{pinned}, but with its waiting limits cannot be there before {case.at(arrival)}"
        late = timing.missed_wait(case.arrays, stage, job, before.end, step.start) if before else 0
        if not before or not late:
            place += 1
        elif (before.stage, job) in case.pin_of:
            return (
                f"is pinned to end in stage {stages[before.stage].name} at {case.at(before.end)}, and cannot "
                f"start in stage {stages[stage].name} before {case.at(step.start)}, but {_limit(case, stage)}"
            )
        else:
            pushed.add(place)
            place -= 1
            end_from[place] = before.end + late
    if not pushed:
        return None
    if case.is_endless and route[-1].end > case.shop.horizon:
        return _never(case, job, route[min(pushed) - 1 : max(pushed) + 1])
    if (limit := case.limit(job)) and route[-1].end > case.shop.to_ticks(limit[0]):
        times = f"{case.at(route[-1].end)}, and {limit[1]} is {instant(case.instance, limit[0])}"
        return f"cannot keep its waiting limits and end before {times}"
    return None


def _earliest(case: BestCase, job: int, stage: int, arrival: int, end_from: int) -> Earliest:
    """The soonest start and the soonest end, each on any machine and in any mode."""
    if pin := case.pin_of.get((stage, job)):
        return Earliest(stage, arrival, pin.start, pin.end)
    calendars, works, spans = case.arrays.calendars, case.shop.arrays.works, []
    assert works is not None
    for machine in case.able(stage, job):
        free, setup = case.free[machine], int(case.least_setup[job, machine])
        for length in filter(None, works[job, machine, :, DURATION].tolist()):
            ready = max(
                arrival, timing.start_to_end_from(calendars, machine, end_from, length) if end_from else 0
            )
            spans.append(timing.earliest_span(calendars, machine, free, ready, setup, length))
    starts, ends = zip(*spans, strict=True)
    return Earliest(stage, arrival, min(starts), min(ends))


def _limit(case: BestCase, stage: int) -> str:
    own = case.instance.stages[stage]
    return (
        f"may wait only {duration(case.instance, own.max_wait)} for {own.name}"
        if own.max_wait
        else f"may not wait for {own.name}"
    )


def _never(case: BestCase, job: int, steps: list[Earliest]) -> str:
    first, last = (case.instance.stages[step.stage].name for step in (steps[0], steps[-1]))
    work = sum(min(case.arrays.duration[job, m] for m in case.able(step.stage, job)) for step in steps)
    limited = [step.stage for step in steps[1:] if case.instance.stages[step.stage].max_wait is not None]
    return (
        f"can never be done: it takes at least {case.lasting(work)} from stage {first} to stage {last} and "
        f"{' and '.join(_limit(case, stage) for stage in limited)}, but the shifts have no room for that"
    )
