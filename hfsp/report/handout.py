"""One plan to hand out: as a PDF to print, or as one picture."""

from datetime import datetime

from matplotlib.figure import Figure

from hfsp.files import PathLike
from hfsp.io.given import PlanLike, read_plan
from hfsp.io.sheets import paper_named
from hfsp.report.figures import add_title, new_figure
from hfsp.report.gantt import MOST_NAMED_FAULTS
from hfsp.report.power import draw_plan, figure_height, plan_heights
from hfsp.shop.clock import Clock, clock_of
from hfsp.shop.drafts import draft_of
from hfsp.shop.instance import Instance
from hfsp.shop.timeline import Timeline


def write_pdf(
    instance: Instance,
    schedule: PlanLike,
    path: PathLike,
    *,
    start: datetime | str | None = None,
    paper: str = "a4",
) -> None:
    """Save a plan to print on "a4" or "letter": a summary, Gantt charts, and lists by machine and order.

    A plan that breaks rules is printed with its violations marked.
    `start` is the clock time of time 0, for a shop that has none of its own.
    """
    from hfsp.report.paper.document import save_pdf

    draft = draft_of(instance, read_plan(schedule, instance))
    save_pdf(draft, clock_of(instance, start), path, paper_named(paper))


def plan_figure(timeline: Timeline, clock: Clock | None, title: str) -> Figure:
    """The Gantt chart, and the curves that the shop needs beneath it."""
    heights = plan_heights(timeline.instance)
    heights[0] += 0.2 * min(len(timeline.faults), MOST_NAMED_FAULTS)
    figure = new_figure(12, figure_height(heights))
    chart = draw_plan(timeline, clock, figure, figure.add_gridspec(len(heights), 1, height_ratios=heights))
    add_title(chart, title)
    return figure
