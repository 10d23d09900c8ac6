"""From times per piece, or pieces an hour, to the time of a whole order."""

import re
from fractions import Fraction

from hfsp.io.tables.facts.draft import Draft, Fact
from hfsp.io.tables.facts.unused import may_be_quantity
from hfsp.io.tables.pace import Pace, measure_of
from hfsp.io.tables.table import Column, Table
from hfsp.shop.durations import SECONDS
from hfsp.shop.errors import shown
from hfsp.shop.numbers import Number, exact, finite
from hfsp.shop.options import layout_option

_CYCLE = re.compile(
    r"^(?!.*(?:/|per)).*(?:cycle|takt|unit)", re.IGNORECASE
)  # without a quantity, just a time


def multiply_times(draft: Draft) -> None:
    jobs = draft.items["job"]
    quantities = [facts["quantity"] for facts in jobs.values() if "quantity" in facts]
    if not quantities:
        _require_none_needed(draft)
        return
    paces = {column: _pace(table, column, quantities, draft) for column, table in draft.time_columns.items()}
    for job, times in draft.times.items():
        amount = jobs[job].get("quantity")
        if amount and not amount.value:
            raise amount.error("the quantity must be above 0; delete an order that is not to be made")
        scaled = dict(times)
        for place, time in times.items():
            if time.value and (pace := paces[time.column]).kind != "whole":
                if amount is None:
                    raise jobs[job]["name"].error(f"job {shown(job)} has no quantity")
                scaled[place] = time._replace(value=_time_for(amount, time, pace, draft.time_unit))
        draft.times[job] = scaled


def _pace(table: Table, times: Column, quantities: list[Fact], draft: Draft) -> Pace:
    pace, amounts = times.pace, quantities[0].column
    if pace is None and (draft.layout.per_piece or all(amount.value == 1 for amount in quantities)):
        return Pace("piece")
    if pace is None:
        raise table.grid.error(
            "the orders have a quantity, but the times do not say what they are for. If each is for one "
            f"piece, use {layout_option(per_piece=True)}. If each is for the whole order, use "
            f"{layout_option(ignore=[amounts.label])}"
        )
    if pace.kind != "whole" and amounts.unit and measure_of(amounts.unit) != pace.measure:
        raise quantities[0].table.error(
            f"the quantity is in {amounts.unit}, but the times in {shown(times.label)} go by "
            f"{pace.measure or 'pieces'}; give both in one unit",
            quantities[0].table.header,
            amounts,
        )
    return pace


def _time_for(amount: Fact, time: Fact, pace: Pace, time_unit: str | None) -> Number:
    count, value = exact(amount.value), exact(time.value)
    if pace.kind == "rate":
        total = Fraction(count) / Fraction(value) * SECONDS[pace.unit or "h"] / SECONDS[time_unit or "h"]
    elif pace.pieces == 1:
        return time.table.measures.held(finite(count * value, "the time"), time.table, time.row)
    else:
        total = Fraction(count * value) / pace.pieces
    return time.table.measures.held(finite(total, "the time"), time.table, time.row)


def _require_none_needed(draft: Draft) -> None:
    """Times per piece without a quantity are those of one piece, unless a quantity may have gone unseen."""
    paces = {c.label: c.pace for c in draft.time_columns if c.pace and c.pace.kind != "whole"}
    lists = dict.fromkeys(facts["name"].table for facts in draft.items["job"].values())
    is_by_product = draft.times_table.names_products and draft.times_table not in lists
    for table in lists if paces or is_by_product or draft.layout.per_piece else ():
        for column in (column for column in table.others if may_be_quantity(table, column)):
            raise table.grid.error(
                f"no column is headed quantity. If {table.noun} {column} gives it, use "
                f"{layout_option(columns={'quantity': column.label})}. If not, use "
                f"{layout_option(ignore=[column.label])}"
            )
    grid = draft.times_table.grid
    if draft.layout.per_piece or any(pace.kind == "rate" or pace.pieces > 1 for pace in paces.values()):
        raise grid.error("the times go by pieces, but no job has a quantity; add a column quantity")
    if not all(map(_CYCLE.search, paces)):
        grid.notice("the times are per piece, and no quantity is given, so each job is one piece.")
