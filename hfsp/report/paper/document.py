"""The parts of the PDF, and its first page."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby

from hfsp.files import PathLike, path_of, write_file
from hfsp.io.sheets import Paper
from hfsp.report.palette import BAND, LATE, MUTED
from hfsp.report.paper.gantt import Gantt
from hfsp.report.paper.lists import OrderColumns, draw_late_orders, draw_machine_list, draw_orders
from hfsp.report.paper.pages import LEADING, TEXT, Pages
from hfsp.report.paper.tables import Line, draw_table
from hfsp.report.paper.times import Times
from hfsp.shop.bill import Baseline, bill_of, bill_tables, has_rates
from hfsp.shop.clock import Clock, clock_text
from hfsp.shop.errors import InputError, counted
from hfsp.shop.objectives import OBJECTIVES
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import amount, duration

_CONTENTS_LINES = 3


def save_pdf(
    timeline: Timeline,
    clock: Clock | None,
    path: PathLike,
    paper: Paper = "a4",
    name: str = "",
    baseline: Baseline | None = None,
) -> None:
    """`name` says which plan this is."""
    if path_of(path).suffix.lower() != ".pdf":
        raise InputError(f"{path}: the name of a PDF must end in .pdf")
    shop, times = timeline.instance, Times(timeline.instance, clock)
    made = f"made {clock_text(datetime.now().replace(second=0))}"
    warning = "BREAKS THE SHOP'S RULES" if timeline.faults else ""
    pages = Pages(paper, shop.name, " · ".join(filter(None, (warning, made, name, shop.name))))
    about, parts = OrderColumns(shop, times), list[tuple[str, str, int]]()

    def begin(title: str, kind: str = "") -> None:
        pages.new_page()
        parts.append((kind or title, title, pages.bookmark(title)))

    pages.bookmark("Summary")
    _draw_summary(pages, timeline, times, name, parts)
    if timeline.faults:
        _draw_violations(pages, timeline)
    if timeline.verdict.late:
        draw_late_orders(pages, timeline, times, about)
    begin("Gantt chart")
    Gantt(pages, timeline, times).draw()
    for machine in shop.machines:
        if timeline.spans[machine.name]:
            begin(machine.name, "Machines' lists")
            draw_machine_list(pages, timeline, machine, times, about)
    begin("Orders")
    draw_orders(pages, timeline, times, about)
    if has_rates(shop) and timeline.verdict.accounts:
        begin("The bill")
        _draw_bill(pages, timeline, baseline)
    write_file(path, pages.finished())


def _draw_summary(
    pages: Pages, timeline: Timeline, times: Times, name: str, parts: list[tuple[str, str, int]]
) -> None:
    shop = timeline.instance
    first = min(spans[0].start for spans in timeline.spans.values() if spans)
    zone = f" ({shop.time_zone})" if shop.time_zone and times.clock else ""
    pages.heading(shop.name, size=20)
    pages.paragraph(times.period(first, timeline.verdict.makespan) + zone, 12)
    pages.level += 8
    totals = list(_totals(timeline))
    width = (pages.right - pages.left + 6) / len(totals)
    for place, (title, value) in enumerate(totals):
        left = pages.left + place * width
        size = min(14, (width - 22) / pages.fonts.width(value, 1, True))
        pages.box(left, pages.level, width - 6, 42, BAND, MUTED, 0.3)
        pages.text(left + 8, pages.level + 14, title)
        pages.text(left + 8, pages.level + 33, value, size, bold=True)
    pages.level += 50
    pages.paragraph(name and f"{name}.")
    if shop.now:
        pages.paragraph(
            f"Replanned from {times.moment(shop.now)}. Work that began earlier stays as it was; "
            "what ended by then is grey in the lists.",
            bold=True,
        )
    pages.paragraph(_downtime(timeline, times))
    if unused := [machine for machine, spans in timeline.spans.items() if not spans]:
        pages.paragraph(f"Not used: {', '.join(unused)}.")
    level = pages.level
    pages.later(lambda: _draw_contents(pages, level, parts))
    pages.level += _CONTENTS_LINES * TEXT * LEADING


def _totals(timeline: Timeline) -> Iterator[tuple[str, str]]:
    shop, verdict = timeline.instance, timeline.verdict
    yield "Orders", f"{len(shop.jobs):,}"
    if shop.has_due_dates:
        yield "Late orders", f"{len(verdict.late):,}" if verdict.late else "none"
    yield "All done after", duration(shop, verdict.makespan)
    for name in verdict.accounts:
        yield name.capitalize(), amount(shop, getattr(verdict, name), OBJECTIVES[name].dimension)


def _downtime(timeline: Timeline, times: Times) -> str:
    shop = timeline.instance
    machines: dict[tuple[float, float], list[str]] = {}
    for machine in shop.machines:
        for start, end in machine.downtime:
            if start < timeline.verdict.makespan and end > shop.now:
                machines.setdefault((start, end), []).append(machine.name)
    stops = [
        f"{'all machines' if len(names) == len(shop.machines) > 1 else ', '.join(names)}, "
        f"{times.moment(start)} to {times.moment(end)}"
        for (start, end), names in sorted(machines.items())
    ]
    return f"Downtime: {'; '.join(stops)}." if stops else ""


def _draw_contents(pages: Pages, level: float, parts: list[tuple[str, str, int]]) -> None:
    """Each machine is named only if there is room for all."""
    room = pages.right - pages.left
    entries = [f"{title}, page {page}" for _, title, page in parts]
    if len(pages.fonts.wrapped(" · ".join(entries), room, TEXT)) >= _CONTENTS_LINES:
        entries = [f"{kind}, page {next(own)[2]}" for kind, own in groupby(parts, lambda part: part[0])]
    pages.level = level
    pages.paragraph(" · ".join(entries), colour=MUTED)


def _draw_violations(pages: Pages, timeline: Timeline) -> None:
    title = f"This plan cannot be run: {counted(len(timeline.faults), 'violation')}"
    pages.heading(title, "The chart and the lists show their numbers.", colour=LATE)
    lines = [Line([str(number), fault.words], (0,)) for number, fault in enumerate(timeline.faults, 1)]
    draw_table(
        pages,
        ["No.", "What breaks"],
        lines,
        lambda: pages.heading("Violations", "Continued."),
        fill_width=False,
    )
    pages.level += 12
    if not pages.has_room(80):
        pages.new_page()


def _draw_bill(pages: Pages, timeline: Timeline, baseline: Baseline | None) -> None:
    pages.heading("The bill")
    for header, *rows in bill_tables(timeline.instance, bill_of(timeline.verdict, baseline)):
        lines = [Line(row, range(len(row)) if row[0] == "total" else ()) for row in rows]
        numbers = range(1, len(header))
        draw_table(pages, header, lines, lambda: pages.heading("The bill", "Continued."), numbers, False)
        pages.level += 16
