"""Export one schedule as a plan with a list for each machine, and a front as a table."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from hfsp.files import PathLike, path_of, write_file
from hfsp.io.given import PlanLike, read_plan
from hfsp.io.job_columns import JobColumns
from hfsp.io.json_text import dump_json
from hfsp.io.result_json import point_to_json
from hfsp.io.results import require_result
from hfsp.io.sheets import Cell, write_sheets
from hfsp.shop.bill import Baseline, Bill, baseline_of, bill_of, has_rates, savings
from hfsp.shop.checker import Verdict
from hfsp.shop.clock import Clock, clock_of
from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Instance, Machine
from hfsp.shop.late_jobs import worst_first
from hfsp.shop.numbers import Number, plain, rounded_down
from hfsp.shop.objectives import OBJECTIVES
from hfsp.shop.remarks import remarks_on
from hfsp.shop.result import Point, Result, checked_point, figures_of, point_of
from hfsp.shop.schedule import EnergyTerms
from hfsp.shop.survey import format_version, has_modes, same_shop
from hfsp.shop.timeline import Timeline, timeline_of
from hfsp.shop.units import duration, heading, reading, unit_of

PLAN_SUFFIXES = (".csv", ".xlsx", ".json")
Table = list[list[Cell]]


def write_plan(
    instance: Instance,
    schedule: PlanLike,
    path: PathLike,
    *,
    start: datetime | str | None = None,
    by_machine: bool = False,
    result: Result | None = None,
) -> None:
    """Save a schedule as .csv, .xlsx or .json, in a form that `hfsp check` reads back.

    `start` is the clock time of time 0, for a shop that has none of its own. A workbook also has a
    summary, a list for each machine and, if they have dates or details, a list of the jobs.
    A CSV file holds one table: with `by_machine`, those lists in place of the plan.
    Where the shop has prices or carbon, workbooks and JSON hold the bill. With the `result` that the plan
    is from, that includes the saving against its first plan.
    """
    suffix = path_of(path).suffix.lower()
    if suffix not in PLAN_SUFFIXES:
        raise InputError(f"{path}: the name of a plan must end in .csv, .xlsx or .json")
    timeline = timeline_of(instance, read_plan(schedule, instance))
    clock = clock_of(instance, start)
    if result is not None and not (isinstance(result, Result) and same_shop(result.instance, instance)):
        raise InputError(f"result must be a Result for the same shop, not {shown(result)}")
    baseline = baseline_of(result) if result and has_rates(instance) else None
    if suffix == ".json":
        proven = isinstance(schedule, Point) and schedule.proven
        write_file(path, _plan_json(timeline, clock, proven, baseline))
    elif suffix == ".csv":
        write_sheets(path, {"Plan": (machine_table if by_machine else plan_table)(timeline, clock)})
    else:
        sheets = {"Plan": plan_table(timeline, clock), "Summary": _summary(timeline, clock)}
        if has_rates(instance):
            sheets["Bill"] = _bill(instance, bill_of(timeline.verdict, baseline))
        if JobColumns(instance, clock).headings:
            sheets["Jobs"] = job_table(timeline, clock)
        lists = _machine_lists(timeline, clock, has_remarks(instance))
        for number, (name, rows) in enumerate(lists.items(), 1):  # numbered, as one may be named "Plan"
            sheets[f"{number} {name}"] = rows
        write_sheets(path, sheets)


def write_front(result: Result, path: PathLike) -> None:
    """Save a front as .csv or .xlsx: one row a point, with its energy by term.

    A workbook also has the sheet Gaps, with what the lower bound says of each plan.
    """
    require_result(result, "write_front")
    shop = result.instance
    clock, dated = clock_of(shop), shop.has_due_dates
    names = dict.fromkeys((*shop.axes, "makespan", "energy", *figures_of(shop)))
    header: list[Cell] = ["plan", *(heading(shop, name, OBJECTIVES[name].dimension) for name in names)]
    header += ["late jobs"] * dated + ["end clock"] * bool(clock)
    rows: Table = [[*header, *(heading(shop, term, "energy") for term in EnergyTerms._fields), "proven"]]
    for number, stated in enumerate(result.points, 1):
        point = checked_point(shop, stated.operations)
        row: list[Cell] = [number, *(_figure(point, name) for name in names)]
        row += [len(point.late)] * dated + ([clock.at(point.makespan)] if clock else [])
        rows.append([*row, *map(_rounded, point.energy_terms), "yes" if stated.proven else "no"])
    has_gaps = result.plan_gaps and path_of(path).suffix.lower() == ".xlsx"
    write_sheets(path, {"Front": rows, **({"Gaps": _gaps(result)} if has_gaps else {})})


def _gaps(result: Result) -> Table:
    shop = result.instance
    titles = (heading(shop, f"least {name}", OBJECTIVES[name].dimension) for name in shop.axes)
    rows: Table = [["plan", *titles, "in words"]]
    for number, gap in enumerate(result.plan_gaps, 1):
        rows.append([number, gap.least[0], plain(rounded_down(gap.least[1], 6)), gap.words])
    return rows


def plan_table(timeline: Timeline, clock: Clock | None) -> Table:
    """One row an operation, job by job. The header comes first."""
    shop, late = timeline.instance, timeline.verdict.late
    about, modes = JobColumns(shop, clock), has_modes(shop)
    times = _time_headings(shop, clock, "start", "end")
    rows: Table = [["job", "stage", "machine", *times, *["mode"] * modes, *about.headings]]
    for job in shop.jobs:
        cells = about.cells(job, late.get(job.name))
        for _, machine, start, end in timeline.routes[job.name]:
            stage = shop.stages[shop.stage_of[machine]].name
            mode = timeline.modes[job.name, machine]
            rows.append([job.name, stage, machine, *_times(clock, start, end), *[mode] * modes, *cells])
    return rows


def late_table(timeline: Timeline, clock: Clock | None) -> list[list[str]]:
    """The late jobs for people to read, the worst first. The header comes first."""
    shop = timeline.instance
    details = JobColumns(shop, clock).details
    rows = [["late job", "due", "ends", "late by", *details]]
    for name, by in worst_first(timeline.verdict.late):
        job = shop.job_named[name]
        times = (reading(shop, clock, time) for time in (job.due or 0, timeline.routes[name][-1].end))
        rows.append([name, *times, duration(shop, by), *(str(job.details.get(key, "")) for key in details)])
    return rows


def job_table(timeline: Timeline, clock: Clock | None) -> Table:
    """One row a job, from its first start to its last end. The header comes first."""
    shop, late = timeline.instance, timeline.verdict.late
    about = JobColumns(shop, clock)
    titles = ["begins", "ends"] if clock else _time_headings(shop, None, "begins", "ends")
    rows: Table = [["job", *titles, *about.headings]]
    for job in shop.jobs:
        route = timeline.routes[job.name]
        times = _times(clock, route[0].start, route[-1].end)[-2:]
        rows.append([job.name, *times, *about.cells(job, late.get(job.name))])
    return rows


def machine_table(timeline: Timeline, clock: Clock | None, remarks: bool = False) -> Table:
    """What to do at each machine, in order of time. The header comes first."""
    lists = list(_machine_lists(timeline, clock, remarks or has_remarks(timeline.instance)).values())
    return [lists[0][0], *(row for rows in lists for row in rows[1:])]


def has_remarks(shop: Instance) -> bool:
    """Whether a saved machine list has that column. For a shop of version 1, programs rely on the others."""
    return format_version(shop) > 1


def _machine_lists(timeline: Timeline, clock: Clock | None, remarks: bool) -> dict[str, Table]:
    shop, late = timeline.instance, timeline.verdict.late
    about, modes = JobColumns(shop, clock), has_modes(shop)
    of_job = {job.name: about.cells(job, late.get(job.name)) for job in shop.jobs}
    times = _time_headings(shop, clock, "from", "until")
    lists: dict[str, Table] = {}
    for machine in shop.machines:
        rows = lists[machine.name] = [
            ["machine", "action", "job", *times, *["remark"] * remarks, *["mode"] * modes, *about.headings]
        ]
        for action, job, start, end, remark in _actions(timeline, machine, clock):
            cells = of_job[job] if job and action == "work" else about.cells(None)
            when, mode = _times(clock, start, end), timeline.modes[job, machine.name] if job else None
            rows.append(
                [machine.name, action, job, *when, *[remark or None] * remarks, *[mode] * modes, *cells]
            )
    return lists


def _actions(
    timeline: Timeline, machine: Machine, clock: Clock | None
) -> Iterator[tuple[str, str | None, Number | None, Number | None, str]]:
    spans = timeline.spans[machine.name]
    if not spans:
        yield "not used", None, None, None, ""
        return
    yield "switch on", None, spans[0].start, None, ""
    for span, remark in zip(spans, remarks_on(timeline, machine, clock), strict=True):
        if span.state == "off":
            yield "switch off", None, span.start, span.end, remark
            yield "switch on", None, span.end, None, ""
        else:
            yield span.state, span.job, span.start, span.end, remark
    yield "switch off", None, spans[-1].end, None, ""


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
    if shop.has_due_dates:
        rows += [[heading(shop, "tardiness", "time"), verdict.tardiness], ["late jobs", len(verdict.late)]]
    rows.append([heading(shop, "energy", "energy"), _rounded(verdict.energy)])
    for name, term in verdict.energy_terms._asdict().items():
        if term:
            rows.append([heading(shop, f"of which {name}", "energy"), _rounded(term)])
    for name in list(verdict.accounts)[1:]:
        rows.append(
            [heading(shop, name, OBJECTIVES[name].dimension), _for_people(name, getattr(verdict, name))]
        )
    return rows


def _bill(shop: Instance, bill: Bill) -> Table:
    rows: Table = [["part", "name", *bill.headings(shop)]]
    for part, lines in (("plan", bill.totals), ("term", bill.terms), ("machine", bill.machines)):
        rows += [[part, label, *map(_for_people, bill.figures, values)] for label, values in lines]
    return rows


def _for_people(figure: str, value: Number) -> Number:
    return plain(round(value, 2)) if figure == "cost" else _rounded(value)


def _bill_json(shop: Instance, verdict: Verdict, baseline: Baseline | None) -> dict[str, Any]:
    saved = savings(verdict, baseline) if baseline else {}
    return {
        name: {
            "unit": unit_of(shop, OBJECTIVES[name].dimension) or None,
            "total": plain(account.exact),
            **({"saved_against_plan_1": saved[name]} if saved else {}),
            "terms": account.terms._asdict(),
            "machines": {machine: terms._asdict() for machine, terms in account.by_machine.items()},
        }
        for name, account in verdict.accounts.items()
    }


def _plan_json(timeline: Timeline, clock: Clock | None, proven: bool, baseline: Baseline | None) -> str:
    operations = [operation for route in timeline.routes.values() for operation in route]
    plan = point_to_json(point_of(timeline.verdict, operations, proven))
    if has_rates(timeline.instance):
        plan["bill"] = _bill_json(timeline.instance, timeline.verdict, baseline)
    if details := {job.name: dict(job.details) for job in timeline.instance.jobs if job.details}:
        plan["details"] = details
    if clock:
        for entry in plan["operations"]:
            for edge in ("start", "end"):  # the offset tells apart the hour that comes twice
                entry[f"{edge}_clock"] = clock.at(entry[edge]).replace(tzinfo=clock.zone).isoformat()
    return dump_json(plan) + "\n"


def _figure(point: Point, objective: str) -> Number:
    value: Number = getattr(point, objective)
    return value if OBJECTIVES[objective].dimension == "time" else _rounded(value)


def _rounded(energy: Number) -> Number:
    return plain(round(energy, 6))
