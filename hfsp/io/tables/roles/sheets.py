"""Which sheet holds what."""

import re

from hfsp.io.grids.grid import Grid, listed
from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.concerns import CARBON, PRICES, concern_of
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.roles.axes import axes_of, entry_columns, is_plainly_matrix, label_column
from hfsp.io.tables.roles.columns import join_dates_and_times, settle_columns
from hfsp.io.tables.roles.names import KINDS, Names, counts_up, without_unit
from hfsp.io.tables.roles.shapes import upright
from hfsp.io.tables.table import Table
from hfsp.io.tables.vocabulary import (
    CALENDAR_FIELDS,
    CREW_FIELDS,
    JOB_FIELDS,
    MACHINE_FIELDS,
    NAME_HEADERS,
    NOTE_SHEETS,
    ROLES,
    SETTINGS,
    SHOP_FIELDS,
    STAGE_FIELDS,
    field_of,
    folded,
    is_among,
    known_unit,
    spellings,
    split_brackets,
)
from hfsp.shop.dates import read_days
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.options import layout_option

UNUSED = ""
CALENDARS = "shifts", "downtime", "pinned"
_KEY_OF_ROLE = {"stages": "stage", "machines": "machine", "jobs": "job"}

Roles = dict[Table, str]


def tables_by_role(grids: list[Grid], layout: Layout) -> dict[str, list[Table]]:
    """The tables of each role, in the order in which to read them. The rest are under `UNUSED`."""
    chosen = {_sheet_named(name, grids): role for role, name in layout.sheets.items()}
    if len(chosen) < len(layout.sheets):
        raise InputError(
            f"{layout_option(sheets=...)} gives one sheet two roles; "
            "the table of times may hold machine columns as it is"
        )
    roles: Roles = {}
    notes, given = [], []
    for grid in grids:
        if len(grids) > 1 and grid not in chosen and is_among(grid.sheet, NOTE_SHEETS):
            notes.append(Table(grid, {}, layout))
            continue
        table, role = _first_look(grid, chosen.get(grid), layout, is_alone=len(grids) == 1)
        roles[table] = role
        given += [table] if grid in chosen else []
    _find_matrices(roles, given)
    for table, role in roles.items():
        if role in layout.sheets and table not in given and role not in CALENDARS:
            roles[table], table.is_passed_over = UNUSED, True
    roles |= dict.fromkeys(_times_tables(roles), "times") | dict.fromkeys(notes, UNUSED)
    return {role: [table for table in roles if roles[table] == role] for role in (*ROLES, UNUSED)}


def names_in(tables: list[Table]) -> Names:
    """The jobs, machines and stages that some tables list."""
    return {kind: {n for table in tables for n in table.names(table.columns.get(kind))} for kind in KINDS}


def is_named(table: Table, role: str, partly: bool = False) -> bool:
    name, words = folded(split_brackets(table.grid.sheet)[0]), spellings(f"{role},{ROLES[role]}")
    return any(word in name for word in words) if partly else name in words


def _sheet_named(name: str, grids: list[Grid]) -> Grid:
    exact = [grid for grid in grids if grid.sheet == name]
    for grid in exact or [grid for grid in grids if grid.sheet.strip().lower() == name.strip().lower()]:
        return grid
    if not grids[0].sheet:
        raise InputError(
            f"there is no sheet {shown(name)}: this is a single table, so leave out "
            f"{layout_option(sheets=...)}"
        )
    raise InputError(
        f"there is no sheet {shown(name)} with data; {suggestion(name, (g.sheet for g in grids))}"
    )


def _first_look(grid: Grid, role: str | None, layout: Layout, is_alone: bool) -> tuple[Table, str]:
    table = Table(grid, SHOP_FIELDS, layout)
    if role == "crews" or (not role and not is_alone and _lists_crews(table)):
        return Table(grid, CREW_FIELDS, layout), "crews"
    is_times = table.columns.keys() >= {"job", "time"} and not is_named(table, "pinned", partly=True)
    if role in CALENDARS or not (role or is_alone or is_times):
        calendar = Table(grid, CALENDAR_FIELDS, layout)
        join_dates_and_times(calendar)
        if is_named(table, "downtime", partly=True) and is_among(calendar.found(), "holiday, holidays"):
            calendar.adopt(calendar.first_column, "date")
        own = role or _role_of_calendar(calendar, table)
        if own is not None:
            return calendar, own
    if role != "shop" and not is_named(table, "shop"):
        table = upright(table)
    settle_columns(table)
    role = role or _role_by_columns(table)
    _name_key_column(table, role)
    return table, role


def _lists_crews(table: Table) -> bool:
    fields = table.columns.keys()
    if fields - {"crew", "crew_size", "machine", "stage", "quantity"}:
        return False
    own = Table(table.grid, CREW_FIELDS, table.layout).columns.keys()
    return "crew" in own and (is_named(table, "crews") or ("crew" in fields and own == {"crew", "crew_size"}))


def _role_of_calendar(calendar: Table, table: Table) -> str | None:
    """None for a table that is no list of stretches of time."""
    fields, sheet = calendar.columns.keys(), table.grid.sheet
    by_day = sum(not is_numeric(c.label) and bool(read_days(c.label)) for c in calendar.others) > 2
    if fields >= {"job", "machine", "from"}:
        return "pinned" if is_named(table, "pinned", partly=True) else None
    if not (fields & {"from", "date", "days", "hours"} or by_day) or "job" in fields:
        return None
    labels = [sheet, *(column.label for column in calendar.others)]
    if {PRICES, CARBON} & set(map(concern_of, labels)):
        return UNUSED
    if is_named(table, "setups", partly=True) or table.columns.keys() & {"power", *MACHINE_FIELDS}:
        return None
    if is_named(table, "machines") or is_named(table, "stages"):
        return None
    if named := [role for role in ("downtime", "shifts") if is_named(table, role, partly=True)]:
        return named[0]
    if not fields >= {"from", "to"} or table.columns.keys() & {"time", "setup_time"}:
        return None
    if not all(re.search(r"\d", label_of(cell)) for cell in calendar.cells(calendar.columns["from"])[:20]):
        return None
    if concern_of(sheet) is None or "availab" in sheet.lower():
        opened, closed = (layout_option(sheets={role: sheet}) for role in ("shifts", "downtime"))
        calendar.doubt = (
            f"it lists stretches of time. If machines work then, use {opened}. If they stand still, use "
            f"{closed}"
        )
    return UNUSED


def _role_by_columns(table: Table) -> str:
    fields = table.columns.keys()
    is_setups = is_named(table, "setups", partly=True)
    if "job" in fields and fields & {"machine", "stage"} and not fields >= {"from", "to"}:
        if "time" in fields:
            return (
                "setups"
                if is_named(table, "setups")
                or (
                    is_setups
                    and "setup_time" not in fields
                    and re.search("time|时间", table.grid.sheet.lower())
                )
                else "times"
            )
        return "power" if "power" in fields else "setups" if "setup_time" in fields else UNUSED
    if is_named(table, "shop") or _holds_settings(table):
        return "shop"
    if fields >= {"from", "to"} and not is_named(table, "machines"):
        return "setups" if is_setups or not concern_of(table.grid.sheet) else UNUSED
    if is_setups and not fields & {*MACHINE_FIELDS}:
        return "setups"
    of_machines = {"power", "setup_time", *MACHINE_FIELDS}
    first = table.first_column
    is_name = first.field is None and (not first.label or is_among(first.label, NAME_HEADERS))
    if "stage" in fields and "job" not in fields and is_name and not counts_up(table.cells(first)):
        return "machines"
    if fields >= {"machine", "stage"} or (fields & of_machines and not fields & {"job", "stage"}):
        return "machines"
    if fields & {*JOB_FIELDS} and not fields & {"machine", "stage"}:
        return "jobs"
    if fields & {*STAGE_FIELDS, *of_machines} and not fields & {"job", "machine"}:
        return "stages"
    if is_named(table, "route") and _lists_machines(table):
        return "route"
    return next((role for role in _KEY_OF_ROLE if is_named(table, role)), UNUSED)


def _lists_machines(table: Table) -> bool:
    """Whether each row of a matrix holds a machine at most once, and all rows much the same ones."""
    columns = entry_columns(table, label_column(table, ["job"]))
    rows = [[cell for c in columns if (cell := row.at(c.position)) is not None] for row in table.rows[:200]]
    return bool(columns) and len({cell for row in rows for cell in row}) <= len(columns) + 1


def _holds_settings(table: Table) -> bool:
    """Whether a sheet has a setting's name and its value side by side."""
    pairs = [[cell for cell in row.cells if cell is not None][:2] for row in table.grid.rows[:30]]
    values = {field_of(label_of(pair[0]), SETTINGS)[0]: pair[1] for pair in pairs if len(pair) == 2}
    return len(table.grid.rows) < 30 and (
        any(
            is_numeric(values[what]) or known_unit(label_of(values[what]), "time")
            for what in values.keys() & {"time_unit", "base_power", "power_limit"}
        )
        or len(values.keys() & {"start", "time_zone", "horizon", "objectives"}) > 1
    )


def _name_key_column(table: Table, role: str) -> None:
    """In a list of machines, a first column without a header, or headed "Name", names the machines."""
    key = _KEY_OF_ROLE.get(role)
    if key and (key not in table.columns or table.names_products):
        for column in sorted(table.others, key=lambda column: not column.label):
            is_first = all(column.position < known.position for known in table.columns.values())
            if table.names_products:  # beside its product, an order's number
                if (
                    is_among(column.label, "id, no, nr")
                    and is_first
                    and is_among(table.grid.sheet, "orders, jobs")
                ):
                    table.adopt(table.columns["job"], "product")
                    table.adopt(column, key)
                    table.names_products = False
                    return
            elif is_among(column.label, NAME_HEADERS) or (is_first and not column.label):
                table.adopt(column, key)
                return


def _find_matrices(roles: Roles, given: list[Table]) -> None:
    shops = [table for table in roles if table.fields is SHOP_FIELDS]
    names = {table: names_in([table]) for table in shops} if len(shops) > 1 else {}
    for table in shops:
        if table in given or roles[table] not in (UNUSED, *_KEY_OF_ROLE):
            continue
        known = {k: {n for own in names if own is not table for n in names[own][k]} for k in KINDS}
        if is_plainly_matrix(table, known):
            is_other = len(roles) > 1 and not is_named(table, "times") and concern_of(table.grid.sheet)
            is_power = is_named(table, "power", partly=True)
            roles[table] = "power" if is_power else UNUSED if is_other else "times"


def _times_tables(roles: Roles) -> list[Table]:
    free = [table for table, role in roles.items() if role == UNUSED and table.fields is SHOP_FIELDS]
    free = [table for table in free if not table.is_passed_over]
    lists = [table for table, role in roles.items() if role in _KEY_OF_ROLE]
    wide = [table for table in free if entry_columns(table, label_column(table, ["job"]))]
    for candidates in (
        [table for table, role in roles.items() if role == "times"],
        [table for table in roles if len(roles) == 1 and table.fields is SHOP_FIELDS],
        [table for table in free if is_named(table, "times")],
        [table for table in free if table.columns.keys() >= {"job", "machine"}],
        [table for table in wide if not concern_of(table.grid.sheet)],
        wide,
        [table for table in lists if is_named(table, "times")],
    ):
        if len(candidates) == 1 or (candidates and _are_one_a_stage(candidates)):
            return candidates
        if candidates:
            sheets = listed([table.grid.sheet for table in candidates])
            raise InputError(
                f"the sheets {sheets} may each hold the times; choose with "
                f"{layout_option(sheets={'times': 'NAME'})}. If they belong together, make one table of them"
            )
    found = "; ".join(f"{shown(table.grid.sheet)} with {table.found()}" for table in list(roles)[:8])
    raise InputError(
        f"no sheet holds processing times (found {found or 'only notes'}). They need the columns job, stage, "
        "machine and time, or a job × machine matrix; name the sheet with "
        f"{layout_option(sheets={'times': 'NAME'})}"
    )


def _are_one_a_stage(tables: list[Table]) -> bool:
    """Whether the tables have jobs in common, but no machine."""
    machines: list[str] = []
    jobs = [set(table.names(table.columns.get("job"))) for table in tables]
    for table in tables:
        if table.columns.keys() >= {"machine", "time"}:
            machines += table.names(table.columns["machine"])
            continue
        axes = axes_of(table, names_in([]))
        if axes is None or axes != ("job", "machine"):
            return False
        machines += [without_unit(column.label) for column in entry_columns(table, label_column(table))]
    return len(set(map(folded, machines))) == len(machines) and bool(set.intersection(*jobs))
