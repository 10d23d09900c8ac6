"""Tables with one column for each field: long times, machines, jobs, stages and setups."""

from collections.abc import Callable, Collection
from functools import cache

from hfsp.io.grids.grid import Row
from hfsp.io.tables.facts.draft import Draft, Fact, Place
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import SHOP_FIELDS
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.numbers import quantity

MACHINE_FIELDS = (
    "standby_power",
    "switch_energy",
    "startup_energy",
    "setup_power",
    "min_off_time",
    "available_from",
)
JOB_FIELDS = ("release", "family")
STAGE_FIELDS = ("transport_time", "machine_count", "stage_order")
_KEYS = ("stage", "machine", "job")

Reader = Callable[[Row], Fact | None]


def reader(table: Table, column: Column, what: str, draft: Draft) -> Reader:
    """A function that gives the value of a column in a row; None if the cell is blank."""
    dimension = SHOP_FIELDS[what].dimension if what in SHOP_FIELDS else None
    factor = table.factor(column, dimension, draft.time_unit) if dimension else None

    def read(row: Row) -> Fact | None:
        if row.at(column.position) is None:
            return None
        value = table.number(row, column, factor) if dimension else table.name(row, column)
        try:
            if dimension and value is not None:
                value = quantity(value, what)
        except InputError as error:
            raise table.error(error, row, column) from None
        return None if value is None else Fact(value, table, row, column)

    return read


def read_records(table: Table, draft: Draft, skip: Collection[str] = ()) -> list[Column]:
    """Take in all that a table says of jobs, machines and stages. Returns the columns that have no use."""
    columns = {what: column for what, column in table.columns.items() if what not in skip}
    keys = {kind: reader(table, columns.pop(kind), kind, draft) for kind in _KEYS if kind in columns}
    columns.pop("time_unit", None)  # known before any number is read
    owners = {what: owner for what in columns if (owner := _owner(what, keys))}
    readers = {what: reader(table, columns[what], what, draft) for what in owners}
    place_kind = "machine" if "machine" in keys else "stage"
    place_of = cache(lambda name: Place(place_kind, name))
    for row in table.rows:
        names = {kind: draft.meet(kind, name) for kind, read in keys.items() if (name := read(row))}
        if "machine" in names and "stage" in names:
            draft.state("machine", names["machine"].value, "stage", names["stage"])
        for what, owner in owners.items():
            fact = readers[what](row)
            if fact is None and not (what == "time" and "job" in names and place_kind in names):
                continue
            fact = fact or Fact(0, table, row, columns[what])
            for kind in ("job", place_kind) if owner == "operation" else (owner,):
                if kind not in names and kind != "shop":
                    cause = f"the row gives a {what}, but no {kind}; fill it in on every row"
                    raise table.error(cause, row, table.columns[kind])
            if owner == "operation":
                draft.state_work(what, names["job"].value, place_of(names[place_kind].value), fact)
            else:
                draft.state(owner, "" if owner == "shop" else names[owner].value, what, fact)
    return [column for what, column in columns.items() if what not in owners]


def _owner(what: str, keys: Collection[str]) -> str | None:
    """Whose value a field is, in a table with these key columns."""
    place = next((kind for kind in ("machine", "stage") if kind in keys), None)
    if what in ("time", "power") and "job" in keys:
        return "operation" if place else None
    if what == "power" or what in MACHINE_FIELDS:
        return place
    if what in JOB_FIELDS:
        return "job" if "job" in keys else None
    if what in STAGE_FIELDS:
        return "stage" if "stage" in keys else None
    return "shop" if what == "base_power" else None


def setup_place(table: Table, row: Row, draft: Draft, otherwise: Place) -> Place:
    """The machine or stage that a row of setups names."""
    for kind in ("machine", "stage"):
        if name := table.name(row, table.columns.get(kind)):
            if name not in draft.items[kind]:
                hint = suggestion(name, draft.items[kind])
                raise table.error(f"unknown {kind} {shown(name)}; {hint}", row, table.columns[kind])
            return Place(kind, name)
    return otherwise


def read_setup_records(table: Table, draft: Draft, everywhere: Place) -> list[Column]:
    time = table.columns.get("setup_time") or table.columns.get("time")
    if time is None:
        raise table.grid.error(
            f"found the columns {table.found()}, but none for the time of a setup; "
            "name it with --column setup_time=HEADER"
        )
    read = reader(table, time, "setup_time", draft)
    for row in table.rows:
        before, after = (table.name(row, table.columns[end]) for end in ("from", "to"))
        if fact := read(row):
            if before is None or after is None:
                raise table.grid.error("a setup needs the families that it leads from and to", row)
            draft.state_setup(setup_place(table, row, draft, everywhere), before, after, fact)
    used = (time.field, "from", "to", "machine", "stage")
    return [column for what, column in table.columns.items() if what not in used]
