"""Make, dress and save matplotlib figures, without pyplot and so without a display."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy
from rich.cells import cell_len

from hfsp.files import PathLike, path_of, write_file
from hfsp.report.lettering import as_written, shortened
from hfsp.report.palette import BAND, GRID, MUTED, STANDBY
from hfsp.report.time_axis import ClockLabels
from hfsp.shop.errors import InputError, shown
from hfsp.shop.instance import Instance

_SUFFIXES = (".png", ".svg", ".pdf")
_DOTS_PER_INCH, _MOST_PIXELS = 150, 30e6
_NOTE_LETTERS_AN_INCH, _TITLE_LETTERS_AN_INCH = 15, 13.5


class _Axes(Axes):
    def _repr_png_(self) -> bytes:
        """So that a `plot_` function at the end of a notebook's cell shows its chart."""
        return rendered(self.figure.figure, "png")


class _Figure(Figure):
    def add_subplot(self, *place: Any, **options: Any) -> Any:
        if not options.keys() & {"projection", "polar", "axes_class"}:
            options["axes_class"] = _Axes
        return super().add_subplot(*place, **options)

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain Figure only once pyplot is loaded."""
        return rendered(self, "png")


def new_figure(width: float, height: float) -> Figure:
    return _Figure(figsize=(width, height), layout=ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.1))


def axes_to_draw_on(ax: Axes | None, width: float, height: float) -> Axes:
    """The caller's, or new ones."""
    if ax is None:
        return new_figure(width, height).add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(
            f"ax must be a matplotlib axes, not {shown(ax)}; save_chart writes a chart to a file"
        )
    return ax


def rows_height(rows: int) -> float:
    """The height in inches of a chart with a row for each machine."""
    return 1.5 + max(min(0.42 * rows, 7), 0.15 * rows)


def save_chart(chart: Axes | Figure, path: PathLike) -> None:
    """Save a figure, or the one that holds an axes, as .png, .svg or .pdf: whole or not at all."""
    suffix = path_of(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{path}: the name of a chart must end in .png, .svg or .pdf")
    if not isinstance(chart, Axes | Figure):
        raise InputError(f"save_chart takes a matplotlib axes or figure, not {shown(chart)}")
    write_file(path, rendered(chart.figure.figure, suffix[1:]))


def dress(ax: Axes, grid: str) -> None:
    """A quiet frame, and grid lines along "x", "y" or "both"."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(color=MUTED, labelsize=9)
    ax.ticklabel_format(useOffset=False, scilimits=(-6, 12))
    ax.xaxis.grid(grid != "y")
    ax.yaxis.grid(grid != "x")
    ax.tick_params(grid_color=GRID, grid_linewidth=0.6)
    ax.set_axisbelow(True)


def add_legend(
    ax: Axes, entries: Sequence[tuple[str, Artist]], lettering: Mapping[str, Any], inside: bool = False
) -> None:
    """A legend in rows beneath the axis label, or in the corner that a front leaves free."""
    place: dict[str, Any] = {"loc": "upper right", "framealpha": 0.9, "edgecolor": GRID}
    if not inside:
        beneath = offset_copy(ax.transAxes, ax.figure.figure, y=-34 - 10 * _has_dates(ax), units="points")
        inches = _inches_across(ax)
        widths = [0.5 + 0.058 * len(shortened(label)) for label, _ in entries]
        columns = len(entries) if sum(widths) <= inches else max(1, int(inches / max(widths)))
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": beneath}
        place |= {"ncols": columns, "frameon": False, "columnspacing": 1.4}
    # The labels are set afterwards, because matplotlib drops those that begin with an underscore.
    legend = ax.legend([handle for _, handle in entries], ["."] * len(entries), fontsize=8.5, **place)
    for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=shortened(label), **lettering)


def add_note(ax: Axes, paragraphs: Sequence[str], lettering: Mapping[str, Any]) -> None:
    """Running text beneath the legend. Lines break between phrases, so a job stays with its figure."""
    legend = ax.get_legend()
    assert legend
    text = "\n".join(_wrapped(own, _inches_across(ax) * _NOTE_LETTERS_AN_INCH) for own in paragraphs)
    place: dict[str, Any] = {"xycoords": ("axes fraction", legend), "textcoords": "offset points"}
    ax.annotate(text, (0, 0), (0, -4), va="top", fontsize=8.5, gid="note", **place, **lettering)


def add_title(ax: Axes, *paragraphs: str, size: float = 11) -> None:
    """As written: two dollar signs are money here, and no formula."""
    room = _inches_across(ax) * _TITLE_LETTERS_AN_INCH
    title = "\n".join(_wrapped(paragraph, room) for paragraph in paragraphs)
    ax.set_title(title, loc="left", fontsize=size, **as_written(paragraphs))


def _wrapped(text: str, letters: float) -> str:
    lines = [""]
    for phrase in re.split(r"(?<=[,.:] )", text):
        if lines[-1] and cell_len(lines[-1] + phrase) > letters:
            lines.append("")
        lines[-1] += phrase
    return "\n".join(lines)


def machine_axis(
    ax: Axes,
    instance: Instance,
    lettering: Mapping[str, Any],
    more_rows: Sequence[str] = (),
    top_row: str | None = None,
    bands: bool = True,
) -> None:
    """A row for each machine from the top down, from 0. Bands or lines tell the stages apart."""
    above = [top_row] if top_row else []
    names = [*above, *(shortened(machine.name) for machine in instance.machines), *more_rows]
    rows = range(-len(above), len(names) - len(above))
    ax.set_yticks(rows, names, fontsize=9 if len(names) <= 30 else 7, **lettering)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(rows[-1] + 0.5, rows[0] - 0.5)
    top = -0.5
    for number, stage in enumerate(instance.stages):
        bottom = top + len(stage.machines)
        if not bands:
            ax.axhline(top, color=STANDBY, linewidth=0.6, zorder=1)
        elif number % 2 == 0:
            ax.axhspan(top, bottom, color=BAND, linewidth=0, zorder=0)
        ax.annotate(
            shortened(stage.name, 20),
            (1, (top + bottom) / 2),
            (5, 0),
            xycoords=ax.get_yaxis_transform(),
            textcoords="offset points",
            **{"va": "center", "fontsize": 9, "color": MUTED, **lettering},
        )
        top = bottom


def _has_dates(ax: Axes) -> bool:
    return isinstance(ax.xaxis.get_major_formatter(), ClockLabels)


def _inches_across(ax: Axes) -> float:
    return ax.get_position().width * ax.figure.figure.get_figwidth()


def rendered(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    dpi = min(_DOTS_PER_INCH, (_MOST_PIXELS / (figure.get_figwidth() * figure.get_figheight())) ** 0.5)
    with _rendering():
        figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


@contextmanager
def _rendering() -> Iterator[None]:
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():  # in SVG, text stays text
        warnings.filterwarnings("ignore", "Glyph .* missing")  # there has been one notice for them all
        yield
