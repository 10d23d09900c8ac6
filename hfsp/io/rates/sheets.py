"""Which sheets of a shop hold rates."""

from dataclasses import replace

from hfsp.io.grids.grid import Grid, listed
from hfsp.io.rates.request import KINDS
from hfsp.io.rates.table import FROM, RateTable
from hfsp.io.tables.concerns import CARBON, PRICES, concern_of
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.vocabulary import folded
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.options import layout_option


def kind_of_sheet(grid: Grid) -> str | None:
    """A sheet Prices may list what products sell for, so it must also tell the time."""
    if folded(grid.sheet) in KINDS:
        return folded(grid.sheet)
    concern = concern_of(grid.sheet)
    if concern not in (PRICES, CARBON):
        return None
    try:
        columns = RateTable(grid).columns
    except InputError:
        return None
    is_timed = any(column.has_clock or column.says(FROM) for column in columns)
    is_of_things = any(column.says("product|order|job|item|article|machine") for column in columns)
    return None if is_of_things or not is_timed else "tariff" if concern is PRICES else "carbon"


def split_rate_sheets(grids: list[Grid], layout: Layout) -> tuple[dict[str, Grid], list[Grid], Layout]:
    """The sheet of each kind, and the other sheets with what the layout says about them."""
    found: dict[str, Grid] = {}
    for kind in KINDS:
        if name := layout.sheets.get(kind):
            fitting = [grid for grid in grids if grid.sheet.strip().lower() == name.strip().lower()]
            if not fitting:
                hint = suggestion(name, (grid.sheet for grid in grids))
                raise InputError(f"there is no sheet {shown(name)} with data; {hint}")
        else:
            free = [grid for grid in grids if grid.sheet not in layout.sheets.values() and len(grids) > 1]
            fitting = [grid for grid in free if kind_of_sheet(grid) == kind]
        if len(fitting) > 1:
            names = [grid.sheet for grid in fitting]
            raise InputError(
                f"the sheets {listed(names)} may each be the {kind}; keep one, as with "
                f"{layout_option(ignore=names[1:])}"
            )
        found |= {kind: fitting[0]} if fitting else {}
    others = [grid for grid in grids if grid not in found.values()]
    if not others:
        raise InputError("there are rates, but no table of the shop")
    roles = {role: name for role, name in layout.sheets.items() if role not in KINDS}
    return found, others, replace(layout, sheets=roles)
