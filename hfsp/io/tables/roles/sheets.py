"""Which sheet holds what."""

from hfsp.io.grids.grid import Grid, listed
from hfsp.io.tables.cells import is_numeric
from hfsp.io.tables.facts.matrix import Names, entry_columns, is_plainly_matrix, label_column
from hfsp.io.tables.facts.records import JOB_FIELDS, MACHINE_FIELDS, STAGE_FIELDS
from hfsp.io.tables.facts.settings import holds_settings
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import (
    NAME_HEADERS,
    NOTE_SHEETS,
    ROLES,
    SHOP_FIELDS,
    folded,
    is_among,
    spellings,
    split_brackets,
)
from hfsp.shop.errors import InputError, notice, shown, suggestion

_KEY_OF_ROLE = {"stages": "stage", "machines": "machine", "jobs": "job"}


def tables_by_role(grids: list[Grid], layout: Layout) -> dict[str, list[Table]]:
    """The tables that have a role, in the order in which to read them. There is one table of times."""
    chosen = {_sheet_named(name, grids): role for role, name in layout.sheets.items()}
    if len(chosen) < len(layout.sheets):
        raise InputError(
            "--sheet gives one sheet two roles; the table of times may hold machine columns as it is"
        )
    grids = [g for g in grids if g in chosen or len(grids) == 1 or not is_among(g.sheet, NOTE_SHEETS)]
    tables = [Table(grid, SHOP_FIELDS, layout) for grid in grids]
    for table in tables:
        _tell_count_from_name(table)
    roles = {table: chosen.get(table.grid) or _role_by_columns(table) for table in tables}
    for table, role in roles.items():
        _name_key_column(table, role)
    names = {
        table: {kind: set(table.names(table.columns.get(kind))) for kind in _KEY_OF_ROLE.values()}
        for table in tables
    }
    for table, role in roles.items():
        if (
            table.grid not in chosen
            and role in (None, *_KEY_OF_ROLE)
            and is_plainly_matrix(table, _without(table, names))
        ):
            roles[table] = "power" if _is_named(table, "power", partly=True) else "times"
    for table, role in roles.items():
        if role in layout.sheets and table.grid not in chosen:
            roles[table] = None
    roles[_times_table(roles)] = "times"
    if unused := [table.grid.sheet for table, role in roles.items() if role is None]:
        subject = f"sheet {listed(unused)} is" if len(unused) == 1 else f"sheets {listed(unused)} are"
        source = f"{grids[0].source}: " if grids[0].source else ""
        notice(f"{source}{subject} not used. --sheet ROLE=NAME gives a sheet a role: {', '.join(ROLES)}.")
    return {role: [table for table in tables if roles[table] == role] for role in ROLES}


def _without(table: Table, names: dict[Table, dict[str, set[str]]]) -> Names:
    others = [own for other, own in names.items() if other is not table]
    return {kind: set().union(*(own[kind] for own in others)) for kind in _KEY_OF_ROLE.values()}


def _sheet_named(name: str, grids: list[Grid]) -> Grid:
    exact = [grid for grid in grids if grid.sheet == name]
    for grid in exact or [grid for grid in grids if grid.sheet.strip().lower() == name.strip().lower()]:
        return grid
    if not grids[0].sheet:
        raise InputError(f"there is no sheet {shown(name)}: this is a single table, so leave out --sheet")
    raise InputError(
        f"there is no sheet {shown(name)} with data; {suggestion(name, (g.sheet for g in grids))}"
    )


def _is_named(table: Table, role: str, partly: bool = False) -> bool:
    name, words = folded(split_brackets(table.grid.sheet)[0]), spellings(f"{role},{ROLES[role]}")
    return any(word in name for word in words) if partly else name in words


def _tell_count_from_name(table: Table) -> None:
    """In a list of stages, a column "Machines" of numbers says how many each has."""
    machine, stage = table.columns.get("machine"), table.columns.get("stage")
    if machine and stage and is_among(machine.label, "machines") and "job" not in table.columns:
        one_row_each = len(list(table.names(stage))) == len(table.rows)
        if one_row_each and all(is_numeric(row.at(machine.position)) for row in table.rows):
            table.adopt(machine, "machine_count")


def _role_by_columns(table: Table) -> str | None:
    fields = table.columns.keys()
    if "job" in fields and fields & {"machine", "stage"}:
        if "time" in fields:
            return "times"
        return "power" if "power" in fields else None
    if _is_named(table, "shop") or holds_settings(table):
        return "shop"
    if fields >= {"from", "to"} or (
        _is_named(table, "setups", partly=True) and not fields & {*MACHINE_FIELDS}
    ):
        return "setups"
    if fields >= {"machine", "stage"} or (
        fields & {"power", *MACHINE_FIELDS} and not fields & {"job", "stage"}
    ):
        return "machines"
    if fields & {*JOB_FIELDS} and not fields & {"machine", "stage"}:
        return "jobs"
    if fields & {"power", *STAGE_FIELDS, *MACHINE_FIELDS} and not fields & {"job", "machine"}:
        return "stages"
    return next((role for role in _KEY_OF_ROLE if _is_named(table, role)), None)


def _name_key_column(table: Table, role: str | None) -> None:
    """In a list of machines, a first column without a header, or headed "Name", names the machines."""
    key = _KEY_OF_ROLE.get(role or "")
    if key and key not in table.columns:
        for column in sorted(table.others, key=lambda column: not column.label):
            is_first = all(column.position < known.position for known in table.columns.values())
            if is_among(column.label, NAME_HEADERS) or (is_first and not column.label):
                table.adopt(column, key)
                return


def _times_table(roles: dict[Table, str | None]) -> Table:
    free = [table for table, role in roles.items() if role is None]
    lists = [table for table, role in roles.items() if role in _KEY_OF_ROLE]
    for candidates in (
        [table for table, role in roles.items() if role == "times"],
        [table for table in roles if len(roles) == 1],
        [table for table in free if _is_named(table, "times")],
        [table for table in free if table.columns.keys() >= {"job", "machine"}],
        [table for table in free if entry_columns(table, label_column(table))],
        [table for table in lists if _is_named(table, "times")],
    ):
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            sheets = listed([table.grid.sheet for table in candidates])
            raise InputError(f"the sheets {sheets} may each hold the times; choose with --sheet times=NAME")
    found = "; ".join(f"{shown(table.grid.sheet)} with {table.found()}" for table in list(roles)[:8])
    raise InputError(
        f"no sheet holds processing times (found {found or 'only notes'}). They need the columns job, stage, "
        "machine and time, or a job × machine matrix; name the sheet with --sheet times=NAME"
    )
