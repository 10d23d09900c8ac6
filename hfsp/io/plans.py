"""Export one schedule as a plan with a list for each machine, and a front as a table."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from hfsp.files import PathLike, path_of, write_file
from hfsp.io.given import PlanLike, read_plan
from hfsp.io.json_text import dump_json
from hfsp.io.result_json import point_to_json
from hfsp.io.results import require_result
from hfsp.io.sheets import Cell, write_sheets
from hfsp.shop.clock import Clock
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number, plain
from hfsp.shop.result import Point, Result, checked_point
from hfsp.shop.schedule import EnergyTerms, Operation
from hfsp.shop.timeline import Span, Timeline, timeline_of
from hfsp.shop.units import heading

PLAN_SUFFIXES = (".csv", ".xlsx", ".json")
Table = list[list[Cell]]


def write_plan(
    instance: Instance,
    schedule: PlanLike,
    path: PathLike,
    *,
    start: datetime | str | None = None,
    by_machine: bool = False,
) -> None:
    """Save a schedule as .csv, .xlsx or .json, in a form that `hfsp check` reads back.

    `start` is the clock time of time 0. A workbook also has a summary and a list for each machine.
    A CSV file holds one table: with `by_machine`, those lists in place of the plan.
    """
    suffix = path_of(path).suffix.lower()
    if suffix not in PLAN_SUFFIXES:
        raise InputError(f"{path}: the name of a plan must end in .csv, .xlsx or .json")
    timeline = timeline_of(instance, read_plan(schedule, instance))
    clock = None if start is None else Clock(instance, start)
    if suffix == ".json":
        write_file(path, _plan_json(timeline, clock, isinstance(schedule, Point) and schedule.proven))
    elif suffix == ".csv":
        write_sheets(path, {"Plan": (machine_table if by_machine else plan_table)(timeline, clock)})
    else:
        sheets = {"Plan": plan_table(timeline, clock), "Summary": _summary(timeline, clock)}
        for number, name in enumerate(timeline.spans, 1):  # numbered, as a machine may be named "Plan"
            sheets[f"{number} {name}"] = machine_table(timeline, clock, [name])
        write_sheets(path, sheets)


def write_front(result: Result, path: PathLike) -> None:
    """Save a front as .csv or .xlsx: one row a point, with its energy by term."""
    require_result(result, "write_front")
    shop = result.instance
    energies = [heading(shop, name, "energy") for name in ("energy", *EnergyTerms._fields)]
    rows: Table = [["plan", heading(shop, "makespan", "time"), *energies, "proven"]]
    for number, stated in enumerate(result.points, 1):
        point = checked_point(shop, stated.operations)
        figures = map(_rounded, (point.energy, *point.energy_terms))
        rows.append([number, point.makespan, *figures, "yes" if stated.proven else "no"])
    write_sheets(path, {"Front": rows})


def plan_table(timeline: Timeline, clock: Clock | None) -> Table:
    """One row an operation, job by job. The header comes first."""
    shop = timeline.instance
    rows: Table = [["job", "stage", "machine", *_time_headings(shop, clock, "start", "end")]]
    for job, machine, start, end in _by_job(timeline):
        rows.append([job, shop.stages[shop.stage_of[machine]].name, machine, *_times(clock, start, end)])
    return rows


def machine_table(timeline: Timeline, clock: Clock | None, machines: Sequence[str] | None = None) -> Table:
    """What to do at each machine, in order of time. The header comes first."""
    rows: Table = [["machine", "action", "job", *_time_headings(timeline.instance, clock, "from", "until")]]
    for machine in timeline.spans if machines is None else machines:
        for action, job, start, end in _actions(timeline.spans[machine]):
            rows.append([machine, action, job, *_times(clock, start, end)])
    return rows


def _actions(spans: Sequence[Span]) -> Iterator[tuple[str, str | None, Number | None, Number | None]]:
    if not spans:
        yield "not used", None, None, None
        return
    yield "switch on", None, spans[0].start, None
    for span in spans:
        if span.state == "off":
            yield "switch off", None, span.start, span.end
            yield "switch on", None, span.end, None
        else:
            yield span.state, span.job, span.start, span.end
    yield "switch off", None, spans[-1].end, None


def _by_job(timeline: Timeline) -> list[Operation]:
    routes: dict[str, list[Operation]] = {job.name: [] for job in timeline.instance.jobs}
    for machine, spans in timeline.spans.items():
        for span in spans:
            if span.state == "work" and span.job:
                routes[span.job].append(Operation(span.job, machine, span.start, span.end))
    return [operation for route in routes.values() for operation in route]


def _time_headings(shop: Instance, clock: Clock | None, *titles: str) -> list[str]:
    return [heading(shop, title, "time") for title in titles] + [f"{t} clock" for t in titles if clock]


def _times(clock: Clock | None, *times: Number | None) -> list[Cell]:
    readings = [None if time is None else clock.at(time) for time in times] if clock else []
    return [*times, *readings]


def _summary(timeline: Timeline, clock: Clock | None) -> Table:
    shop, verdict = timeline.instance, timeline.verdict
    rows: Table = [["shop", shop.name], [heading(shop, "makespan", "time"), verdict.makespan]]
    if clock:
        rows += [["start clock", clock.start], ["end clock", clock.at(verdict.makespan)]]
    rows.append([heading(shop, "energy", "energy"), _rounded(verdict.energy)])
    for name, term in verdict.energy_terms._asdict().items():
        if term:
            rows.append([heading(shop, f"of which {name}", "energy"), _rounded(term)])
    return rows


def _plan_json(timeline: Timeline, clock: Clock | None, proven: bool) -> str:
    verdict, operations = timeline.verdict, tuple(_by_job(timeline))
    plan = point_to_json(Point(verdict.makespan, verdict.energy, operations, proven, verdict.energy_terms))
    if clock:
        for entry in plan["operations"]:
            entry |= {f"{edge}_clock": clock.at(entry[edge]).isoformat() for edge in ("start", "end")}
    return dump_json(plan) + "\n"


def _rounded(energy: Number) -> Number:
    return plain(round(energy, 6))
