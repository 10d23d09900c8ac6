"""Where the energy of one schedule goes: over time, and by machine and term."""

from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from hfsp.io.given import PlanLike, read_plan
from hfsp.report.calendars import draw_now_and_horizon
from hfsp.report.figures import add_legend, axes_to_draw_on, dress, machine_axis, rows_height
from hfsp.report.lettering import names_as_written
from hfsp.report.palette import MUTED, TERMS
from hfsp.report.time_axis import time_axis
from hfsp.shop.clock import clock_of
from hfsp.shop.instance import Instance
from hfsp.shop.schedule import EnergyTerms
from hfsp.shop.timeline import Timeline, timeline_of
from hfsp.shop.units import amount, heading

_TERM_OF_STATE = {"work": "processing", "setup": "setup", "standby": "standby"}
_TOTAL_LOOK: dict[str, Any] = {"va": "center", "fontsize": 8, "color": MUTED}


def plot_power(
    instance: Instance,
    schedule: PlanLike,
    ax: Axes | None = None,
    *,
    start: datetime | str | None = None,
) -> Axes:
    """The shop's power over time. Switching and start-up take energy but no time, so they do not show."""
    timeline = timeline_of(instance, read_plan(schedule, instance))
    ax = axes_to_draw_on(ax, 10, 4)
    times, layers = _power_steps(timeline)
    legend: list[tuple[str, Artist]] = []
    below = np.zeros(len(times))
    for term, power in layers.items():
        if power.any():
            above = below + power
            ax.fill_between(times, below, above, step="post", color=TERMS[term], linewidth=0, gid=term)
            legend.append((term, Patch(color=TERMS[term])))
            below = above
    dress(ax, grid="y")
    ax.set(ylim=(0, below.max() * 1.05 or 1), ylabel=heading(instance, "power", "power"))
    time_axis(ax, timeline, clock_of(instance, start))
    legend += draw_now_and_horizon(ax, timeline)
    if legend:
        add_legend(ax, legend, {})
    return ax


def plot_energy(instance: Instance, schedule: PlanLike, ax: Axes | None = None) -> Axes:
    """Each machine's energy by term. Base energy, which no machine owns, has the last row."""
    verdict = timeline_of(instance, read_plan(schedule, instance)).verdict
    ax = axes_to_draw_on(ax, 9, rows_height(len(instance.machines) + 1))
    rows = list(verdict.energy_by_machine.values())
    if base := verdict.energy_terms.base:
        rows.append(EnergyTerms(base=base))
    legend: list[tuple[str, Artist]] = []
    totals = np.zeros(len(rows))
    for term, column in zip(EnergyTerms._fields, np.array(rows, float).T, strict=True):
        if (used := np.flatnonzero(column)).size:
            ax.barh(used, column[used], 0.66, totals[used], color=TERMS[term], edgecolor="white", lw=0.5)
            total = amount(instance, getattr(verdict.energy_terms, term), "energy")
            legend.append((f"{term} {total}", Patch(color=TERMS[term])))
            totals += column
    for row, total_of_row in enumerate(totals):
        label = amount(instance, float(total_of_row), "energy")
        ax.annotate(label, (total_of_row, row), (4, 0), textcoords="offset points", **_TOTAL_LOOK)
    dress(ax, grid="x")
    machine_axis(ax, instance, names_as_written(instance), ["whole shop"] if base else [])
    ax.set(xlim=(0, totals.max() * 1.16 or 1), xlabel=heading(instance, "energy", "energy"))
    if legend:
        add_legend(ax, legend, {})
    return ax


def _power_steps(timeline: Timeline) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
    """The times at which the power changes, and each term's power from then on."""
    spans = [span for line in timeline.spans.values() for span in line]
    start, end, power = np.array([(span.start, span.end, span.power) for span in spans], float).T
    states = np.array([span.state for span in spans])
    times = np.unique(np.concatenate([[0], start, end]))
    layers = {"base": np.full(len(times), float(timeline.instance.base_power))}
    for state, term in _TERM_OF_STATE.items():
        own = np.where(states == state, power, 0)
        on, off = (np.bincount(times.searchsorted(edge), own, len(times)) for edge in (start, end))
        layers[term] = np.cumsum(on - off, dtype=np.float64)
    return times, layers
