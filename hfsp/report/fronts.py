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

from hfsp.report.figures import add_legend, dress, new_figure
from hfsp.report.lettering import as_written
from hfsp.report.palette import CHOSEN, FRONTS, GRID, MUTED
from hfsp.shop.errors import InputError, notice, shown
from hfsp.shop.objectives import Objectives
from hfsp.shop.result import Point, Result
from hfsp.shop.survey import same_shop
from hfsp.shop.units import heading

_MARKERS = "osD^vP<>"
_RING_LOOK: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": CHOSEN, "mew": 2, "linewidth": 0}
_BOUND_LOOK: dict[str, Any] = {"facecolor": GRID, "edgecolor": MUTED, "linestyle": "--", "linewidth": 0.8}


class View(NamedTuple):
    """The ranges of the axes, and the outline of the part that the bound rules out (empty if none)."""

    makespans: tuple[float, float]
    energies: tuple[float, float]
    ruled_out: list[tuple[float, float]]


def plot_front(
    results: Result | Mapping[str, Result], ax: Axes | None = None, *, chosen: Point | None = None
) -> Axes:
    """Energy against makespan, with the lower bound. Proven points are filled, and `chosen` is ringed.

    To compare fronts, give them by name. The bound is then that of the result with the least gap.
    """
    named = {"": results} if isinstance(results, Result) else results
    if not isinstance(named, Mapping) or {type(result) for result in named.values()} != {Result}:
        raise InputError(f"plot_front takes a Result, or a dict of them by name, not {shown(results)}")
    first, *others = named.values()
    comparable = all(same_shop(first.instance, other.instance) for other in others)
    if not comparable:
        notice("These fronts are of different shops, so no lower bound is drawn.")
    best = min(named.values(), key=lambda result: math.inf if result.gap is None else result.gap)
    pairs = [pair for result in named.values() for pair in result.front]
    view = front_view(pairs, best.lower_bound if comparable else ())

    ax = ax or new_figure(7, 5).add_subplot()
    legend: list[tuple[str, Artist]] = []
    for (name, result), colour, marker in zip(named.items(), cycle(FRONTS), cycle(_MARKERS)):
        _draw_points(ax, result, colour, marker)
        if name:
            legend.append((str(name), Line2D([], [], color=colour, marker=marker, mfc="white", lw=1)))
    key = MUTED if others else FRONTS[0]
    proofs = {point.proven for result in named.values() for point in result.points}
    if True in proofs:
        legend.append(("proven optimal", Line2D([], [], color=key, marker="o", lw=0)))
    if False in proofs and not others:
        legend.append(("best found", Line2D([], [], color=key, marker="o", mfc="white", lw=0)))
    if chosen is not None:
        ax.plot(chosen.makespan, chosen.energy, ms=14, zorder=4, gid="chosen", **_RING_LOOK)
        legend.append(("chosen plan", Line2D([], [], ms=9, **_RING_LOOK)))
    if view.ruled_out:
        ax.fill(*zip(*view.ruled_out, strict=True), zorder=0.4, gid="bound", **_BOUND_LOOK)
        legend.append(("no plan exists here", Patch(**_BOUND_LOOK)))

    dress(ax, grid="both")
    whole = all(isinstance(pair.makespan, int) for pair in pairs)
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    ax.set(xlim=view.makespans, xlabel=heading(first.instance, "makespan", "time"))
    ax.set(ylim=view.energies, ylabel=heading(first.instance, "energy", "energy"))
    add_legend(ax, legend, as_written(map(str, named)), inside=True)
    return ax


def front_view(pairs: Sequence[Objectives], bound: Sequence[Objectives]) -> View:
    """A view of all pairs that reaches towards the bound, but not so far that they shrink to a dot."""
    left, right = _range([pair.makespan for pair in pairs], [corner.makespan for corner in bound])
    bottom, top = _range([pair.energy for pair in pairs], [corner.energy for corner in bound])
    if not bound or any(corner.makespan <= left and corner.energy <= bottom for corner in bound):
        return View((left, right), (bottom, top), [])
    outline, level = [(left, bottom), (left, top)], top
    for makespan, energy in sorted(bound):
        if makespan < right and energy < level:
            outline += [(max(makespan, left), level), (max(makespan, left), max(energy, bottom))]
            level = max(energy, bottom)
    return View((left, right), (bottom, top), [*outline, (right, level), (right, bottom)])


def _range(values: Sequence[float], bounds: Sequence[float]) -> tuple[float, float]:
    least, most = min(values), max(values)
    reach = max(most - least, 0.05 * most) or 1
    if bounds and least - reach <= min(bounds) < least:
        least = min(bounds)
    margin = 0.07 * (most - least or reach)
    return least - margin, most + margin


def _draw_points(ax: Axes, result: Result, colour: str, marker: str) -> None:
    makespans, energies = zip(*result.front, strict=True)
    ax.step(makespans, energies, where="post", color=colour, linewidth=1)
    fills = [colour if point.proven else "white" for point in result.points]
    size = 30 if len(fills) <= 60 else 14
    ax.scatter(makespans, energies, size, marker=marker, facecolors=fills, edgecolors=colour, zorder=3)
