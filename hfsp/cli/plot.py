"""`hfsp plot`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.choosing import (
    PICTURES,
    Budget,
    Deadline,
    EnergyBudget,
    PlanNumber,
    Start,
    choose,
    require_output,
)
from hfsp.cli.output import warn
from hfsp.shop.errors import InputError


class Chart(StrEnum):
    OVERVIEW = "overview"
    FRONT = "front"
    GANTT = "gantt"
    POWER = "power"
    ENERGY = "energy"
    COST = "cost"
    CARBON = "carbon"


def plot(
    results: Annotated[list[Path], Argument(help="A result of hfsp solve, or several to compare.")],
    out: Annotated[Path, Option("--out", "-o", help="A .png, .svg or .pdf file.")],
    chart: Annotated[
        Chart | None, Option(help="[default: overview, the front beside a Gantt chart; for several, front]")
    ] = None,
    deadline: Deadline = None,
    energy_budget: EnergyBudget = None,
    budget: Budget = None,
    number: PlanNumber = None,
    start: Start = None,
) -> None:
    """Draw a front, or one plan's Gantt chart, power, energy, cost or carbon; or compare several fronts."""
    import hfsp
    from hfsp.io.sources import name_from
    from hfsp.report.figures import add_title
    from hfsp.report.handout import save_gantt
    from hfsp.shop.bill import baseline_of
    from hfsp.shop.choice import figures_in_words
    from hfsp.shop.clock import clock_of
    from hfsp.shop.timeline import timeline_of

    require_output(out, PICTURES, *results)
    chooses = any(request is not None for request in (deadline, energy_budget, budget, number))
    if len(results) > 1 and (chooses or chart not in (None, Chart.FRONT)):
        raise InputError("several results can only be compared as fronts; give one result to draw a plan")
    stored = [hfsp.read_result(path) for path in results]
    first, shop, report = stored[0], stored[0].instance, hfsp.report
    point, _ = choose(first, deadline, energy_budget, number, start, budget)
    title = f"Plan {first.points.index(point) + 1} of {len(first.points)}: {figures_in_words(first, point)}"
    if len(results) > 1:
        names = [name_from(path) for path in results]
        if len(set(names)) < len(names):
            names = [
                f"{n}: {name_from(path.resolve().parent)}/{name_from(path)}"
                for n, path in enumerate(results, 1)
            ]
        report.save_chart(report.plot_front(dict(zip(names, stored, strict=True))), out)
    elif chart in (None, Chart.OVERVIEW):
        report.save_chart(report.plot_overview(first, point, start=start), out)
    elif chart == Chart.FRONT:
        report.save_chart(report.plot_front(first, chosen=point if chooses else None), out)
    elif chart == Chart.GANTT:
        save_gantt(timeline_of(shop, point), clock_of(shop, start), title, out, baseline_of(first))
    else:
        ax = (
            report.plot_power(shop, point, start=start)
            if chart == Chart.POWER
            else report.plot_energy(shop, point, figure=chart.value)
        )
        add_title(ax, title)
        report.save_chart(ax, out)
    warn(f"Saved {out}")
