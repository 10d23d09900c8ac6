"""One plan as a picture to hand out."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from hfsp.files import PathLike
from hfsp.io.plans import late_table
from hfsp.report.figures import add_title, new_figure, save_chart, save_pages
from hfsp.report.gantt import MOST_NAMED_LATE
from hfsp.report.lettering import as_written, shortened
from hfsp.report.power import draw_plan, figure_height, plan_heights
from hfsp.shop.bill import Baseline, bill_of, bill_tables, has_rates
from hfsp.shop.clock import Clock
from hfsp.shop.timeline import Timeline

_PAGE_INCHES, _ROWS_A_PAGE = (11.69, 8.27), 40
# Each column's place as a share of the page's width, and the side of its text that lies there.
_LATE_COLUMNS = [(at, "left") for at in (0.06, 0.31, 0.45, 0.59, 0.72)]  # the last holds the details
_BILL_COLUMNS = [(0.06, "left"), (0.42, "right"), (0.56, "right"), (0.70, "right")]
_LONGEST_CELL = 38


def save_gantt(
    timeline: Timeline, clock: Clock | None, title: str, path: PathLike, baseline: Baseline | None = None
) -> None:
    """A PDF has further pages for the bill, and for the late jobs if the chart cannot name them all."""
    shop, heights = timeline.instance, plan_heights(timeline.instance)
    figure = new_figure(12, figure_height(heights))
    chart = draw_plan(timeline, clock, figure, figure.add_gridspec(len(heights), 1, height_ratios=heights))
    add_title(chart, title)
    pages: list[Figure] = []
    if Path(path).suffix.lower() == ".pdf":
        if has_rates(shop):
            terms, machines = bill_tables(shop, bill_of(timeline.verdict, baseline))
            pages += _pages([*terms, [""] * len(terms[0]), *machines], _BILL_COLUMNS, [terms[0], machines[0]])
        if len(timeline.verdict.late) > MOST_NAMED_LATE:
            own = len(_LATE_COLUMNS) - 1
            rows = [[*row[:own], ", ".join(filter(None, row[own:]))] for row in late_table(timeline, clock)]
            pages += _pages(rows, _LATE_COLUMNS, rows[:1])
    if pages:
        save_pages([figure, *pages], path)
    else:
        save_chart(figure, path)


def _pages(
    table: list[list[str]], columns: Sequence[tuple[float, str]], headers: list[list[str]]
) -> Iterator[Figure]:
    """The table begins with the first of `headers`. Each page repeats the last."""
    lettering = as_written(cell for row in table for cell in row)
    for first in range(1, len(table), _ROWS_A_PAGE):
        page = Figure(figsize=_PAGE_INCHES)
        for line, row in enumerate([headers[0 if first == 1 else -1], *table[first : first + _ROWS_A_PAGE]]):
            level, weight = 0.93 - line * 0.86 / _ROWS_A_PAGE, "bold" if row in headers else "normal"
            for (at, side), cell in zip(columns, row, strict=False):
                page.text(
                    at, level, shortened(cell, _LONGEST_CELL), size=9, weight=weight, ha=side, **lettering
                )
        yield page
