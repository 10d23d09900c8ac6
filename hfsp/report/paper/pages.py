"""Landscape pages that are filled from the top. Lengths are in points, and levels count downwards."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, Literal

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4, LETTER, landscape
from reportlab.pdfgen.canvas import Canvas

from hfsp.io.sheets import Paper
from hfsp.report.palette import INK, MUTED
from hfsp.report.paper.fonts import Fonts

Side = Literal["left", "middle", "right"]
TEXT, LEADING = 8.5, 1.3
_SIZES = {"a4": landscape(A4), "letter": landscape(LETTER)}
_MARGIN = 32  # 11 mm, which office printers reach
_HEADING, _SMALL = 12, 7
_colour = cache(HexColor)  # parsing it each time took a fifth of the whole


class Pages:
    """`level` is where the next thing goes. `footer` names the plan on each page, as pages get separated."""

    def __init__(self, paper: Paper, title: str, footer: str) -> None:
        self._content, self._footer = io.BytesIO(), footer
        width, self._height = _SIZES[paper]
        self.fonts = Fonts()
        own_font: Any = self.fonts.runs(" ", False)[0][0]  # the stubs of reportlab take it for a number
        self.canvas = Canvas(self._content, (width, self._height), initialFontName=own_font)
        self.canvas.setTitle(title)
        self.canvas.setAuthor("")
        self.canvas.setSubject("")
        self.canvas.setCreator("hfsp")
        self.left, self.right = _MARGIN, width - _MARGIN
        self.top, self.bottom = _MARGIN, self._height - _MARGIN - 8
        self.level: float = self.top
        self.number = 1
        self._later: list[tuple[str, Callable[[], None]]] = []
        self._bookmarks = 0
        self._ink = ""

    def new_page(self) -> None:
        """Unless this one is still empty."""
        if self.level > self.top:
            self._end_page()
            self.number += 1
            self.level = self.top

    def has_room(self, height: float) -> bool:
        return self.level + height <= self.bottom

    def heading(self, title: str, beside: str = "", size: float = _HEADING, colour: str = INK) -> None:
        lines = self.fonts.cut(title, (self.right - self.left) * (0.6 if beside else 1), size, True, lines=2)
        for line in lines:
            self.level += size * LEADING
            self.text(self.left, self.level - size * 0.3, line, size, bold=True, colour=colour)
        if beside:
            at = self.left + self.fonts.width(lines[-1], size, True) + size
            self.text(at, self.level - size * 0.3, self.fonts.cut(beside, self.right - at, TEXT)[0], TEXT)
        self.level += 4

    def paragraph(self, text: str, size: float = TEXT, bold: bool = False, colour: str = INK) -> None:
        for line in self.fonts.cut(text, self.right - self.left, size, bold, lines=4) if text else ():
            self.level += size * LEADING
            self.text(self.left, self.level - size * 0.3, line, size, bold=bold, colour=colour)

    def bookmark(self, title: str) -> int:
        """Returns the number of the page."""
        self._bookmarks += 1
        self.canvas.bookmarkPage(f"part{self._bookmarks}")
        self.canvas.addOutlineEntry(title, f"part{self._bookmarks}")
        return self.number

    def later(self, draw: Callable[[], None]) -> None:
        """Draw on this page once all pages are known."""
        self._later.append((f"later{len(self._later)}", draw))
        self.canvas.doForm(self._later[-1][0])

    def text(
        self,
        at: float,
        baseline: float,
        text: str,
        size: float = TEXT,
        side: Side = "left",
        bold: bool = False,
        colour: str = INK,
    ) -> None:
        if not text:
            return
        if side != "left":
            at -= self.fonts.width(text, size, bold) / (1 if side == "right" else 2)
        self._fill_with(colour)
        line = self.canvas.beginText(at, self._height - baseline)
        for font, letters, _ in self.fonts.runs(text, bold):
            line.setFont(font, size)
            line.textOut(letters)
        self.canvas.drawText(line)

    def box(
        self,
        left: float,
        top: float,
        width: float,
        height: float,
        fill: str | None,
        edge: str | None = None,
        weight: float = 0.5,
    ) -> None:
        if fill:
            self._fill_with(fill)
        if edge:
            self.canvas.setStrokeColor(_colour(edge))
            self.canvas.setLineWidth(weight)
        self.canvas.rect(left, self._height - top - height, width, height, int(bool(edge)), int(bool(fill)))

    def line(
        self,
        one: tuple[float, float],
        other: tuple[float, float],
        colour: str = INK,
        weight: float = 0.5,
        dashes: tuple[float, ...] = (),
    ) -> None:
        self.canvas.setStrokeColor(_colour(colour))
        self.canvas.setLineWidth(weight)
        if dashes:
            self.canvas.setDash(list(dashes))
        self.canvas.line(one[0], self._height - one[1], other[0], self._height - other[1])
        if dashes:
            self.canvas.setDash([])

    def hatch(self, left: float, top: float, width: float, height: float, colour: str, gap: float) -> None:
        """Slanted lines, `gap` apart."""
        with self._clipped(left, top, width, height):
            low = self._height - top - height
            starts = (left - height + n * gap for n in range(int((width + height) / gap) + 1))
            self.canvas.setStrokeColor(_colour(colour))
            self.canvas.setLineWidth(0.6)
            self.canvas.lines([(at, low, at + height, low + height) for at in starts])

    def finished(self) -> bytes:
        self._end_page()
        count = ("count", lambda: self.text(self.right - 16, self.bottom + 16, str(self.number), _SMALL))
        for name, draw in (*self._later, count):
            self._ink = ""
            self.canvas.beginForm(name)
            draw()
            self.canvas.endForm()
        self.canvas.save()
        self.fonts.tell_what_is_missing()
        return self._content.getvalue()

    def _end_page(self) -> None:
        footer = self.fonts.cut(self._footer, self.right - self.left - 90, _SMALL)[0]
        self.text(self.left, self.bottom + 16, footer, _SMALL, colour=MUTED)
        self.text(self.right - 16, self.bottom + 16, f"Page {self.number} of ", _SMALL, "right")
        self.canvas.doForm("count")
        self.canvas.showPage()
        self._ink = ""

    def _fill_with(self, colour: str) -> None:
        if colour != self._ink:
            self.canvas.setFillColor(_colour(colour))
            self._ink = colour

    @contextmanager
    def _clipped(self, left: float, top: float, width: float, height: float) -> Iterator[None]:
        self.canvas.saveState()
        path = self.canvas.beginPath()
        path.rect(left, self._height - top - height, width, height)
        self.canvas.clipPath(path, stroke=0)
        yield
        self.canvas.restoreState()
