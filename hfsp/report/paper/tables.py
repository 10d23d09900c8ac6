"""A table that runs over as many pages as it needs, with its header on each."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from hfsp.report.palette import CLOSED, INK, STANDBY
from hfsp.report.paper.pages import LEADING, TEXT, Pages, Side

_SIZES = (TEXT + 0.5, TEXT, TEXT - 0.5, TEXT - 1)
_WRAPS_FROM = 15  # in font sizes; a wider column wraps before the text gets smaller
_PAD, _SPACE = 4, 3.6  # beside a cell's text, and between two rows
_MOST_LINES = 12


class Line(NamedTuple):
    """`bold` holds the places of cells. `group`, such as the day, stands above its first line on a page."""

    cells: Sequence[str]
    bold: Collection[int] = ()
    colour: str = INK
    group: str = ""


def draw_table(
    pages: Pages,
    header: Sequence[str],
    lines: Sequence[Line],
    on_new_page: Callable[[], None],
    to_the_right: Collection[int] = (),
    fill_width: bool = True,
) -> None:
    """A column without any text is left out."""
    used = [place for place in range(len(header)) if any(line.cells[place] for line in lines)]
    head = Line(header, used)
    size, widths = _fitted(pages, used, [head, *lines], fill_width)
    step, width = size * LEADING, sum(widths)

    tight = {
        n: max(pages.fonts.width(own.cells[n], size, n in own.bold) for own in (head, *lines))
        for n in to_the_right
    }

    def wrapped(line: Line) -> list[list[str]]:
        return [
            pages.fonts.cut(line.cells[place], own - 2 * _PAD + 0.01, size, place in line.bold, _MOST_LINES)
            for place, own in zip(used, widths, strict=True)
        ]

    def draw(line: Line, cells: list[list[str]], weight: float) -> None:
        left: float = pages.left
        for place, own, texts in zip(used, widths, cells, strict=True):
            at = left + min(own - _PAD, tight[place] + _PAD) if place in to_the_right else left + _PAD
            for number, text in enumerate(texts):
                baseline = pages.level + _SPACE / 2 + size + number * step
                side: Side = "right" if place in to_the_right else "left"
                pages.text(at, baseline, text, size, side, place in line.bold, line.colour)
            left += own
        pages.level += max(map(len, cells)) * step + _SPACE
        pages.line((pages.left, pages.level), (left, pages.level), INK if weight > 0.5 else STANDBY, weight)

    titles, group = wrapped(head), None
    for line in lines:
        cells = wrapped(line)
        height = max(map(len, cells)) * step + _SPACE + (step + _SPACE) * (line.group != (group or ""))
        if not pages.has_room(height + (max(map(len, titles)) * step + _SPACE) * (group is None)):
            pages.new_page()
            on_new_page()
            group = None
        if group is None:
            draw(head, titles, 0.9)
        if line.group and line.group != group:
            pages.box(pages.left, pages.level + 0.5, width, step + _SPACE - 0.5, CLOSED)
            pages.text(pages.left + _PAD, pages.level + _SPACE / 2 + size, line.group, size, bold=True)
            pages.level += step + _SPACE
        group = line.group
        draw(line, cells, 0.25)


def _fitted(
    pages: Pages, used: Sequence[int], lines: Sequence[Line], fill_width: bool
) -> tuple[float, list[float]]:
    """The size of the text, and each column's width.

    The text gets smaller if the table then fits the page. Where room is short, the widest columns give way.
    """
    room = pages.right - pages.left
    needs = [max(pages.fonts.width(line.cells[n], 1, n in line.bold) for line in lines) for n in used]
    least = sum(min(need, _WRAPS_FROM) for need in needs)
    sizes = [own for own in _SIZES if least * own + 2 * _PAD * len(used) <= room] or [_SIZES[-1]]
    rows = len(lines) + len({line.group for line in lines})
    size = next((own for own in sizes if pages.has_room(rows * (own * LEADING + _SPACE))), sizes[0])
    widths = [need * size + 2 * _PAD for need in needs]
    if (spare := (room - sum(widths)) / len(widths)) >= 0:
        return size, [width + (spare if fill_width else min(spare, 3 * _PAD)) for width in widths]
    for done, place in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
        widths[place] = min(widths[place], room / (len(widths) - done))
        room -= widths[place]
    return size, widths
