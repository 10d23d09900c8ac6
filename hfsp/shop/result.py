"""A front with its schedules, its bound and how it was made."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from hfsp.shop.checker import Verdict, check
from hfsp.shop.errors import CheckError, counted
from hfsp.shop.front import distance
from hfsp.shop.instance import Instance
from hfsp.shop.notebook import front_frame, html_table, plan_frame, plan_rows
from hfsp.shop.numbers import ENERGY_TOLERANCE, Number, percent_up, plain, readable, rounded_down
from hfsp.shop.objectives import OBJECTIVES, Dimension, Objectives, pair_of
from hfsp.shop.plan_gaps import PlanGap, gap_columns, plan_gaps_of
from hfsp.shop.schedule import EnergyTerms, Operation, Schedule
from hfsp.shop.units import amount, column_of, heading, instant, places_of

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Point:
    """One schedule of a front. `proven` means that no schedule dominates it.

    `late` holds by how much each late job misses its due date. `tardiness`, `cost` and `carbon` are None
    where the shop lacks their data. `seeded`: it came from the run's warm start, and nothing found beat it.
    """

    makespan: Number
    energy: Number
    operations: tuple[Operation, ...] = field(repr=False)
    proven: bool = False
    energy_terms: EnergyTerms = field(default_factory=EnergyTerms, repr=False)
    tardiness: Number | None = None
    late: Mapping[str, Number] = field(default_factory=dict, repr=False, compare=False)
    cost: Number | None = None
    carbon: Number | None = None
    seeded: bool = field(default=False, repr=False, compare=False)

    def to_frame(self) -> "DataFrame":
        """The plan as a pandas frame, with one row for each operation."""
        return plan_frame(self.operations)

    def _repr_html_(self) -> str:
        return html_table(repr(self), plan_rows(self.operations))


@dataclass(frozen=True, repr=False)
class Result:
    """Non-dominated points, by the shop's first objective.

    `complete`: they are the whole exact front. `lower_bound`: every schedule is at or above one of
    these corners. `gap`: whatever schedule exists, a point is at most this share worse in both
    objectives; None if no such share is known. `phases`: the solvers that the method ran.
    """

    instance: Instance
    points: tuple[Point, ...]
    _: KW_ONLY
    method: str = "unknown"
    phases: tuple[str, ...] = ()
    complete: bool = False
    lower_bound: tuple[Objectives, ...] = ()
    gap: float | None = None
    seed: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    run_time: float = 0.0
    evaluations: int = 0
    stop_reason: str = "unknown"
    notices: tuple[str, ...] = ()

    @property
    def front(self) -> list[Objectives]:
        """The two objectives of each point."""
        return [pair_of(self.instance.axes, point) for point in self.points]

    @cached_property
    def plan_gaps(self) -> tuple[PlanGap, ...]:
        """For each point, how much better a schedule could be, by `lower_bound`. Empty if there is none."""
        proven = [point.proven for point in self.points]
        return plan_gaps_of(self.instance, self.front, proven, self.lower_bound)

    def to_frame(self) -> "DataFrame":
        """The front as a pandas frame, with one row for each point."""
        frame = front_frame(self.points)
        for axis, name in enumerate(self.instance.axes if self.plan_gaps else ()):
            frame[f"least_{name}"] = [gap.least[axis] for gap in self.plan_gaps]
        return frame

    def __repr__(self) -> str:
        ends = dict.fromkeys(self.front[:1] + self.front[-1:])
        span = " to ".join(f"({readable(first)}, {readable(second)})" for first, second in ends)
        parts = counted(len(self.points), "point"), span, "complete" if self.complete else ""
        return f"<Result of {self.method} on {self.instance.name!r}: {', '.join(filter(None, parts))}>"

    def _repr_html_(self) -> str:
        return f"{html_table(self.instance.name, front_table(self))}<p>{escape(gap_in_words(self))}</p>"


def checked_point(instance: Instance, operations: Schedule, proven: bool = False) -> Point:
    """A point whose figures come from the checker. Raises CheckError if the schedule breaks a rule."""
    verdict = check(instance, operations)
    if not verdict.feasible:
        raise CheckError(f"the schedule breaks the shop's rules: {verdict.violations[0]}")
    return point_of(verdict, operations, proven)


def point_of(verdict: Verdict, operations: Schedule, proven: bool = False) -> Point:
    """The point for a schedule that the checker has passed."""
    figures = verdict.energy_terms, verdict.tardiness, verdict.late, verdict.cost, verdict.carbon
    return Point(verdict.makespan, verdict.energy, tuple(operations), proven, *figures)


def point_faults(instance: Instance, point: Point) -> Iterator[str]:
    """The rules that a point's schedule breaks, or else the figures that it misstates."""
    verdict = check(instance, point.operations)
    yield from verdict.violations
    if verdict.feasible:
        yield from misstatements(instance, point, verdict)


def misstatements(instance: Instance, point: Point, verdict: Verdict) -> Iterator[str]:
    """The figures of a feasible point that differ from the checker's."""
    if verdict.makespan != point.makespan:
        yield f"it claims makespan {point.makespan}, but ends at {verdict.makespan}"
    if abs(verdict.energy - point.energy) > max(ENERGY_TOLERANCE, point.energy * 1e-15):
        yield f"it claims energy {readable(point.energy)}, but uses {readable(verdict.energy)}"
    if verdict.tardiness != point.tardiness and (point.tardiness is not None or "tardiness" in instance.axes):
        yield f"it claims tardiness {point.tardiness}, but has {verdict.tardiness or 0}"
    for name in ("cost", "carbon"):
        claimed, true = getattr(point, name), getattr(verdict, name)
        if claimed is None and name not in instance.axes:
            continue
        if None in (claimed, true) or abs(true - claimed) > max(ENERGY_TOLERANCE, abs(claimed) * 1e-15):
            yield f"it claims {name} {claimed}, but has {'none' if true is None else readable(true)}"


def result_faults(instance: Instance, result: Result) -> Iterator[str]:
    """Everything in a result that is wrong for `instance` and can be seen without solving it."""
    for number, (point, (first, second)) in enumerate(zip(result.points, result.front, strict=True), 1):
        yield from (f"point {number}: {fault}" for fault in point_faults(instance, point))
        if result.lower_bound and not any(
            corner[0] <= first and corner[1] <= second + ENERGY_TOLERANCE for corner in result.lower_bound
        ):
            yield f"point {number}: it lies below the result's own lower bound"
    for number, (before, after) in enumerate(pairwise(result.front), 1):
        if after[0] <= before[0] or after[1] >= before[1]:
            yield f"points {number} and {number + 1} are out of order, or one is no better than the other"


def figures_of(instance: Instance) -> list[str]:
    """The objectives for which the shop has the data, whether or not they are the front's."""
    present = {"tardiness": instance.has_due_dates, "cost": instance.tariff, "carbon": instance.carbon}
    return [name for name in OBJECTIVES if present.get(name, True)]


def front_table(result: Result, with_gaps: bool = True) -> list[list[str]]:
    """The front as text cells, the header first. Energy terms that are zero throughout are left out.

    To keep it narrow, cost and carbon take the place of the terms, and of times that a date or the count
    of late jobs stands for.
    """
    shop, points = result.instance, result.points
    columns = {"#": [str(number) for number in range(1, len(points) + 1)]}
    has_rates = shop.tariff or shop.carbon
    told_otherwise = ["tardiness", *(["makespan"] if shop.start else [])] if has_rates else []
    others = [name for name in figures_of(shop) if name not in told_otherwise]
    for name in dict.fromkeys((*shop.axes, *others)):
        values, dimension = [getattr(point, name) or 0 for point in points], OBJECTIVES[name].dimension
        if dimension == "money" or (dimension != "time" and name not in shop.axes):
            cells = column_of(values, dimension)
        else:
            cells = _aligned(values, 9 if dimension == "time" else 3)
            cells = cells if len(set(cells)) == len(set(values)) else _aligned(values, 9)
        columns[heading(shop, name, dimension)] = cells
    if shop.start:
        columns["ends"] = [instant(shop, point.makespan) for point in points]
    if shop.has_due_dates:
        columns["late jobs"] = [str(len(point.late)) for point in points]
    for name in () if has_rates else EnergyTerms._fields:
        if any(terms := [getattr(point.energy_terms, name) for point in points]):
            columns[name] = _aligned(terms, 3)
    if with_gaps:
        columns |= gap_columns(shop, result.plan_gaps)
    columns["proven"] = ["yes" if point.proven else "no" for point in points]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def gap_in_words(result: Result) -> str:
    """One sentence on how good the front is known to be."""
    shop = result.instance
    first, second = ("time" if name == "makespan" else name for name in shop.axes)
    if result.complete:
        return f"The front is complete: it is proven that no other schedule is better in {first} or {second}."
    if result.gap is not None:
        percent = f"{readable(plain(percent_up(result.gap, 2)))}%"
        worse = f"{percent} worse in {first} and in {second}"
    elif result.lower_bound and result.points:
        percent = "in units"
        amounts = zip(shop.axes, distance(result.front, result.lower_bound), strict=True)
        one, other = (_at_most(shop, by, OBJECTIVES[name].dimension) for name, by in amounts)
        worse = f"{one} worse in {first} and {other} worse in {second}"
    else:
        return "No gap is known: better schedules may exist."
    return f"Gap {percent}: whatever schedule exists, this front holds one that is at most {worse}."


def seeds_in_words(result: Result) -> str:
    """Which plans came from the warm start. Empty if none did."""
    numbers = [str(number) for number, point in enumerate(result.points, 1) if point.seeded]
    if len(numbers) == len(result.points) > 1:
        return "All plans are from the warm start."
    return f"From the warm start: plan{'s' * (len(numbers) > 1)} {', '.join(numbers)}." if numbers else ""


def plan_gap_in_words(result: Result, point: Point) -> str:
    """How much better than one of its points a schedule could be. Empty if the result has no bound."""
    return result.plan_gaps[result.points.index(point)].words if result.plan_gaps else ""


def _at_most(shop: Instance, difference: Number, dimension: Dimension) -> str:
    """Rounded up, so that the sentence stays true; but not for the noise that a subtraction leaves."""
    value = round(difference, 9)
    return amount(shop, plain(-rounded_down(-value, places_of(value, dimension))), dimension)


def _aligned(values: list[Number], most_places: int) -> list[str]:
    places = max((len(readable(value, most_places).partition(".")[2]) for value in values), default=0)
    return [
        str(value) if isinstance(value, int) and not places else f"{value:.{places}f}" for value in values
    ]
