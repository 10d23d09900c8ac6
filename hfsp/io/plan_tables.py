"""A plan as tables: its operations, its jobs, and what to do at each machine."""

from collections.abc import Iterator

from hfsp.io.job_columns import JobColumns
from hfsp.io.sheets import Cell
from hfsp.shop.clock import Clock
from hfsp.shop.instance import Instance, Machine
from hfsp.shop.late_jobs import worst_first
from hfsp.shop.numbers import Number, plain
from hfsp.shop.remarks import remarks_on
from hfsp.shop.survey import format_version, has_modes
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import duration, heading, reading

Table = list[list[Cell]]


def plan_table(timeline: Timeline, clock: Clock | None) -> Table:
    """One row an operation, job by job. The header comes first."""
    shop, late = timeline.instance, timeline.verdict.late
    about, modes = JobColumns(shop, clock), has_modes(shop)
    times = time_headings(shop, clock, "start", "end")
    rows: Table = [["job", "stage", "machine", *times, *["mode"] * modes, *about.headings]]
    for job in shop.jobs:
        cells = about.cells(job, late.get(job.name))
        for _, machine, start, end in timeline.routes[job.name]:
            stage = shop.stages[shop.stage_of[machine]].name
            mode = timeline.modes[job.name, machine]
            rows.append([job.name, stage, machine, *times_of(clock, start, end), *[mode] * modes, *cells])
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
    titles = ["begins", "ends"] if clock else time_headings(shop, None, "begins", "ends")
    rows: Table = [["job", *titles, *about.headings]]
    for job in shop.jobs:
        route = timeline.routes[job.name]
        times = times_of(clock, route[0].start, route[-1].end)[-2:]
        rows.append([job.name, *times, *about.cells(job, late.get(job.name))])
    return rows


def machine_table(timeline: Timeline, clock: Clock | None, remarks: bool = False) -> Table:
    """What to do at each machine, in order of time. The header comes first."""
    lists = list(machine_lists(timeline, clock, remarks or has_remarks(timeline.instance)).values())
    return [lists[0][0], *(row for rows in lists for row in rows[1:])]


def has_remarks(shop: Instance) -> bool:
    """Whether a saved machine list has that column. For a shop of version 1, programs rely on the others."""
    return format_version(shop) > 1


def machine_lists(timeline: Timeline, clock: Clock | None, remarks: bool) -> dict[str, Table]:
    shop, late = timeline.instance, timeline.verdict.late
    about, modes = JobColumns(shop, clock), has_modes(shop)
    of_job = {job.name: about.cells(job, late.get(job.name)) for job in shop.jobs}
    times = time_headings(shop, clock, "from", "until")
    lists: dict[str, Table] = {}
    for machine in shop.machines:
        rows = lists[machine.name] = [
            ["machine", "action", "job", *times, *["remark"] * remarks, *["mode"] * modes, *about.headings]
        ]
        for action, job, start, end, remark in actions_of(timeline, machine, clock):
            cells = of_job[job] if job and action == "work" else about.cells(None)
            when, mode = times_of(clock, start, end), timeline.modes[job, machine.name] if job else None
            rows.append(
                [machine.name, action, job, *when, *[remark or None] * remarks, *[mode] * modes, *cells]
            )
    return lists


def actions_of(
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


def time_headings(shop: Instance, clock: Clock | None, *titles: str) -> list[str]:
    return [heading(shop, title, "time") for title in titles] + [f"{t} clock" for t in titles if clock]


def times_of(clock: Clock | None, *times: Number | None) -> list[Cell]:
    readings = [None if time is None else clock.at(time) for time in times] if clock else []
    return [*times, *readings]


def rounded(energy: Number) -> Number:
    return plain(round(energy, 6))
