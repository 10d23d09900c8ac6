"""Rates by plain times, counted from time 0."""

from fractions import Fraction
from operator import itemgetter

from hfsp.io.grids.grid import Row, listed
from hfsp.io.rates.request import Request
from hfsp.io.rates.table import Column, RateTable
from hfsp.io.rates.values import Values
from hfsp.io.tables.cells import number_in
from hfsp.io.tables.vocabulary import UNITS, known_unit, split_brackets
from hfsp.shop.errors import InputError, counted
from hfsp.shop.instance import Rates, units_per_hour
from hfsp.shop.limits import MAX_DECIMALS
from hfsp.shop.numbers import Number, exact, plain, quantity
from hfsp.shop.options import layout_option

PERIOD = "repeats every"


def unit_of_times(column: Column) -> str | None:
    return known_unit(split_brackets(column.label)[1] or "", "time")


def elapsed_rates(table: RateTable, request: Request, begin: Column, end: Column | None) -> Rates:
    """Rows that cover just one day repeat, unless a column says how they repeat."""
    repeats = next((c for c in table.columns if c.says("repeats?|period") and c not in (begin, end)), None)
    values = Values(table, request, [column for column in (begin, end, repeats) if column])
    grid, shop = table.grid, request.shop
    rows = sorted(
        ((_time(table, request, row, begin), row) for row in values.rows), key=lambda own: own[0] or 0
    )
    rates: list[tuple[Number, Number]] = []
    until: Number | None = 0
    for since, row in rows:
        if since is None:
            raise table.error("the time is missing", row, begin)
        if rates and (since == rates[-1][0] or (end and (until is None or since < until))):
            raise grid.error(f"two rows give a {request.noun} at time {since}", row)
        if not rates and since and begin.says("date\\w*|datum"):
            raise table.error(
                f"{since} is no date; format it as one, or write it as in 2027-01-04 06:00", row, begin
            )
        if until is not None and since > until:
            raise grid.error(f"there is no {request.noun} from {until} to {since}; add a row for that", row)
        rates.append((since, values.required(row)))
        until = _time(table, request, row, end) if end else None
        if until is not None and until <= since:
            raise grid.error(
                f"{until} is not after {since}. If these are times of day, give {layout_option(start=...)}",
                row,
            )
    periods = {_time(table, request, row, repeats) for _, row in rows} - {None} if repeats else set()
    is_said = repeats or any(PERIOD in str(cell) for cell in table.header.cells)
    if not is_said and shop.time_unit and until == 24 * units_per_hour(shop):
        periods = {until}
    elif not is_said and shop.time_unit and until == 24 and not unit_of_times(begin):
        raise grid.error(
            f"0 to 24 may be the hours of the day: then give {layout_option(start=...)}. Or else end the "
            f"headers with ({shop.time_unit})"
        )
    period = next(iter(periods), None)
    if len(periods) > 1 or (
        period is not None and (until not in (None, period) or period <= max(map(itemgetter(0), rates)))
    ):
        raise grid.error("the rows must fill one period, from 0 to its end")
    if not period and until is not None and (shop.horizon or 0) > until:
        raise grid.error(
            f"the {request.noun}s end at {until}, before the horizon, {shop.horizon}. Add the rest, or use "
            f"{layout_option(horizon=until)}"
        )
    reach = (
        f"repeated after {period}" if period else f"up to {until}" if until else "of which the last holds on"
    )
    unused = f" Not used: {listed(values.unused())}." if values.unused() else ""
    grid.notice(
        f"read {values.in_words()}: {counted(len(rates), request.noun)} from time 0, {reach}.{unused}"
    )
    return Rates(rates, period, values.unit.name, None if period else until)


def _time(table: RateTable, request: Request, row: Row, column: Column) -> Number | None:
    mark = request.layout.decimal or {",": ".", ";": ","}.get(table.grid.delimiter)
    unit, own = unit_of_times(column), request.shop.time_unit
    try:
        number = number_in(row.at(column.position), lambda _: mark)
        if number is None:
            return None
        if unit and not own:
            raise InputError(f"the shop has no time unit; give {layout_option(time_unit=...)}")
        factor = Fraction(UNITS["time"][unit]) / Fraction(UNITS["time"][own]) if unit and own else 1
        return quantity(plain(round(Fraction(exact(number)) * factor, MAX_DECIMALS)), "a time")
    except InputError as error:
        raise table.error(error, row, column) from None
