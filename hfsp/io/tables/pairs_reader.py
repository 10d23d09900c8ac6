"""A front without its schedules: a table of the two objectives."""

import re

from hfsp.io.grids.grid import Grid, Row
from hfsp.io.tables.cells import is_numeric
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import PAIR_FIELDS, PLAN_FIELDS, Field
from hfsp.shop.errors import InputError
from hfsp.shop.objectives import OBJECTIVES, Axes, Objectives, named_pair

_FRACTION = re.compile(r"(-?\d{1,30})/([1-9]\d{0,29})")


def pairs_table(grids: list[Grid], axes: Axes) -> Table | None:
    """The first table of pairs, unless a plan comes before it. Two columns of numbers need no header."""
    fields = {name: PAIR_FIELDS.get(name) or Field(OBJECTIVES[name].dimension) for name in axes}
    for grid in (grid for grid in grids if grid.rows):
        if Table(grid, PLAN_FIELDS, Layout()).columns.keys() >= {"job", "machine"}:
            return None
        for row in grid.rows:  # exact fronts are often written as fractions
            for place, cell in enumerate(row.cells):
                if isinstance(cell, str) and (parts := _FRACTION.fullmatch(cell.strip())):
                    row.cells[place] = int(parts[1]) / int(parts[2])
        if all(len(row.cells) == 2 and all(map(is_numeric, row.cells)) for row in grid.rows):
            grid.rows.insert(0, Row(0, [*axes]))
        table = Table(grid, fields, Layout())
        if table.columns.keys() == fields.keys():
            return table
    return None


def pairs_from_grids(grids: list[Grid], time_unit: str | None, axes: Axes) -> list[Objectives]:
    table = pairs_table(grids, axes)
    if table is None:
        raise InputError(f"expected a table with the columns {axes[0]} and {axes[1]}")
    table.drop_footer()
    table.require_clear()
    columns = [
        (table.columns[name], table.factor(table.columns[name], OBJECTIVES[name].dimension, time_unit))
        for name in axes
    ]
    pairs = []
    for row in table.rows:
        values = []
        for column, factor in columns:
            value = table.number(row, column, factor)
            if value is None or (value < 0 and column.field not in ("cost", "carbon")):
                raise table.error(f"the {column.field} is missing or negative", row, column)
            values.append(value)
        pairs.append(named_pair(axes, *values))
    return pairs
