"""`hfsp pick`."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hfsp.cli.choosing import PICTURES, Deadline, EnergyBudget, PlanNumber, Start, choose, require_output
from hfsp.cli.output import say, say_table, warn


def pick(
    result: Annotated[Path, Argument(help="A result of hfsp solve.")],
    deadline: Deadline = None,
    energy_budget: EnergyBudget = None,
    number: PlanNumber = None,
    start: Start = None,
    by_machine: Annotated[
        bool,
        Option("--by-machine", help="Print, or save as CSV, each machine's list with setups and switching."),
    ] = False,
    out: Annotated[
        list[Path] | None,
        Option(
            "--out", "-o", help="Save as .xlsx, .csv or .json, or draw as .png, .svg or .pdf. Repeatable."
        ),
    ] = None,
) -> None:
    """Choose one plan of a result, by default the knee, and print or save it."""
    import hfsp
    from hfsp.io.plans import PLAN_SUFFIXES, machine_table, plan_table
    from hfsp.shop.choice import figures_in_words, trade_in_words
    from hfsp.shop.clock import Clock, clock_text
    from hfsp.shop.timeline import timeline_of

    for path in out or ():
        require_output(path, PLAN_SUFFIXES + PICTURES, result)
    stored = hfsp.read_result(result)
    shop = stored.instance
    clock = None if start is None else Clock(shop, start)
    point, rule = choose(stored, deadline, energy_budget, number, start)

    name = f"Plan {stored.points.index(point) + 1} of {len(stored.points)}{rule and f', {rule}'}"
    ending = f", ends {clock_text(clock.at(point.makespan))}" if clock else ""
    say(f"{name}: {figures_in_words(stored, point)}{ending}.\n{trade_in_words(stored, point)}")
    if not out:
        table = (machine_table if by_machine else plan_table)(timeline_of(shop, point), clock)
        say()
        say_table([[_text(cell) for cell in row] for row in table])
    for path in out or ():
        if path.suffix.lower() in PLAN_SUFFIXES:
            hfsp.write_plan(shop, point, path, start=start, by_machine=by_machine)
        else:
            chart = hfsp.report.plot_gantt(shop, point, start=start)
            chart.set_title(f"{name}: {figures_in_words(stored, point)}", loc="left", fontsize=11)
            hfsp.report.save_chart(chart, path)
        warn(f"Saved {path}")


def _text(cell: object) -> str:
    from hfsp.shop.clock import clock_text

    return "" if cell is None else clock_text(cell) if isinstance(cell, datetime) else str(cell)
