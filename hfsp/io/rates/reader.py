"""A grid to rates: tell a dated series, bands of the day and plain times apart."""

import re

from hfsp.io.grids.grid import Grid, listed
from hfsp.io.rates.bands import band_rates
from hfsp.io.rates.elapsed import PERIOD, elapsed_rates, unit_of_times
from hfsp.io.rates.request import Request
from hfsp.io.rates.reshaping import reshaped
from hfsp.io.rates.series import series_rates
from hfsp.io.rates.table import FROM, HOURS, REST, TIME, TO, Column, RateTable, has_times
from hfsp.io.tables.cells import label_of, readings
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError
from hfsp.shop.instance import Instance, Rates


def rates_from_grid(grid: Grid, shop: Instance, kind: str, layout: Layout, is_export: bool = False) -> Rates:
    """`kind` is "tariff" or "carbon". A notice says how the grid was read."""
    try:
        return _rates(RateTable(reshaped(grid, kind)), Request(kind, shop, layout, is_export))
    except InputError as error:
        raise error if str(error).startswith(grid.place()) else grid.error(str(error)) from None


def _rates(table: RateTable, request: Request) -> Rates:
    if any(column.has_dates for column in table.columns):
        return series_rates(table, request)
    begin, end = _edges(table)
    if begin is None and not any(column.is_days for column in table.columns):
        names = listed([column.name for column in table.columns])
        raise table.grid.error(
            f"no column says when a {request.noun} holds; the columns are {names}. Name them from and to, or "
            "give a date and time in each row"
        )
    if begin is None or _follows_clock(table, request, begin, end):
        return band_rates(table, request, begin, end)
    return elapsed_rates(table, request, begin, end)


def _edges(table: RateTable) -> tuple[Column | None, Column | None]:
    columns = [column for column in table.columns if not column.is_days and not column.says(PERIOD)]
    clocks = [column for column in columns if any(map(has_times, column.sample)) or column.stamps]
    timed = clocks + [
        column for column in columns if column.is_numeric and not column.says("price|rate|[km]wh")
    ]
    timed += [column for column in columns if re.fullmatch(f"{FROM}|{TO}", column.words)]
    begin = next((column for column in timed if column.says(FROM)), None)
    begin = begin or next(
        (own for own in timed if not own.is_end and (own in clocks or own.says(TIME))), None
    )
    begin = begin or next((own for own in timed if own.says(HOURS)), None)  # as "hour ending"
    end = next((column for column in timed if column is not begin and column.says(TO)), None)
    return begin, end or next((own for own in clocks if own is not begin and not own.label), None)


def _follows_clock(table: RateTable, request: Request, begin: Column, end: Column | None) -> bool:
    """Bare numbers up to 24 are hours of the day if the shop has a start, unless the header has a unit."""
    cells = [label_of(row.at(own.position)) for row in table.rows for own in (begin, end) if own]
    if any(column.is_days for column in table.columns) or any(map(has_times, cells[:200])):
        return True
    if begin.is_end:
        return True
    if not request.shop.start or unit_of_times(begin) or any(PERIOD in str(c) for c in table.header.cells):
        return any(map(REST.fullmatch, cells))
    return all(min(readings(cell).values(), default=0) <= 24 for cell in cells)
