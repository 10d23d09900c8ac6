"""The plots of a campaign: the spread of each measure, quality over time, and the fronts."""

import math
from bisect import bisect_right
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from hfsp.report.figures import dress, new_figure, save_chart
from hfsp.report.lettering import as_written, shortened
from hfsp.report.palette import FRONTS, INK, STANDBY
from hfsp.validation.bench.scores import Finished, has_second, percent_above, references
from hfsp.validation.bench.tables import Table, grouped, values
from hfsp.validation.indicators import hypervolume_ratio

Styles = dict[str, dict[str, Any]]
_MEASURES = {
    "hypervolume": "hypervolume ratio (more is better)",
    "igd_plus": "IGD+ (less is better)",
    "merged_points": "points on the merged front",
    "fast_end_%": "least {first}, % above the reference",
    "thrifty_end_%": "least {second}, % above the reference",
    "deviation_%": "{first}, % above the best known",
    "above_best_known": "{first} above the best known",
}
_MOST_FRONTS = 20
_LONGEST_LABEL = 48


def write_plots(folder: Path, finished: Finished, runs: Table) -> None:
    looks = zip(grouped(runs, "method"), cycle(FRONTS), cycle("os^Dv<>P"))
    styles = {method: {"color": colour, "marker": marker} for method, colour, marker in looks}
    found = any(record.front for _, record in finished)
    figures = {
        "quality": _quality(runs, styles, *_names(finished)) if found else None,
        "progress": _progress(finished, styles) if found else None,
        "fronts": _fronts(finished, styles) if values(runs, "hypervolume") else None,
    }
    for name, figure in figures.items():
        if figure:
            save_chart(figure, folder / f"{name}.png")
        else:
            (folder / f"{name}.png").unlink(missing_ok=True)


def _names(finished: Finished) -> list[str]:
    """Of the first and the second objective, which may differ between the shops."""
    return [" or ".join(sorted({trial.case.instance.axes[n] for trial, _ in finished})) for n in (0, 1)]


def _panels(count: int, columns: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = new_figure(max(7, width * columns), height * rows + 0.5)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _add_legend(figure: Figure, styles: Styles) -> None:
    handles = [Line2D([], [], markersize=4, **style) for style in styles.values()]
    longest = min(_LONGEST_LABEL, max(map(len, styles)))
    columns = max(1, int(figure.get_figwidth() / (0.7 + 0.07 * longest)))
    legend = figure.legend(
        handles, ["."] * len(handles), loc="outside lower center", ncols=columns, frameon=False, fontsize=9
    )
    for text, label in zip(legend.get_texts(), styles, strict=True):
        text.set(text=shortened(label, _LONGEST_LABEL), **as_written(styles))


def _quality(runs: Table, styles: Styles, first: str, second: str) -> Figure:
    """A dot for each run, over a box of the middle half."""
    measures = [measure for measure in _MEASURES if values(runs, measure)] or ["points"]
    figure, panels = _panels(len(measures), 2, 5.5, 0.8 + 0.32 * len(styles))
    for number, (ax, measure) in enumerate(zip(panels, measures, strict=True)):
        dress(ax, "x")
        for row, (method, own) in enumerate(grouped(runs, "method").items()):
            if sample := values(own, measure):
                low, median, high = np.percentile(sample, [25, 50, 75])
                ax.barh(row, high - low, 0.6, low, color=styles[method]["color"], alpha=0.2)
                heights = row + np.linspace(-0.2, 0.2, len(sample) + 2)[1:-1]
                ax.plot(sample, heights, linestyle="", markersize=3, alpha=0.7, **styles[method])
                ax.vlines(median, row - 0.3, row + 0.3, color=INK)
        labels = [shortened(method, _LONGEST_LABEL) if number % 2 == 0 else "" for method in styles]
        ax.use_sticky_edges = False
        ax.set_yticks(range(len(styles)), labels, **as_written(styles))
        ax.set_ylim(len(styles) - 0.5, -0.5)
        ax.set_xlabel(_MEASURES.get(measure, measure).format(first=first, second=second), fontsize=9)
    return figure


def _progress(finished: Finished, styles: Styles) -> Figure:
    """The mean over the instances; the band reaches from the worst seed to the best."""
    reference_of = references(finished)
    two_objectives = any(map(has_second, reference_of.values()))
    longest = max(0.02, *(record.run_time for _, record in finished))
    times = np.geomspace(min(0.05, longest / 10), longest, 120)
    curves: dict[str, dict[int, list[list[Any]]]] = defaultdict(lambda: defaultdict(list))
    ends: dict[str, float] = defaultdict(float)
    for trial, record in finished:
        reference, known = reference_of[trial.case.name], trial.case.best_known
        if not reference or has_second(reference) != two_objectives:
            continue
        trace = [(time, front) for time, front in record.trace if front]
        best = known.value if known else reference[0][0]
        if not best and not two_objectives:
            continue
        levels = [0 if two_objectives else np.nan] + [
            hypervolume_ratio(front, reference) if two_objectives else percent_above(front[0][0], best)
            for _, front in trace
        ]
        moments = [time for time, _ in trace]
        curves[trial.method.label][trial.seed].append([levels[bisect_right(moments, t)] for t in times])
        ends[trial.method.label] = max(ends[trial.method.label], record.run_time)
    figure, (ax,) = _panels(1, 1, 8, 4.2)
    dress(ax, "both")
    for method, by_seed in curves.items():
        shown = slice(int(np.searchsorted(times, ends[method])) + 1)
        means = np.array([np.mean(own, axis=0) for own in by_seed.values()])[:, shown]
        style = styles[method]
        ax.fill_between(times[shown], means.min(0), means.max(0), color=style["color"], alpha=0.18, lw=0)
        ax.plot(times[shown], means.mean(0), markevery=[-1], markersize=5, **style)
    ax.set_xlim(times[0], longest * 1.15)
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    ax.xaxis.set_minor_formatter(FuncFormatter(lambda s, _: f"{s:g}" if f"{s:e}"[0] in "25" else ""))
    ax.tick_params(which="minor", labelsize=9)
    ax.set_xlabel("seconds")
    ax.set_ylabel("hypervolume ratio" if two_objectives else f"{_names(finished)[0]}, % above the best")
    ax.set_title("Mean over the instances; the band spans the seeds", fontsize=10)
    _add_legend(figure, styles)
    return figure


def _fronts(finished: Finished, styles: Styles) -> Figure:
    """The first seed on the first instances."""
    reference_of = {name: front for name, front in references(finished).items() if has_second(front)}
    names = list(reference_of)[:_MOST_FRONTS]
    figure, panels = _panels(len(names), 3 if len(names) <= 9 else 4, 3.6, 2.9 if len(names) > 2 else 4)
    for ax, name in zip(panels, names, strict=True):
        dress(ax, "both")
        ax.step(*zip(*reference_of[name], strict=True), where="post", color=STANDBY, linewidth=1)
        own = [(trial, record) for trial, record in finished if trial.case.name == name]
        for trial, record in own:
            if trial.seed == own[0][0].seed and record.front:
                style = {"linestyle": "", "markersize": 4, "fillstyle": "none", **styles[trial.method.label]}
                ax.plot(*zip(*record.front, strict=True), **style)
        ax.set_title(f"{shortened(name)}, seed {own[0][0].seed}", fontsize=10, **as_written([name]))
        ax.set_xlabel(own[0][0].case.instance.axes[0], fontsize=9)
        ax.set_ylabel(own[0][0].case.instance.axes[1], fontsize=9)
    _add_legend(figure, {**styles, "reference front": {"color": STANDBY}})
    return figure
