"""The Gantt chart. States differ in shape as well as colour, so that it prints in grey too."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from hfsp.io.given import PlanLike, read_plan
from hfsp.report.figures import add_legend, axes_to_draw_on, dress, machine_axis, rows_height, time_axis
from hfsp.report.lettering import names_as_written
from hfsp.report.palette import INK, MUTED, SETUP, STANDBY, work_colours
from hfsp.shop.instance import Instance
from hfsp.shop.timeline import Span, timeline_of

Bar = tuple[int, Span]  # with its row
_WORK_HEIGHT, _SETUP_HEIGHT, _STANDBY_HEIGHT = 0.8, 0.56, 0.22
_LABEL_POINTS = 7
_SETUP_LOOK: dict[str, Any] = {"facecolor": SETUP, "edgecolor": "white", "hatch": "/////", "linewidth": 0}
_UNUSED_LOOK: dict[str, Any] = {"color": MUTED, "fontsize": _LABEL_POINTS, "va": "center"}
_OFF_LOOK: dict[str, Any] = {"color": MUTED, "linestyle": ":", "linewidth": 1.2}


def plot_gantt(
    instance: Instance,
    schedule: PlanLike,
    ax: Axes | None = None,
    *,
    start: datetime | str | None = None,
) -> Axes:
    """Work, setup, standby and off times of each machine. `start` is the clock time of time 0."""
    timeline = timeline_of(instance, read_plan(schedule, instance))
    ax = axes_to_draw_on(ax, 12, rows_height(len(instance.machines)))
    lettering, colours = names_as_written(instance), work_colours(instance)
    bars: dict[str, list[Bar]] = defaultdict(list)
    for row, spans in enumerate(timeline.spans.values()):
        for span in spans:
            bars[span.state].append((row, span))
        if not spans:
            ax.text(0.005, row, "not used", transform=ax.get_yaxis_transform(), **_UNUSED_LOOK)

    # Outlines would cover bars that are only a hair wide.
    typical = np.median([span.end - span.start for _, span in bars["work"]])
    outline = 0.5 if typical > timeline.verdict.makespan / 200 else 0
    fills = [colours.of_job[span.job or ""] for _, span in bars["work"]]
    _add_bars(ax, bars["work"], _WORK_HEIGHT, gid="work", facecolor=fills, edgecolor=INK, linewidth=outline)
    legend: list[tuple[str, Artist]] = [
        (label, Patch(facecolor=colour, edgecolor=INK, linewidth=0.5)) for label, colour in colours.legend
    ]
    if bars["setup"]:
        _add_bars(ax, bars["setup"], _SETUP_HEIGHT, gid="setup", **_SETUP_LOOK)
        legend.append(("setup", Patch(**_SETUP_LOOK)))
    if bars["standby"]:
        _add_bars(ax, bars["standby"], _STANDBY_HEIGHT, gid="standby", facecolor=STANDBY, linewidth=0)
        legend.append(("standby", Line2D([], [], color=STANDBY, linewidth=4, solid_capstyle="butt")))
    if bars["off"]:
        lines = [[(span.start, row), (span.end, row)] for row, span in bars["off"]]
        ax.add_collection(LineCollection(lines, gid="off", **_OFF_LOOK), autolim=False)
        legend.append(("switched off", Line2D([], [], **_OFF_LOOK)))
    ax.add_artist(_JobLabels(bars["work"], lettering))

    dress(ax, grid="x")
    machine_axis(ax, instance, lettering)
    time_axis(ax, timeline, start)
    add_legend(ax, legend, lettering)
    return ax


def _add_bars(ax: Axes, bars: Iterable[Bar], height: float, **look: Any) -> None:
    row, left, right = np.array([(row, span.start, span.end) for row, span in bars], float).T
    top, bottom = row - height / 2, row + height / 2
    corners = np.stack([left, top, right, top, right, bottom, left, bottom], axis=1).reshape(-1, 4, 2)
    ax.add_collection(PolyCollection(list(corners), zorder=2, **look), autolim=False)


class _JobLabels(Artist):
    """Each job's name on those of its bars that have room. Room is known only when the chart is drawn."""

    def __init__(self, bars: list[Bar], lettering: Mapping[str, Any]) -> None:
        super().__init__()
        self.set(zorder=3, in_layout=False)
        self._bars = bars
        self._text = Text(fontsize=_LABEL_POINTS, color=INK, ha="center", va="center", **lettering)

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible() or not isinstance(ax := self.axes, Axes):
            return
        text = self._text
        text.set(figure=ax.figure, transform=ax.transData)
        width, height = abs(ax.transData.transform((1, _WORK_HEIGHT)) - ax.transData.transform((0, 0)))
        letter, margin = np.asarray(renderer.points_to_pixels(np.array([_LABEL_POINTS, 1.5])))
        (left, right), (top, bottom) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        for row, span in self._bars:
            start, end = max(span.start, left), min(span.end, right)
            room = (end - start) * width - margin
            if room < letter * 0.8 or not top < row < bottom or not span.job:
                continue
            two_lines = "\n".join(span.job.rsplit(" ", 1))
            for label, rotation in ((span.job, 0), (two_lines, 0), (span.job, 90)):
                text.set(text=label, rotation=rotation, position=((start + end) / 2, row))
                box = text.get_window_extent(renderer)
                if box.width <= room and box.height <= height:
                    text.draw(renderer)
                    break
