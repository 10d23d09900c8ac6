"""Grids to an instance."""

from difflib import get_close_matches

from hfsp.io.grids.grid import Grid, listed
from hfsp.io.tables.assembly.shop import assemble
from hfsp.io.tables.early_size import require_shop_size
from hfsp.io.tables.facts.draft import Draft, Place
from hfsp.io.tables.facts.matrix import axes_of, entry_columns, label_column, read_matrix, read_setup_matrix
from hfsp.io.tables.facts.records import read_records, read_setup_records
from hfsp.io.tables.facts.settings import read_settings, time_unit_of
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.measures import rounded
from hfsp.io.tables.roles.sheets import tables_by_role
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import ROLES, SHOP_FIELDS, folded, spellings, split_brackets
from hfsp.shop.errors import InputError, counted, shown, suggestion
from hfsp.shop.instance import Instance


def shop_from_grids(grids: list[Grid], name: str, layout: Layout) -> Instance:
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise InputError("there is no table: every cell is empty")
    tables = tables_by_role(grids, layout)
    _require_chosen_columns([table for group in tables.values() for table in group], layout)
    draft = Draft(time_unit_of(tables, layout))
    for role, group in tables.items():
        for table in group:
            if role == "shop":
                read_settings(table, draft)
            elif table.rows or role == "times":
                table.drop_footer(lone_names=role not in ("times", "power"))
                table.require_clear()
                _report(table, _read(table, role, draft))
    return rounded(assemble(draft, name, layout.stages), tables)


def _require_chosen_columns(tables: list[Table], layout: Layout) -> None:
    columns = [column for table in tables for column in (*table.columns.values(), *table.others)]
    for what, label in layout.columns.items():
        if not any(table.is_chosen(column) for table in tables if (column := table.columns.get(what))):
            hint = suggestion(label, (column.label for column in columns if column.label))
            raise InputError(f"there is no column {shown(label)} for the {what}; {hint}")


def _read(table: Table, role: str, draft: Draft) -> list[Column]:
    """Take in a table, and return the columns that have no use."""
    fields = table.columns.keys()
    if role == "setups":
        place = _place_in_sheet_name(table, draft)
        if fields >= {"from", "to"}:
            return read_setup_records(table, draft, place) + table.others
        return read_setup_matrix(table, draft, place)
    if role not in ("times", "power"):
        if role[:-1] not in fields:
            raise _lacking(table, role[:-1])
        return read_records(table, draft) + table.others
    what = "time" if role == "times" else "power"
    if fields >= {"job", what} and fields & {"machine", "stage"}:
        require_shop_size(table)
        return read_records(table, draft) + table.others
    labels = label_column(table)
    if fields >= {"job"} and fields & {"machine", "stage"}:
        raise _lacking(table, what)
    if what in fields and table.columns[what] != labels:
        raise _lacking(table, "machine" if "job" in fields else "job")
    if not entry_columns(table, labels):
        raise _lacking(table, *(field for field in ("job", "stage", "machine", what) if field not in fields))
    if axes := axes_of(table, draft.items):
        return read_matrix(table, draft, what, axes)
    raise table.grid.error(
        f"found the columns {table.found()} and the rows {listed(list(table.names(labels)), 3)}. "
        f"If this is a matrix of {what}s, say what its rows are with --matrix-rows jobs, machines or stages. "
        f"If it is a list, name its columns job, stage, machine and {what}, as in --column {what}=HEADER"
    )


def _lacking(table: Table, *missing: str) -> InputError:
    return table.grid.error(
        f"found the columns {table.found()}, but no column for the {', '.join(missing)}. Add or rename it, "
        f"or name it with --column {missing[0]}=HEADER; `hfsp template shop.xlsx` writes an example",
        table.header,
    )


def _place_in_sheet_name(table: Table, draft: Draft) -> Place:
    """A sheet "Setups Turning" is about that stage or machine, and plain "Setups" about all."""
    sheet = table.grid.sheet
    rest = folded(split_brackets(sheet)[0])
    for word in sorted(spellings(f"setups, changeovers, times, time, 时间, {ROLES['setups']}"), key=len)[
        ::-1
    ]:
        rest = rest.replace(word, "", 1)
    names = {rest, folded(split_brackets(sheet)[1] or "")} - {""}
    for kind in ("machine", "stage"):
        for name in draft.items[kind]:
            if folded(name) in names:
                return Place(kind, name)
    if not table.columns.keys() & {"machine", "stage"}:
        table.grid.notice("no machine or stage is named, so these setups apply to every machine.")
    return Place("shop")


def _report(table: Table, unused: list[Column]) -> None:
    hint = " --column FIELD=HEADER gives a column a meaning."
    for column in unused[:8]:
        if near := get_close_matches(column.label[:80].lower(), SHOP_FIELDS.keys() - table.columns, 1, 0.75):
            hint = f" Is {shown(column.label)} meant to be {near[0]}?{hint}"
            break
    table.report_unused(unused, hint)
    if table.repeats:
        table.grid.notice(
            f"{counted(len(table.repeats), 'operation')} listed again, first here; each counts once.",
            table.repeats[0],
        )
