"""A pin that its own machine cannot keep: the machine is closed, not set up, or busy with another pin."""

from collections.abc import Iterator

from hfsp.shop.scaling import NOBODY
from hfsp.solvers.compiled import timing
from hfsp.solvers.obstacles.best_case import BestCase, Pinned
from hfsp.solvers.run.shortfall import job_in_words


def pin_obstacles(case: BestCase) -> Iterator[str]:
    instance = case.instance
    for machine, line in enumerate(case.pins):
        name = instance.machines[machine].name
        lengths = case.shop.arrays.duration[:, machine].copy()
        lengths[[pin.job for pin in line]] = 0
        shortest = int(lengths[lengths > 0].min()) if lengths.any() else None
        for before, pin in zip([None, *line], line, strict=False):
            if cause := _by_calendar(case, machine, pin) or _by_neighbour(
                case, machine, before, pin, shortest
            ):
                job = job_in_words(instance.jobs[pin.job].name)
                yield f"{job} is pinned to start on {name} at {case.at(pin.start)}, but {cause}"


def _by_calendar(case: BestCase, machine: int, pin: Pinned) -> str | None:
    def can_start(length: int) -> bool:
        return timing.earliest_span(case.arrays.calendars, machine, 0, pin.start, 0, length)[0] == pin.start

    length = case.arrays.duration[pin.job, machine]
    if not can_start(1):
        return "the machine is closed or down then"
    if not can_start(length):
        return f"its work of {case.lasting(length)} cannot pause, and a break or downtime comes sooner"
    return None


def _by_neighbour(
    case: BestCase, machine: int, before: Pinned | None, pin: Pinned, shortest: int | None
) -> str | None:
    """`shortest` is the least work that the machine can do which is not pinned."""
    arrays, jobs, own = case.arrays, case.instance.jobs, case.instance.machines[machine]
    free = before.end if before else arrays.available_from[machine]
    if free > pin.start:
        if before:
            return f"{job_in_words(jobs[before.job].name)} is pinned there too, and ends at {case.at(free)}"
        return f"the machine is available only from {case.at(free)}"
    if shortest is not None and max(free, case.now) + shortest <= pin.start:  # another job may come between
        setup = int(case.least_setup[pin.job, machine])
    elif own.setup_time(jobs[before.job] if before else None, jobs[pin.job]) is None:
        left = job_in_words(jobs[before.job].name) if before else f"the family {own.initial_family}"
        return f"the changeover to it from {left} is forbidden"
    else:
        setup = timing.setup_between(arrays, machine, before.job if before else NOBODY, pin.job)
    if timing.earliest_span(arrays.calendars, machine, free, pin.start, setup, 1)[0] == pin.start:
        return None
    if case.is_endless and setup > case.shop.horizon:
        return "every changeover to it is forbidden"
    since = f"{job_in_words(jobs[before.job].name)} ends" if before else "the machine is available"
    return f"its setup of {case.lasting(setup)} does not fit after {since} at {case.at(free)}"
