"""Columns whose headers say little, but whose values are names from another table."""

import re
from collections.abc import Collection, Mapping, Sequence

from hfsp.io.grids.grid import Row
from hfsp.io.tables.cells import DASHES, is_numeric
from hfsp.io.tables.roles.names import NUMBERED, Names
from hfsp.io.tables.spelling import loose
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import is_among
from hfsp.shop.errors import shown

_EITHER = re.compile(r"\s*[,;|/、]\s*|\s+or\s+")
_BOTH = re.compile(r"\s*[+&]\s*|\s+and\s+")


def link_tables(tables: Mapping[str, Sequence[Table]]) -> None:
    times, lists = tables["times"][0], [table for table in tables["jobs"] if "job" in table.columns]
    for orders in (table for table in lists if "product" not in table.columns):
        _link_products(orders, times)
    _link_families([*lists, times], tables["setups"])
    _link_modes(times)
    for table in (times, *tables["machines"], *tables["stages"]) if not tables["crews"] else ():
        _doubt_crews(table)


def split_machines(table: Table, known: Names) -> None:
    """A row for "M1, M2" is a row for each."""
    column = table.columns.get("machine")
    if column is None or "time" not in table.columns:
        return
    names = [name for name in table.names(column) if name not in known["machine"]]
    single = {*known["machine"], *names}

    def parts_of(name: str, marks: re.Pattern[str]) -> list[str]:
        parts = marks.split(name)
        are_machines = (part in single or NUMBERED["machine"].fullmatch(part) for part in parts)
        is_list = all(are_machines) if "/" in name else any(are_machines) or " or " in name
        return parts if len(parts) > 1 and all(parts) and is_list else []

    for name in (name for name in names if parts_of(name, _BOTH)):
        row = next(row for row in table.rows if row.at(column.position) == name)
        cause = f"{shown(name)} seems to be several machines at once, which hfsp cannot plan with"
        raise table.error(f"{cause}. If any one of them will do, put commas between them", row, column)
    lists: dict[object, list[str]] = {name: parts for name in names if (parts := parts_of(name, _EITHER))}
    if lists:
        table.grid.notice(f"{shown(next(iter(lists)))} is read as machines of which any one will do.")
        at = column.position
        table.rows = [
            own
            for row in table.rows
            for own in [
                Row(row.number, [*row.cells[:at], name, *row.cells[at + 1 :]])
                for name in lists.get(row.at(at), ())
            ]
            or [row]
        ]


def _link_products(orders: Table, times: Table) -> None:
    """Orders may call their product a model, a type or anything else, and so may the routing."""
    keys = [times.columns["job"]] if "job" in times.columns else times.others[:1]
    for key in keys:
        routed = _words(times, key)
        if (
            routed
            and not routed & _words(orders, orders.columns["job"])
            and (column := _naming(orders, routed))
        ):
            orders.adopt(column, "product")
            times.adopt(key, "job")
            times.names_products = True


def _link_families(jobs: Sequence[Table], setups: Sequence[Table]) -> None:
    """Changeovers between red and blue go by the column that holds red and blue."""
    named: set[str] = set()
    for table in setups:
        named |= _words(table, table.columns.get("to")) or {loose(column.label) for column in table.others}
    fields = [(table, table.columns.get(what)) for table in jobs for what in ("job", "family", "product")]
    if not named or any(named & _words(table, column) for table, column in fields):
        return
    for table in (table for table in jobs if "family" not in table.columns and "job" in table.columns):
        if column := _naming(table, named):
            table.adopt(column, "family")
            table.grid.notice(f"{table.noun} {column} gives the families, since the setups name its values.")
            return


def _link_modes(times: Table) -> None:
    """A column "speed" names modes if an operation has a time for each of its values."""
    keys = [
        times.columns.get(what)
        for what in ("job", "machine" if "machine" in times.columns else "stage", "time")
    ]
    speeds = [column for column in times.others if is_among(column.label, "speed, speeds, gear, 速度")]
    if speeds and all(keys) and "mode" not in times.columns:
        works = {tuple(row.at(column.position) for column in keys if column) for row in times.rows}
        if len({work[:2] for work in works}) < len(works):
            times.adopt(speeds[0], "mode")


def _doubt_crews(table: Table) -> None:
    """Numbers may count operators rather than name them. And an operator for each machine limits nothing."""
    crews, machines = table.columns.get("crew"), table.columns.get("machine")
    if crews is None or table.is_chosen(crews) or "crew_size" in table.columns:
        return
    pairs = {(row.at(crews.position), row.at(machines.position)) for row in table.rows} if machines else set()
    names = [name for name, _ in pairs if name is not None]
    is_own = len(set(names)) == len(names) == len({machine for name, machine in pairs if name is not None})
    if any(map(is_numeric, set(table.cells(crews)) - DASHES)) or (
        machines and is_own and not any(map(_EITHER.search, map(str, names)))
    ):
        table.disown(crews)


def _naming(table: Table, names: Collection[str]) -> Column | None:
    """The one spare column that mostly holds these names."""
    words = {column: _words(table, column) for column in table.others}
    found = [column for column, own in words.items() if own and 2 * len(own.intersection(names)) > len(own)]
    return found[0] if len(found) == 1 else None


def _words(table: Table, column: Column | None) -> set[str]:
    """Numbers match by chance, and so count only in a column that is known to hold names."""
    return {loose(name) for name in table.names(column) if (column and column.field) or not is_numeric(name)}
