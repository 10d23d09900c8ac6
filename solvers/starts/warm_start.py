"""Begin a run from schedules that the user brings."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from hfsp.shop.checker import check
from hfsp.shop.errors import InputError, counted, shown
from hfsp.shop.front import Corner, non_dominated
from hfsp.shop.numbers import Number
from hfsp.shop.objectives import Objectives, pair_of
from hfsp.shop.result import ENERGY_TOLERANCE, Point, Result
from hfsp.shop.scaling import ScaledShop, Solution
from hfsp.shop.schedule import Operation, Schedule
from hfsp.shop.survey import same_shop
from hfsp.solvers.run.outcome import respects
from hfsp.solvers.run.solutions import grids_of, solution_of
from hfsp.solvers.run.state import Run
from hfsp.solvers.starts.dispatch import dispatch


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
        seeds.append(on_grid(shop, known) if verdict.feasible else dispatch(shop, *grids_of(shop, known)))
        repaired += not verdict.feasible or len(known) < len(schedule)
        faults += verdict.violations[:1]
        figures.append(pair_of(shop.instance.axes, verdict) if verdict else (0, 0))
    for seed in seeds:
        run.offer(seed)
    run.seeds = tuple(seed for seed in seeds if not seed.overrun)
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
    if shop.to_ticks(max(operation.end for operation in schedule)) <= shop.horizon:
        return solution_of(shop, *grids_of(shop, schedule))
    if shop.reach.period > 1:  # in shifts, a pause cannot be cut to any length
        return dispatch(shop, *grids_of(shop, schedule))
    busy_until, pause, cut, shortened = shop.reach.settled, shop.reach.pause, 0, []
    for operation in sorted(schedule, key=attrgetter("start")):
        start, end = shop.to_ticks(operation.start), shop.to_ticks(operation.end)
        cut += max(0, start - busy_until - pause)
        busy_until = max(busy_until, end)
        shortened.append(operation._replace(start=shop.to_time(start - cut), end=shop.to_time(end - cut)))
    return solution_of(shop, *grids_of(shop, shortened))


def corners_of(shop: ScaledShop, bound: Sequence[Objectives]) -> list[Corner]:
    """A stored bound in the solvers' units. Rounding down keeps it valid."""
    return non_dominated((shop.first_within(first), shop.second_within(second)) for first, second in bound)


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


def _take_proofs(run: Run, result: Result, figures: Sequence[tuple[Number, Number]], source: str) -> None:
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
