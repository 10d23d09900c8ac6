"""Bars in rows, and the words on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.text import Text

from hfsp.report.palette import INK

WORK_HEIGHT, LABEL_POINTS = 0.8, 7
_MARK_POINTS = 6  # kept free around the mark of a date
_PLATE = {"facecolor": "white", "linewidth": 0, "pad": 0.6}


class Bar(NamedTuple):
    row: float
    start: float
    end: float
    height: float  # in rows


class Label(NamedTuple):
    """The first of `texts` that has room is drawn: in the middle, or just before a mark at `end`."""

    row: float
    start: float
    end: float
    texts: Sequence[str]
    before_mark: bool = False
    on_plate: bool = False  # for a dark bar


def add_bars(ax: Axes, bars: Sequence[Bar], zorder: float = 2, **look: Any) -> None:
    row, left, right, height = np.array(bars, float).T
    top, bottom = row - height / 2, row + height / 2
    corners: Any = np.stack([left, top, right, top, right, bottom, left, bottom], axis=1).reshape(-1, 4, 2)
    ax.add_collection(PolyCollection(corners, zorder=zorder, **look), autolim=False)


class Labels(Artist):
    """Those labels that have room. Room is known only when the chart is drawn."""

    def __init__(self, labels: Sequence[Label], lettering: Mapping[str, Any]) -> None:
        super().__init__()
        self.set(zorder=3, in_layout=False)
        self._labels = labels
        self._text = Text(fontsize=LABEL_POINTS, color=INK, va="center", **lettering)

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible() or not isinstance(ax := self.axes, Axes):
            return
        text = self._text
        text.set(figure=ax.figure, transform=ax.transData)
        width, height = abs(ax.transData.transform((1, WORK_HEIGHT)) - ax.transData.transform((0, 0)))
        sizes = np.array([LABEL_POINTS, 1.5, _MARK_POINTS])
        letter, margin, mark = np.asarray(renderer.points_to_pixels(sizes))
        (left, right), (top, bottom) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        for label in self._labels:
            start, end = max(label.start, left), min(label.end, right)
            room = (end - start) * width - (2 * mark if label.before_mark else margin)
            if room < letter * 0.8 or not top < label.row < bottom or (label.before_mark and label.end > end):
                continue
            at, side = (end - mark / width, "right") if label.before_mark else ((start + end) / 2, "center")
            text.set(position=(at, label.row), ha=side, bbox=_PLATE if label.on_plate else None)
            for words, rotation in _ways_to_set(label):
                text.set(text=words, rotation=rotation)
                box = text.get_window_extent(renderer)
                if box.width <= room and box.height <= height:
                    text.draw(renderer)
                    break


def _ways_to_set(label: Label) -> Iterator[tuple[str, int]]:
    for words in label.texts:
        yield words, 0
        if not label.before_mark and not label.on_plate:
            yield "\n".join(words.rsplit(" ", 1)), 0
            yield words, 90
