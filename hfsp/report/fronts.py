"""One front with its bound, or several compared."""

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hfsp.io.given import FrontLike, pair_from, result_or_pairs
from hfsp.report.figures import add_legend, axes_to_draw_on, dress
from hfsp.report.lettering import as_written
from hfsp.report.palette import CHOSEN, FRONTS, GRID, MUTED
from hfsp.shop.errors import InputError, located, notice, shown
from hfsp.shop.front import non_dominated
from hfsp.shop.numbers import Number
from hfsp.shop.objectives import DEFAULT_AXES, OBJECTIVES, Objectives
from hfsp.shop.result import Point, Result
from hfsp.shop.survey import same_shop
from hfsp.shop.units import heading

_MARKERS = "osD^vP<>"
_RING_LOOK: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": CHOSEN, "mew": 2, "linewidth": 0}
_BOUND_LOOK: dict[str, Any] = {"facecolor": GRID, "edgecolor": MUTED, "linestyle": "--", "linewidth": 0.8}


class View(NamedTuple):
    """The ranges of the axes, and the outline of the part that the bound rules out (empty if none)."""

    across: tuple[float, float]
    up: tuple[float, float]
    ruled_out: list[tuple[float, float]]


class _Front(NamedTuple):
    pairs: list[Objectives]
    result: Result | None  # None for bare pairs


def plot_front(
    results: FrontLike | Mapping[str, FrontLike],
    ax: Axes | None = None,
    *,
    chosen: Point | tuple[Number, Number] | None = None,
) -> Axes:
    """Fronts with their lower bound. Proven points are filled, and `chosen` is ringed.

    A front is a Result, pairs of the objectives, a frame or a file. To compare fronts, give them by name.
    The bound is then that of the result with the least gap.
    """
    named = _fronts_in(results if isinstance(results, Mapping) else {"": results})
    solved = [front.result for front in named.values() if front.result]
    shop = solved[0].instance if solved else None
    axes = shop.axes if shop else DEFAULT_AXES
    if len(kinds := {" against ".join(result.instance.axes): None for result in solved}) > 1:
        raise InputError(f"fronts of {' and of '.join(kinds)} cannot share a chart")
    comparable = all(same_shop(solved[0].instance, other.instance) for other in solved[1:])
    if not comparable:
        notice("These fronts are of different shops, so no lower bound is drawn.")
    best = min(solved, key=lambda result: math.inf if result.gap is None else result.gap, default=None)
    pairs = [pair for front in named.values() for pair in front.pairs]
    view = front_view(pairs, best.lower_bound if best and comparable else ())
    others = len(named) > 1

    ax = axes_to_draw_on(ax, 7, 5)
    legend: list[tuple[str, Artist]] = []
    for (name, front), colour, marker in zip(named.items(), cycle(FRONTS), cycle(_MARKERS)):
        _draw_points(ax, front, colour, marker)
        if name:
            legend.append((str(name), Line2D([], [], color=colour, marker=marker, mfc="white", lw=1)))
    key = MUTED if others else FRONTS[0]
    proofs = {point.proven for result in solved for point in result.points}
    if True in proofs:
        legend.append(("proven optimal", Line2D([], [], color=key, marker="o", lw=0)))
    if False in proofs and not others:
        legend.append(("best found", Line2D([], [], color=key, marker="o", mfc="white", lw=0)))
    if chosen is not None:
        with located("chosen"):
            ax.plot(*pair_from(chosen, axes), ms=14, zorder=4, gid="chosen", **_RING_LOOK)
        legend.append(("chosen plan", Line2D([], [], ms=9, **_RING_LOOK)))
    if view.ruled_out:
        ax.fill(*zip(*view.ruled_out, strict=True), zorder=0.4, gid="bound", **_BOUND_LOOK)
        legend.append(("no plan exists here", Patch(**_BOUND_LOOK)))

    dress(ax, grid="both")
    whole = all(isinstance(pair[0], int) for pair in pairs)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    across, up = (heading(shop, name, OBJECTIVES[name].dimension) if shop else name for name in axes)
    ax.set(xlim=view.across, xlabel=across, ylim=view.up, ylabel=up)
    add_legend(ax, legend, as_written(map(str, named)), inside=True)
    return ax


def _fronts_in(given: Mapping[str, object]) -> dict[str, _Front]:
    """Results are read first: their shop says what the columns of a bare table are."""
    if not given:
        raise InputError("plot_front needs at least one front")
    shop, fronts = None, {}
    for name, front in sorted(given.items(), key=lambda item: not isinstance(item[1], Result)):
        with located(f"plot_front, front {shown(name)}" if name else "plot_front"):
            found = result_or_pairs(front, shop)
            fronts[name] = _Front(found.front, found) if isinstance(found, Result) else _Front(found, None)
            if not fronts[name].pairs:
                raise InputError("the front has no points")
        shop = shop or (found.instance if isinstance(found, Result) else None)
    return {name: fronts[name] for name in given}


def front_view(pairs: Sequence[Objectives], bound: Sequence[Objectives]) -> View:
    """A view of all pairs that reaches towards the bound, but not so far that they shrink to a dot."""
    left, right = _range([pair[0] for pair in pairs], [corner[0] for corner in bound])
    bottom, top = _range([pair[1] for pair in pairs], [corner[1] for corner in bound])
    if not bound or any(corner[0] <= left and corner[1] <= bottom for corner in bound):
        return View((left, right), (bottom, top), [])
    outline, level = [(left, bottom), (left, top)], top
    for first, second in sorted(bound):
        if first < right and second < level:
            outline += [(max(first, left), level), (max(first, left), max(second, bottom))]
            level = max(second, bottom)
    return View((left, right), (bottom, top), [*outline, (right, level), (right, bottom)])


def _range(values: Sequence[float], bounds: Sequence[float]) -> tuple[float, float]:
    least, most = min(values), max(values)
    reach = max(most - least, 0.05 * abs(most)) or 1
    if bounds and min(bounds) and least - reach <= min(bounds) < least:  # a bound of 0 tells nothing
        least = min(bounds)
    margin = 0.07 * (most - least or reach)
    return least - margin, most + margin


def _draw_points(ax: Axes, front: _Front, colour: str, marker: str) -> None:
    firsts, seconds = zip(*front.pairs, strict=True)
    ax.step(*zip(*non_dominated(front.pairs), strict=True), where="post", color=colour, linewidth=1)
    proofs = [point.proven for point in front.result.points] if front.result else [False] * len(front.pairs)
    fills = [colour if proven else "white" for proven in proofs]
    size = 30 if len(fills) <= 60 else 14
    ax.scatter(firsts, seconds, size, marker=marker, facecolors=fills, edgecolors=colour, zorder=3)
