"""Grids to an instance: the steps in their order."""

from dataclasses import replace

from hfsp.io.grids.grid import Grid
from hfsp.io.rates.attach import pending_rates, with_rates
from hfsp.io.rates.sheets import split_rate_sheets
from hfsp.io.tables.assembly.shop import assemble
from hfsp.io.tables.facts.draft import Draft
from hfsp.io.tables.facts.moments import Moments
from hfsp.io.tables.facts.settings import time_unit_of
from hfsp.io.tables.facts.tables import read_tables
from hfsp.io.tables.facts.unused import Unused
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.measures import rounded
from hfsp.io.tables.roles.columns import settle_operations
from hfsp.io.tables.roles.links import link_tables, split_machines
from hfsp.io.tables.roles.names import Names
from hfsp.io.tables.roles.shapes import with_names
from hfsp.io.tables.roles.sheets import CALENDARS, UNUSED, names_in, tables_by_role
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import folded
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.instance import Instance


def shop_from_grids(grids: list[Grid], name: str, layout: Layout) -> Instance:
    grids, layout = _without_ignored_sheets([grid for grid in grids if grid.rows], layout)
    rates, grids, layout = split_rate_sheets(grids, layout)
    tables = tables_by_role(grids, layout)
    spare = tables.pop(UNUSED)
    link_tables(tables)
    known = _shape_times(tables)
    used = [table for group in tables.values() for table in group]
    _require_chosen_columns(used, layout)
    unused = Unused([*used, *spare])
    unused.check_sheets(spare, tables["times"][0])
    draft = Draft(layout, Moments(layout, used, time_unit_of(tables, layout)), tables["times"])
    read_tables(tables, known, draft, unused)
    _require_ignored([*used, *spare], layout)
    shop = rounded(assemble(draft, name, pending_rates(layout, rates)), tables)
    return with_rates(shop, layout, rates)


def _without_ignored_sheets(grids: list[Grid], layout: Layout) -> tuple[list[Grid], Layout]:
    """A name to ignore is that of a sheet if there is one, and else that of a column."""
    if not grids:
        raise InputError("there is no table: every cell is empty")
    sheets = {folded(grid.sheet) or grid.sheet for grid in grids} if len(grids) > 1 else set()
    names = {name: folded(name) or name for name in layout.ignore}
    kept = [
        grid
        for grid in grids
        if (folded(grid.sheet) or grid.sheet) not in sheets.intersection(names.values())
    ]
    if not kept:
        raise InputError("every sheet is ignored")
    return kept, replace(layout, ignore=[name for name, word in names.items() if word not in sheets])


def _shape_times(tables: dict[str, list[Table]]) -> Names:
    """Settle the edges and columns of the times. Returns the names that the other tables list."""
    lists = [table for role in ("stages", "machines", "jobs") for table in tables[role]]
    known = dict(names_in(lists))
    known["job"] = {
        *known["job"],
        *(name for table in lists for name in table.names(table.columns.get("product"))),
    }
    tables["times"] = [with_names(table, known) for table in tables["times"]]
    for table in (*tables["machines"], *tables["times"]):
        split_machines(table, known)
        settle_operations(table, known)
    for table in (
        table for role, group in tables.items() if role not in (*CALENDARS, "crews") for table in group
    ):
        table.numbered_anew = any(own.numbered_anew for own in (*tables["machines"], *tables["times"]))
    return known


def _require_chosen_columns(tables: list[Table], layout: Layout) -> None:
    columns = [(table, column) for table in tables for column in (*table.columns.values(), *table.others)]
    for what, label in layout.columns.items():
        if not any(table.is_chosen(column) and table.meaning(column) == what for table, column in columns):
            hint = suggestion(label, (column.label for _, column in columns if column.label))
            raise InputError(f"there is no column {shown(label)} for the {what}; {hint}")


def _require_ignored(tables: list[Table], layout: Layout) -> None:
    for name in layout.ignore:
        if not any(name in table.ignored for table in tables):
            known = [
                own
                for t in tables
                for own in (t.grid.sheet, *(c.label for c in (*t.columns.values(), *t.others)))
            ]
            raise InputError(
                f"there is no sheet or column {shown(name)} to ignore; "
                f"{suggestion(name, filter(None, known))}"
            )
