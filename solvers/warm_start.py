"""Begin a run from schedules that the user brings."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from hfsp.models.windows import all_present, horizon_of, longest_useful_pause
from hfsp.shop.checker import check
from hfsp.shop.errors import InputError, counted, shown
from hfsp.shop.front import Corner, non_dominated
from hfsp.shop.numbers import Number
from hfsp.shop.objectives import Objectives
from hfsp.shop.result import ENERGY_TOLERANCE, Point, Result
from hfsp.shop.scaling import NEVER, SKIPPED, ScaledShop, Solution
from hfsp.shop.schedule import Operation, Schedule
from hfsp.shop.survey import same_shop
from hfsp.solvers.dispatch import dispatch
from hfsp.solvers.outcome import respects
from hfsp.solvers.run import Run


def start_from(run: Run, start: Result | Point | Schedule, source: str) -> None:
    """Seed the run. What does not fit the shop is repaired; proofs carry over for the very same shop only."""
    shop = run.shop
    jobs = {job.name for job in shop.instance.jobs}
    seeds, repaired, faults, figures = [], 0, list[str](), []
    for schedule in _schedules_in(start):
        known = [op for op in schedule if op.job in jobs and op.machine in shop.instance.stage_of]
        if not known:
            raise InputError(
                f"{source}: a warm start must share jobs and machines with the shop; this has none"
            )
        verdict = check(shop.instance, known)
        seeds.append(on_grid(shop, known) if verdict.feasible else _repaired(shop, known))
        repaired += not verdict.feasible or len(known) < len(schedule)
        faults += verdict.violations[:1]
        figures.append((verdict.makespan, verdict.energy))
    for seed in seeds:
        run.offer(seed)
    run.seeds = tuple(seeds)
    if isinstance(start, Result) and not same_shop(start.instance, shop.instance):
        fitted = f"{counted(repaired, 'schedule')} repaired" if repaired else "its schedules still fit"
        run.tell(f"{source} is from a different shop: {fitted}, and its proofs are dropped.")
    elif repaired:
        cause = faults[0] if faults else "it names jobs or machines that the shop lacks"
        run.tell(f"{source} does not fit the shop ({cause}): {counted(repaired, 'schedule')} repaired.")
    elif isinstance(start, Result) and start.lower_bound:
        _take_proofs(run, start, figures, source)


def on_grid(shop: ScaledShop, schedule: Schedule) -> Solution:
    """A feasible schedule with its starts rounded down to the grid.

    If it ends past the horizon, its needless pauses are cut: it gets no worse, and its numbers fit 64 bits.
    """
    if shop.to_ticks(max(operation.end for operation in schedule)) <= horizon_of(shop):
        return shop.to_solution(schedule)
    busy_until, pause, cut, shortened = all_present(shop), longest_useful_pause(shop), 0, []
    for operation in sorted(schedule, key=attrgetter("start")):
        start, end = shop.to_ticks(operation.start), shop.to_ticks(operation.end)
        cut += max(0, start - busy_until - pause)
        busy_until = max(busy_until, end)
        shortened.append(operation._replace(start=shop.to_time(start - cut), end=shop.to_time(end - cut)))
    return shop.to_solution(shortened)


def corners_of(shop: ScaledShop, bound: Sequence[Objectives]) -> list[Corner]:
    """A stored bound in ticks and energy units. Rounding down keeps it valid."""
    return non_dominated((shop.to_ticks(makespan), shop.to_units(energy)) for makespan, energy in bound)


def _schedules_in(start: Result | Point | Schedule) -> list[Schedule]:
    if isinstance(start, Result):
        return [point.operations for point in start.points]
    if isinstance(start, Point):
        return [start.operations]
    if isinstance(start, Sequence) and all(isinstance(operation, Operation) for operation in start):
        return [start]
    raise InputError(
        f"warm_start takes a result, a point, operations, a file, 'cpsat' or 'milp', not {shown(start)}"
    )


def _take_proofs(run: Run, result: Result, figures: list[tuple[Number, Number]], source: str) -> None:
    shop = run.shop
    corners = corners_of(shop, result.lower_bound)
    if "hfsp" not in result.versions:
        run.tell(f"{source} was not made by hfsp, so its proofs are dropped.")
    elif not np.allclose(np.array(figures, float), np.array(result.front, float), 1e-15, ENERGY_TOLERANCE):
        run.tell(f"The figures in {source} are not those of its schedules, so its proofs are dropped.")
    elif respects(run.pairs, corners):
        run.tighten(corners)
    else:
        run.tell(f"A schedule lies below the bound in {source}, so its proofs are dropped.")


def _repaired(shop: ScaledShop, schedule: Schedule) -> Solution:
    """Keep each machine's jobs and their order where that is possible, and fit the rest in."""
    job_at = {job.name: n for n, job in enumerate(shop.instance.jobs)}
    machine_at = {machine.name: n for n, machine in enumerate(shop.instance.machines)}
    machine, priority = np.full((2, shop.stages, shop.jobs), SKIPPED, np.int64)
    for operation in schedule:
        place = shop.instance.stage_of[operation.machine], job_at[operation.job]
        machine[place] = machine_at[operation.machine]
        priority[place] = min(max(0, int(operation.start * shop.ticks_per_unit)), NEVER)
    return dispatch(shop, machine, priority)
