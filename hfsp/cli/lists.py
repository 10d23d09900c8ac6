"""A plan's lists on the terminal."""

from datetime import datetime

from rich.cells import cell_len, set_cell_size

from hfsp.cli.output import say, say_table
from hfsp.io.plans import late_table, machine_table, plan_table
from hfsp.shop.bill import Baseline, bill_of, bill_tables, has_rates
from hfsp.shop.checker import Verdict
from hfsp.shop.clock import Clock, clock_text
from hfsp.shop.instance import Instance
from hfsp.shop.timeline import Timeline

_TIMES_AS_NUMBERS = slice(3, 5)  # in both tables


def say_plan(timeline: Timeline, clock: Clock | None, by_machine: bool) -> None:
    """The operations, or each machine's list. A shop with its own start is told in dates alone."""
    shop = timeline.instance
    if by_machine:
        table = machine_table(timeline, clock, remarks=any(machine.setups for machine in shop.machines))
    else:
        table = plan_table(timeline, clock)
    rows = [[_text(cell) for cell in row] for row in table]
    if shop.start:
        for row in rows:
            del row[_TIMES_AS_NUMBERS]
        rows[0][_TIMES_AS_NUMBERS] = [title.removesuffix(" clock") for title in rows[0][_TIMES_AS_NUMBERS]]
    if by_machine and "remark" in rows[0]:  # last and to the left, so that a long one widens no other row
        at = rows[0].index("remark")
        width = max(cell_len(row[at]) for row in rows)
        for row in rows:
            row.append(set_cell_size(row.pop(at), width))
    say()
    say_table(rows)


def say_bill(shop: Instance, verdict: Verdict, baseline: Baseline | None = None) -> None:
    """Only where the shop has prices or carbon. The totals come last."""
    for table in reversed(bill_tables(shop, bill_of(verdict, baseline))) if has_rates(shop) else ():
        say()
        say_table(table)


def say_late_jobs(timeline: Timeline, clock: Clock | None) -> None:
    if timeline.verdict.late:
        say()
        say_table(late_table(timeline, clock))


def _text(cell: object) -> str:
    return "" if cell is None else clock_text(cell) if isinstance(cell, datetime) else str(cell)
