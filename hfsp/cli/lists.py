"""A plan's lists on the terminal."""

from collections.abc import Sequence
from datetime import datetime

from rich.cells import cell_len, set_cell_size

from hfsp.cli.output import is_terminal, say, say_sentences, say_table, screen_width
from hfsp.io.job_columns import JobColumns
from hfsp.io.plan_tables import late_table, machine_table, plan_table
from hfsp.shop.bill import Baseline, bill_of, bill_tables, has_rates
from hfsp.shop.checker import Verdict
from hfsp.shop.clock import Clock, clock_text
from hfsp.shop.instance import Instance
from hfsp.shop.moves import Move
from hfsp.shop.plan_words import move_in_words
from hfsp.shop.timeline import Timeline
from hfsp.shop.units import duration, heading

_MOVES_LISTED = 10
_TIMES_AS_NUMBERS = slice(3, 5)  # in both tables


def say_plan(timeline: Timeline, clock: Clock | None, by_machine: bool) -> None:
    """The operations, or each machine's list. A shop with its own start is told in dates alone."""
    shop = timeline.instance
    if by_machine:
        table = machine_table(timeline, clock, remarks=any(machine.setups for machine in shop.machines))
    else:
        table = plan_table(timeline, clock)
    rows = [[_text(cell) for cell in row] for row in table]
    if is_terminal() and shop.has_due_dates:
        at = rows[0].index(heading(shop, "late by", "time"))
        rows[0][at] = "late by"
        for row in rows[1:]:
            row[at] = row[at] and duration(shop, float(row[at]))
    if shop.start or (clock and is_terminal()):
        for row in rows:
            del row[_TIMES_AS_NUMBERS]
        rows[0][_TIMES_AS_NUMBERS] = [title.removesuffix(" clock") for title in rows[0][_TIMES_AS_NUMBERS]]
    left_out = _fit(rows, len(JobColumns(shop, clock).headings)) if is_terminal() else []
    if by_machine and "remark" in rows[0]:  # last and to the left, so that a long one widens no other row
        at = rows[0].index("remark")
        width = max(cell_len(row[at]) for row in rows)
        for row in rows:
            row.append(set_cell_size(row.pop(at), width))
    say()
    say_table(rows)
    if left_out:
        say_sentences(f"A wider window, or a saved plan, also shows: {', '.join(left_out)}.")


def _fit(rows: list[list[str]], spare: int) -> list[str]:
    """Take off up to `spare` columns at the right, until the rows fit the screen. Returns their titles."""
    widths, titles = [max(map(cell_len, column)) + 2 for column in zip(*rows, strict=True)], rows[0][:]
    kept = len(widths)
    while kept > len(widths) - spare and sum(widths[:kept]) - 2 > screen_width():
        kept -= 1
    for row in rows:
        del row[kept:]
    return titles[kept:]


def say_bill(shop: Instance, verdict: Verdict, baseline: Baseline | None = None) -> None:
    """Only where the shop has prices or carbon. The totals come last."""
    for table in reversed(bill_tables(shop, bill_of(verdict, baseline))) if has_rates(shop) else ():
        say()
        say_table(table)


def say_late_jobs(timeline: Timeline, clock: Clock | None) -> None:
    if timeline.verdict.late:
        say()
        say_table(late_table(timeline, clock))


def say_moves(shop: Instance, moves: Sequence[Move]) -> None:
    for move in moves[:_MOVES_LISTED]:
        say(f"  {move_in_words(shop, move)}")
    if len(moves) > _MOVES_LISTED:
        say(f"  and {len(moves) - _MOVES_LISTED:,} more")


def _text(cell: object) -> str:
    return "" if cell is None else clock_text(cell) if isinstance(cell, datetime) else str(cell)
