"""A front with its schedules, its bound and how it was made."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

from hfsp.shop.checker import check
from hfsp.shop.errors import CheckError, counted
from hfsp.shop.instance import Instance
from hfsp.shop.notebook import front_frame, html_table, plan_frame
from hfsp.shop.numbers import Number, readable
from hfsp.shop.schedule import EnergyTerms, Operation, Schedule

if TYPE_CHECKING:
    from pandas import DataFrame

ENERGY_TOLERANCE = 1e-6


class Objectives(NamedTuple):
    """A makespan and an energy."""

    makespan: Number
    energy: Number


@dataclass(frozen=True)
class Point:
    """One schedule of a front. `proven` means that no schedule dominates it."""

    makespan: Number
    energy: Number
    operations: tuple[Operation, ...] = field(repr=False)
    proven: bool = False
    energy_terms: EnergyTerms = field(default_factory=EnergyTerms, repr=False)

    def to_frame(self) -> "DataFrame":
        """The plan as a pandas frame, with one row for each operation."""
        return plan_frame(self.operations)

    def _repr_html_(self) -> str:
        return html_table(repr(self), [Operation._fields, *self.operations])


@dataclass(frozen=True, repr=False)
class Result:
    """Non-dominated points by rising makespan.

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
        """The (makespan, energy) pairs of the points."""
        return [Objectives(point.makespan, point.energy) for point in self.points]

    def to_frame(self) -> "DataFrame":
        """The front as a pandas frame, with one row for each point."""
        return front_frame(self.points)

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
    return Point(verdict.makespan, verdict.energy, tuple(operations), proven, verdict.energy_terms)


def point_faults(instance: Instance, point: Point) -> Iterator[str]:
    """The rules that a point's schedule breaks, or else the figures that it misstates."""
    verdict = check(instance, point.operations)
    yield from verdict.violations
    if verdict.feasible:
        if verdict.makespan != point.makespan:
            yield f"it claims makespan {point.makespan}, but ends at {verdict.makespan}"
        if abs(verdict.energy - point.energy) > max(ENERGY_TOLERANCE, point.energy * 1e-15):
            yield f"it claims energy {readable(point.energy)}, but uses {readable(verdict.energy)}"


def result_faults(instance: Instance, result: Result) -> Iterator[str]:
    """Everything in a result that is wrong for `instance` and can be seen without solving it."""
    for number, point in enumerate(result.points, 1):
        yield from (f"point {number}: {fault}" for fault in point_faults(instance, point))
        if result.lower_bound and not any(
            corner.makespan <= point.makespan and corner.energy <= point.energy + ENERGY_TOLERANCE
            for corner in result.lower_bound
        ):
            yield f"point {number}: it lies below the result's own lower bound"
    for number, (before, after) in enumerate(pairwise(result.points), 1):
        if after.makespan <= before.makespan or after.energy >= before.energy:
            yield f"points {number} and {number + 1} are out of order, or one is no better than the other"


def front_table(result: Result) -> list[list[str]]:
    """The front as text cells, the header first. Energy terms that are zero throughout are left out."""
    unit = result.instance.time_unit
    terms = [
        name for name in EnergyTerms._fields if any(getattr(p.energy_terms, name) for p in result.points)
    ]
    energies = _aligned([point.energy for point in result.points], 3)
    if len(set(energies)) < len(energies):
        energies = _aligned([point.energy for point in result.points], 9)
    columns = {
        "#": [str(number) for number in range(1, len(result.points) + 1)],
        f"makespan ({unit})" if unit else "makespan": _aligned([p.makespan for p in result.points], 9),
        "energy (kWh)" if unit else "energy": energies,
        **{name: _aligned([getattr(p.energy_terms, name) for p in result.points], 3) for name in terms},
        "proven": ["yes" if point.proven else "no" for point in result.points],
    }
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def gap_in_words(result: Result) -> str:
    """One sentence on how good the front is known to be."""
    if result.complete:
        return "The front is complete: it is proven that no other schedule is better in time or energy."
    if result.gap is None:
        return "No gap is known: better schedules may exist."
    percent = f"{-(-result.gap * 10_000 // 1) / 100:g}%"  # rounded up, so that the sentence stays true
    return (
        f"Gap {percent}: whatever schedule exists, this front holds one "
        f"that is at most {percent} worse in time and in energy."
    )


def _aligned(values: list[Number], most_places: int) -> list[str]:
    places = max((len(readable(value, most_places).partition(".")[2]) for value in values), default=0)
    return [
        str(value) if isinstance(value, int) and not places else f"{value:.{places}f}" for value in values
    ]
