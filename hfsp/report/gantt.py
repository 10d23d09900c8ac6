"""The Gantt chart. States differ in shape as well as colour, so that it prints in grey too."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hfsp.io.given import PlanLike, read_plan
from hfsp.report import calendars
from hfsp.report.bars import LABEL_POINTS, WORK_HEIGHT, Bar, Label, Labels, add_bars
from hfsp.report.calendars import Legend
from hfsp.report.figures import add_legend, add_note, dress, machine_axis, new_figure, rows_height
from hfsp.report.lettering import names_as_written, shared_prefix
from hfsp.report.palette import INK, LATE, MUTED, SETUP, STANDBY, work_colours
from hfsp.report.time_axis import time_axis
from hfsp.shop.clock import Clock, clock_of
from hfsp.shop.instance import Instance
from hfsp.shop.late_jobs import lateness_in_words
from hfsp.shop.remarks import changeover, neighbours
from hfsp.shop.timeline import Span, Timeline, timeline_of

Placed = Mapping[str, list[tuple[int, Span]]]  # by state, each span with its row
MOST_NAMED_LATE, MOST_NAMED_FAULTS = 24, 8
_SETUP_HEIGHT, _STANDBY_HEIGHT, _STRIPE_HEIGHT = 0.56, 0.22, 0.13
_PAUSE_ALPHA = 0.3
_SETUP_LOOK: dict[str, Any] = {"facecolor": SETUP, "edgecolor": "white", "hatch": "/////", "linewidth": 0}
_BLOCKED_LOOK: dict[str, Any] = {"edgecolor": MUTED, "hatch": "....", "linewidth": 0}
_UNUSED_LOOK: dict[str, Any] = {"color": MUTED, "fontsize": LABEL_POINTS, "va": "center"}
_FAULT_LOOK: dict[str, Any] = {"facecolor": "none", "edgecolor": LATE, "linewidth": 2.2}
_NUMBER_LOOK: dict[str, Any] = {"color": "white", "size": LABEL_POINTS, "weight": "bold", "zorder": 6}
_NUMBER_LOOK |= {"bbox": {"facecolor": LATE, "linewidth": 0, "pad": 1}, "clip_on": True}
_OFF_LOOK: dict[str, Any] = {"color": MUTED, "linestyle": ":", "linewidth": 1.2}


def plot_gantt(
    instance: Instance,
    schedule: PlanLike,
    ax: Axes | None = None,
    *,
    start: datetime | str | None = None,
) -> Axes:
    """Work, setup, standby and off times of each machine, with its closed time and the jobs' dates.

    `start` is the clock time of time 0, for a shop that has none of its own.
    """
    timeline = timeline_of(instance, read_plan(schedule, instance))
    return draw_gantt(timeline, clock_of(instance, start), ax)


def gantt_height(shop: Instance) -> float:
    """In inches. Calendars and due dates lengthen the legend, and add a row and a note."""
    return rows_height(len(shop.machines)) + 1.2 * shop.has_due_dates + 0.5 * _has_calendars(shop)


def draw_gantt(timeline: Timeline, clock: Clock | None, ax: Axes | None = None) -> Axes:
    shop = timeline.instance
    ax = ax or new_figure(12, gantt_height(shop)).add_subplot()
    lettering, dates = names_as_written(shop), calendars.dates_of(timeline)
    placed: Placed = defaultdict(list)
    for row, spans in enumerate(timeline.spans.values()):
        for span in spans:
            placed[span.state].append((row, span))
        if not spans:
            ax.text(0.005, row, "not used", transform=ax.get_yaxis_transform(), **_UNUSED_LOOK)
    legend = [
        *_draw_work(ax, timeline, placed),
        *_draw_blocking(ax, timeline),
        *_draw_other_states(ax, placed),
        *calendars.shade_closed_time(ax, timeline),
        *_draw_stripes(ax, timeline, placed),
        *_draw_faults(ax, timeline, placed),
        *calendars.mark_dates(ax, dates),
        *calendars.draw_now_and_horizon(ax, timeline),
    ]
    prefix = shared_prefix(shop) if _has_calendars(shop) else ""  # nights leave the bars little room
    ax.add_artist(Labels([*_labels(timeline, placed, prefix), *calendars.date_labels(dates)], lettering))

    dress(ax, grid="x")
    machine_axis(ax, shop, lettering, top_row="due" if dates else None, bands=not _has_calendars(shop))
    time_axis(ax, timeline, clock)
    add_legend(ax, legend, lettering)
    late = lateness_in_words(shop, timeline.verdict.late, MOST_NAMED_LATE)
    notes = [f"{n}. {fault.words}." for n, fault in enumerate(timeline.faults[:MOST_NAMED_FAULTS], 1)]
    notes += ["hfsp check lists the further violations."] * (len(timeline.faults) > MOST_NAMED_FAULTS)
    notes += [f"{late} {prefix and f'Narrow bars leave out “{prefix.strip()}”.'}".strip()]
    if any(notes):
        add_note(ax, list(filter(None, notes)), lettering)
    return ax


def _has_calendars(shop: Instance) -> bool:
    return any(machine.shifts or machine.downtime for machine in shop.machines)


def _bars(placed: list[tuple[int, Span]], height: float, offset: float = 0) -> list[Bar]:
    return [Bar(row + offset, span.start, span.end, height) for row, span in placed]


def _draw_work(ax: Axes, timeline: Timeline, placed: Placed) -> Legend:
    """A pale bar of the job's colour joins the pieces of an operation that pauses."""
    colours, work = work_colours(timeline.instance), placed["work"]
    # Outlines would cover bars that are only a hair wide.
    typical = np.median([span.end - span.start for _, span in work])
    outline = 0.5 if typical > timeline.verdict.makespan / 200 else 0
    fills = [colours.of_job[span.job or ""] for _, span in work]
    add_bars(ax, _bars(work, WORK_HEIGHT), gid="work", facecolor=fills, edgecolor=INK, linewidth=outline)
    for label, colour in colours.legend:
        yield label, Patch(facecolor=colour, edgecolor=INK, linewidth=0.5)
    pauses = {
        Bar(row, before.end, after.start, WORK_HEIGHT): colours.of_job[after.job or ""]
        for (row, before), (next_row, after) in pairwise(work)
        if (row, before.job) == (next_row, after.job)
    }
    if pauses:
        dashes = (0, (4, 3)) if outline else "solid"  # a PDF cannot hold dashes of no width
        look: dict[str, Any] = {"edgecolor": MUTED, "linestyle": dashes, "linewidth": outline}
        pale = [to_rgba(colour, _PAUSE_ALPHA) for colour in pauses.values()]
        add_bars(ax, list(pauses), 1.5, gid="pause", facecolor=pale, **look)
        yield "work paused", Patch(facecolor=pale[0], **look)


def _draw_blocking(ax: Axes, timeline: Timeline) -> Legend:
    """Dots in the job's colour: its work is done, but it is still on the machine."""
    if timeline.blocked:
        colours, row_of = work_colours(timeline.instance), {name: n for n, name in enumerate(timeline.spans)}
        bars = [Bar(row_of[machine], *times, WORK_HEIGHT) for (_, machine), times in timeline.blocked.items()]
        pale = [to_rgba(colours.of_job[job], _PAUSE_ALPHA) for job, _ in timeline.blocked]
        add_bars(ax, bars, 1.5, gid="blocked", facecolor=pale, **_BLOCKED_LOOK)
        yield "blocked", Patch(facecolor=pale[0], **_BLOCKED_LOOK)


def _draw_other_states(ax: Axes, placed: Placed) -> Legend:
    if placed["setup"]:
        add_bars(ax, _bars(placed["setup"], _SETUP_HEIGHT), gid="setup", **_SETUP_LOOK)
        yield "setup", Patch(**_SETUP_LOOK)
    if placed["standby"]:
        add_bars(ax, _bars(placed["standby"], _STANDBY_HEIGHT), gid="standby", facecolor=STANDBY, linewidth=0)
        yield "standby", Line2D([], [], color=STANDBY, linewidth=4, solid_capstyle="butt")
    if placed["off"]:
        lines = [[(span.start, row), (span.end, row)] for row, span in placed["off"]]
        ax.add_collection(LineCollection(lines, gid="off", **_OFF_LOOK), autolim=False)
        yield "switched off", Line2D([], [], **_OFF_LOOK)


def _draw_stripes(ax: Axes, timeline: Timeline, placed: Placed) -> Legend:
    """A stripe below each bar of a late job, and above each that is pinned."""
    shop, work = timeline.instance, placed["work"]
    pins = {(pin.job, pin.machine) for pin in shop.pinned}
    late = [(row, span) for row, span in work if span.job in timeline.verdict.late]
    pinned = [(row, span) for row, span in work if (span.job, shop.machines[row].name) in pins]
    for name, own, side, colour in (("late", late, 1, LATE), ("pinned", pinned, -1, INK)):
        if own:
            bars = _bars(own, _STRIPE_HEIGHT, side * WORK_HEIGHT / 2)
            add_bars(ax, bars, 2.5, gid=name, facecolor=colour, linewidth=0)
            yield name, Line2D([], [], color=colour, linewidth=3, solid_capstyle="butt")


def _draw_faults(ax: Axes, timeline: Timeline, placed: Placed) -> Legend:
    """A frame around each operation that a violation names, with the numbers of those."""
    machines = timeline.instance.machines
    faulty = {
        (row, span): numbers
        for row, span in placed["work"]
        if (numbers := timeline.faults_of(span.job or "", machines[row].name))
    }
    if faulty:
        add_bars(ax, _bars(list(faulty), WORK_HEIGHT), 4, gid="violation", **_FAULT_LOOK)
        firsts = {(row, span.job): (span, numbers) for (row, span), numbers in reversed(faulty.items())}
        for (row, _), (span, numbers) in firsts.items():
            if numbers[0] <= MOST_NAMED_FAULTS:
                ax.text(span.start, row - WORK_HEIGHT / 2, ",".join(map(str, numbers[:3])), **_NUMBER_LOOK)
        yield "violation", Patch(**_FAULT_LOOK)


def _labels(timeline: Timeline, placed: Placed, prefix: str) -> Iterator[Label]:
    shop = timeline.instance
    for row, span in placed["work"]:
        name = span.job or ""
        names = [name, name.removeprefix(prefix)] if prefix else [name]
        mode = timeline.modes[name, shop.machines[row].name]
        yield Label(row, span.start, span.end, [*(f"{own} ({mode})" for own in names if mode), *names])
    changes = {
        (row, job.name): changeover(machine, before, job)
        for row, machine in enumerate(shop.machines)
        for before, job in (neighbours(shop, timeline.spans[machine.name]) if machine.setups else ())
    }
    for row, span in placed["setup"]:
        if change := changes.get((row, span.job or "")):
            yield Label(row, span.start, span.end, (change,), on_plate=True)
