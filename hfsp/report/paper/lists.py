"""The lists: what each machine does, and when each order is done."""

from collections.abc import Iterator, Sequence

from hfsp.io.job_columns import JobColumns
from hfsp.io.plan_tables import actions_of
from hfsp.report.palette import INK, LATE, MUTED
from hfsp.report.paper.pages import Pages
from hfsp.report.paper.tables import Line, draw_table
from hfsp.report.paper.times import Times
from hfsp.shop.checker.open_hours import OpenHours
from hfsp.shop.instance import Instance, Job, Machine
from hfsp.shop.late_jobs import worst_first
from hfsp.shop.numbers import Number, exact, plain, readable
from hfsp.shop.remarks import changeover, neighbours
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import duration

_MOST_DETAILS = 6  # further ones share a column
_ACTIONS = {"standby": "wait, stay on", "setup": "set up"}


class OrderColumns:
    """What the lists tell of an order: the user's own columns, its family and its dates."""

    def __init__(self, shop: Instance, times: Times) -> None:
        details = JobColumns(shop, None).details
        self._own, self._more = details[:_MOST_DETAILS], details[_MOST_DETAILS:]
        self.header = [*self._own, "More", "Family", "Due", "Deadline"]
        self.cells = {job.name: self._cells(job, times) for job in shop.jobs}
        self._numbers = [
            place
            for place, key in enumerate(self._own)
            if not any(isinstance(job.details.get(key), str) for job in shop.jobs)
        ]

    def numbers(self, first: int) -> list[int]:
        """The places of the columns of numbers, if these columns begin at `first`."""
        return [first + place for place in self._numbers]

    def _cells(self, job: Job, times: Times) -> list[str]:
        texts = {key: own if isinstance(own, str) else readable(own, 9) for key, own in job.details.items()}
        return [
            *(texts.get(key, "") for key in self._own),
            "; ".join(f"{key}: {texts[key]}" for key in self._more if key in texts),
            job.family or "",
            *("" if time is None else times.moment(time) for time in (job.due, job.deadline)),
        ]


def draw_machine_list(
    pages: Pages, timeline: Timeline, machine: Machine, times: Times, about: OrderColumns
) -> None:
    shop, spans = timeline.instance, timeline.spans[machine.name]
    stage = shop.stages[shop.stage_of[machine.name]].name
    beside = f"{stage}. {times.period(spans[0].start, max(span.end for span in spans))}."
    pages.heading(machine.name, beside, 16)
    header = [times.title("From"), times.title("Until"), "Do", "Order", "Speed", *about.header, "Note"]
    draw_table(
        pages,
        header,
        list(_machine_lines(timeline, machine, times, about)),
        lambda: pages.heading(machine.name, f"{stage}, continued.", 16),
        about.numbers(5),
    )


def _machine_lines(timeline: Timeline, machine: Machine, times: Times, about: OrderColumns) -> Iterator[Line]:
    shop, late = timeline.instance, timeline.verdict.late
    line = neighbours(shop, timeline.spans[machine.name])
    changes, hours = {job.name: changeover(machine, before, job) for before, job in line}, OpenHours(machine)
    begun = {pin.job for pin in shop.pinned if pin.machine == machine.name and pin.start < shop.now}
    for action, job, start, end, remark in actions_of(timeline, machine, times.clock):
        assert start is not None
        works, name = action == "work", job or ""
        task, notes = _ACTIONS.get(action, action), [remark]
        if action == "setup":
            task, notes = (
                f"change {changes[name]}" if changes[name] else task,
                [remark.removeprefix(changes[name]).lstrip(", ")],
            )
        elif not job and end is not None:
            notes = list(_gap_notes(timeline, machine, hours, start, end, times))
        elif name in begun:  # that a replanning pins it is no news on the floor
            notes = [remark.removeprefix("pinned").lstrip(", ")]
        if works and name in late:
            notes.append("late order")
        faults = timeline.faults_of(name, machine.name) if works else ()
        notes += [f"VIOLATION {number}" for number in faults]
        is_past = (start if end is None else end) <= shop.now and start < shop.now
        cells = [
            times.hour(start),
            "" if end is None else times.hour(end, since=start),
            task,
            name,
            timeline.modes[name, machine.name] or "" if works else "",
            *(about.cells[name] if works else [""] * len(about.header)),
            ", ".join(filter(None, notes)),
        ]
        bold = () if is_past else (0, 3) if works else () if action == "standby" else (0, 2)
        yield Line(cells, bold, LATE if faults else MUTED if is_past else INK, times.day(start))


def _gap_notes(
    timeline: Timeline, machine: Machine, hours: OpenHours, start: Number, end: Number, times: Times
) -> Iterator[str]:
    for (job, on), (since, _) in timeline.blocked.items():
        if on == machine.name and since == start:
            yield f"blocked by {job}"
    down = hours.down_between(exact(start), exact(end))
    if not down and next(hours.between(exact(start), exact(end)), None) is None:
        yield "closed"
    for begin, until in down:
        yield f"down {times.hour(plain(begin), start)} to {times.hour(plain(until), plain(begin))}"


def draw_orders(pages: Pages, timeline: Timeline, times: Times, about: OrderColumns) -> None:
    pages.heading("Orders")
    _draw_orders(pages, "Orders", list(timeline.routes), timeline, times, about)


def draw_late_orders(pages: Pages, timeline: Timeline, times: Times, about: OrderColumns) -> None:
    late = [name for name, _ in worst_first(timeline.verdict.late)]
    pages.heading("Late orders", "The worst first.")
    _draw_orders(pages, "Late orders", late, timeline, times, about, in_short=True)


def _draw_orders(
    pages: Pages,
    title: str,
    names: Sequence[str],
    timeline: Timeline,
    times: Times,
    about: OrderColumns,
    in_short: bool = False,
) -> None:
    shop, late = timeline.instance, timeline.verdict.late
    header = ["Order", *about.header, "Begins", "Finishes", "Late by", "Machines"]
    lines = []
    for name in names:
        route = timeline.routes[name]
        on_time = "" if shop.job_named[name].due is None or not route else "on time"
        cells = [
            name,
            *about.cells[name],
            times.moment(route[0].start) if route and not in_short else "",
            times.moment(route[-1].end) if route else "not planned",
            duration(shop, late[name]) if name in late else on_time,
            "" if in_short else " › ".join(operation.machine for operation in route),
        ]
        lines.append(Line(cells, (0, len(header) - 2) if name in late else (0,)))
    draw_table(pages, header, lines, lambda: pages.heading(title, "Continued."), about.numbers(1))
