"""A Gantt chart made of cells. Time runs downwards, and each machine has a column."""

from bisect import bisect_left

from hfsp.io.sheets import Cell, Filled
from hfsp.shop.clock import Clock
from hfsp.shop.errors import notice
from hfsp.shop.remarks import changeover, neighbours
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import heading

_MOST_CELLS = 60_000  # each takes its time to write, and to open
_WORK, _SETUP = ("CFE2F3", "FFF2CC"), "D9D9D9"  # work alternates, so that neighbours differ


def chart_table(timeline: Timeline, clock: Clock | None) -> list[list[Cell | Filled]] | None:
    """A row for each time at which something begins or ends, so that the shortest bar has one too."""
    shop = timeline.instance
    machines = [machine for machine in shop.machines if timeline.spans[machine.name]]
    busy = [[span for span in timeline.spans[machine.name] if span.job] for machine in machines]
    times = sorted({time for spans in busy for span in spans for time in (span.start, span.end)})
    if len(times) * len(machines) > _MOST_CELLS:
        notice("The plan is too large for a chart of cells, so the workbook has none. The PDF has the chart.")
        return None
    rows: list[list[Cell | Filled]] = [
        [clock.at(time) if clock else time, *[None] * len(machines)] for time in times
    ]
    for column, (machine, spans) in enumerate(zip(machines, busy, strict=True), 1):
        line = {
            job.name: (n, changeover(machine, before, job))
            for n, (before, job) in enumerate(neighbours(shop, spans))
        }
        for span in spans:
            turn, change = line[span.job or ""]
            late = " (late)" * (span.job in timeline.verdict.late)
            text, colour = (
                (f"{span.job}{late}", _WORK[turn % 2])
                if span.state == "work"
                else (change or "setup", _SETUP)
            )
            first, beyond = bisect_left(times, span.start), bisect_left(times, span.end)
            for row in range(first, beyond):
                rows[row][column] = Filled(text, colour, row == first, row == beyond - 1)
    return [["from" if clock else heading(shop, "from", "time"), *(m.name for m in machines)], *rows]
