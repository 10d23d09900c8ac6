"""Every bar gets its order's name: inside it if there is room, and else above it, with a line to it."""

from collections.abc import Sequence

from hfsp.report.lettering import shared_prefix, shortened
from hfsp.report.paper.fonts import Fonts
from hfsp.shop.instance import Instance

LABEL = 8  # points
_GAP = 5  # between two names above the bars


class Names:
    """`short` leaves out `prefix`, and the middle of a long name unless that tells orders apart."""

    def __init__(self, shop: Instance, fonts: Fonts) -> None:
        self._fonts, self.prefix = fonts, shared_prefix(shop)
        self.short = {name: name.removeprefix(self.prefix) for name in shop.job_named}
        if len(set(map(shortened, self.short.values()))) == len(self.short):
            self.short = {name: shortened(own) for name, own in self.short.items()}

    def width(self, job: str) -> float:
        return self._fonts.width(self.short[job], LABEL, True)

    def inside(self, job: str, room: float) -> list[str]:
        """One line or two; none if the bar is too narrow."""
        for text in (job, self.short[job]):
            if self._fonts.width(text, LABEL, True) <= room:
                return [text]
        lines = self._fonts.wrapped(self.short[job], room, LABEL, True)
        keeps_words = " ".join(lines).split() == self.short[job].split()
        return lines if len(lines) == 2 and keeps_words else []


def spread(middles: Sequence[float], widths: Sequence[float], left: float, right: float) -> list[float]:
    """The middles of names that do not touch, each as near to its own as may be. They come sorted."""
    groups: list[
        tuple[float, float, int]
    ] = []  # the sum of its members' wishes for its left end; width; count

    def left_end(group: tuple[float, float, int]) -> float:
        return max(left, min(group[0] / group[2], right - group[1]))

    for middle, width in zip(middles, widths, strict=True):
        group = (middle - (width + _GAP) / 2, width + _GAP, 1)
        while groups and left_end(groups[-1]) + groups[-1][1] > left_end(group):
            wishes, before, count = groups.pop()
            group = (wishes + group[0] - before * group[2], before + group[1], count + group[2])
        groups.append(group)
    places: list[float] = []
    for group in groups:
        at = left_end(group)
        for width in widths[len(places) : len(places) + group[2]]:
            places.append(at + (width + _GAP) / 2)
            at += width + _GAP
    return places
