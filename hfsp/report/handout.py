"""One plan as a picture to hand out."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from hfsp.files import PathLike
from hfsp.io.plans import late_table
from hfsp.report.figures import save_chart, save_pages
from hfsp.report.gantt import MOST_NAMED_LATE, draw_gantt
from hfsp.report.lettering import as_written, shortened
from hfsp.shop.clock import Clock
from hfsp.shop.timeline import Timeline

_PAGE_INCHES, _ROWS_A_PAGE = (11.69, 8.27), 40
_COLUMNS = (0.06, 0.31, 0.45, 0.59, 0.72)  # shares of the page's width; the last holds the details
_LONGEST_CELL = 38


def save_gantt(timeline: Timeline, clock: Clock | None, title: str, path: PathLike) -> None:
    """If the chart cannot name all late jobs, a PDF lists them on further pages."""
    chart = draw_gantt(timeline, clock)
    chart.set_title(title, loc="left", fontsize=11)
    if Path(path).suffix.lower() == ".pdf" and len(timeline.verdict.late) > MOST_NAMED_LATE:
        save_pages([chart.figure.figure, *_list_pages(late_table(timeline, clock))], path)
    else:
        save_chart(chart, path)


def _list_pages(table: list[list[str]]) -> Iterator[Figure]:
    own = len(_COLUMNS) - 1
    header, *rows = ([*row[:own], ", ".join(filter(None, row[own:]))] for row in table)
    lettering = as_written(cell for row in (header, *rows) for cell in row)
    for first in range(0, len(rows), _ROWS_A_PAGE):
        page = Figure(figsize=_PAGE_INCHES)
        for line, row in enumerate([header, *rows[first : first + _ROWS_A_PAGE]]):
            level, weight = 0.93 - line * 0.86 / _ROWS_A_PAGE, "normal" if line else "bold"
            for left, cell in zip(_COLUMNS, row, strict=True):
                page.text(left, level, shortened(cell, _LONGEST_CELL), size=9, weight=weight, **lettering)
        yield page
