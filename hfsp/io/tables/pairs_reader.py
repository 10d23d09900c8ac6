"""A front without its schedules: a table of makespans and energies."""

from hfsp.io.grids.grid import Grid, Row
from hfsp.io.tables.cells import is_numeric
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import PAIR_FIELDS, PLAN_FIELDS
from hfsp.shop.errors import InputError
from hfsp.shop.objectives import Objectives


def pairs_table(grids: list[Grid]) -> Table | None:
    """The first table of pairs, unless a plan comes before it. Two columns of numbers need no header."""
    for grid in (grid for grid in grids if grid.rows):
        if Table(grid, PLAN_FIELDS, Layout()).columns.keys() >= {"job", "machine"}:
            return None
        if all(len(row.cells) == 2 and all(map(is_numeric, row.cells)) for row in grid.rows):
            grid.rows.insert(0, Row(0, ["makespan", "energy"]))
        table = Table(grid, PAIR_FIELDS, Layout())
        if table.columns.keys() == PAIR_FIELDS.keys():
            return table
    return None


def pairs_from_grids(grids: list[Grid], time_unit: str | None) -> list[Objectives]:
    table = pairs_table(grids)
    if table is None:
        raise InputError("expected a table with the columns makespan and energy")
    table.drop_footer()
    table.require_clear()
    columns = [
        (column, table.factor(column, dimension, time_unit))
        for column, dimension in ((table.columns["makespan"], "time"), (table.columns["energy"], "energy"))
    ]
    pairs = []
    for row in table.rows:
        values = []
        for column, factor in columns:
            value = table.number(row, column, factor)
            if value is None or value < 0:
                raise table.error(f"the {column.field} is missing or negative", row, column)
            values.append(value)
        pairs.append(Objectives(*values))
    return pairs
