"""Tables with one column for each field: long times, machines, jobs and stages."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from functools import cache, partial
from typing import Any

from hfsp.io.grids.grid import Cell, Row
from hfsp.io.tables.cells import DASHES, label_of
from hfsp.io.tables.facts.draft import Draft, Fact, Place
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import (
    CHOICES,
    DECLARED,
    JOB_FIELDS,
    MACHINE_FIELDS,
    OPERATION_FIELDS,
    SETTINGS,
    SHOP_FIELDS,
    STAGE_FIELDS,
    is_among,
)
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.fields import Kind
from hfsp.shop.numbers import quantity

_KEYS = ("stage", "machine", "job")
_EVERYWHERE = "all, all machines, all stages, any, every, shop, plant, whole shop, 全部, 所有"

Reader = Callable[[Row], Fact | None]
Namer = Callable[[Row], str | None]


def reader(table: Table, column: Column, what: str, draft: Draft) -> Reader:
    """A function that gives the value of a column in a row; None if the cell is blank."""
    value_in = _value_reader(table, column, what, draft)
    values: dict[Cell, Any] = {None: None}
    if what == "time":
        draft.time_columns[column] = table

    def read(row: Row) -> Fact | None:
        cell = row.at(column.position)
        if cell not in values:
            values[cell] = value_in(row)
        return None if (value := values[cell]) is None else Fact(value, table, row, column)

    return read


def _value_reader(table: Table, column: Column, what: str, draft: Draft) -> Callable[[Row], Any]:
    declared = DECLARED.get(what)
    dimension = (SHOP_FIELDS | SETTINGS)[what].dimension
    if column.pace and column.pace.kind != "whole" and what != "time" and dimension == "time":
        raise table.error(f"the {what} is for a whole order, and cannot be per piece", table.header, column)
    is_rate = what == "time" and column.pace and column.pace.kind == "rate"
    factor = table.factor(column, dimension, draft.time_unit) if dimension and not is_rate else None

    def instant(row: Row) -> Any:
        assert declared is not None
        time = draft.moments.instant(table, row, column, declared.is_end)
        is_past = time and time < 0 and draft.moments.dated(row.at(column.position))
        return time if declared.is_end else 0 if is_past else checked(time, row)

    def checked(value: Any, row: Row) -> Any:
        try:
            return None if value is None else quantity(value, what)
        except InputError as error:
            raise table.error(error, row, column) from None

    def choice(row: Row) -> object:
        text = table.name(row, column) or ""
        named = [own for own, words in CHOICES[what].items() if is_among(text, words)]
        if not named and text not in DASHES:
            raise table.error(
                f"{what} must be {' or '.join(words.split(',')[0] for words in CHOICES[what].values())}, not "
                f"{shown(text)}",
                row,
                column,
            )
        return named[0] if named else None

    if declared and declared.kind is Kind.INSTANT:
        return instant
    if dimension:
        return lambda row: checked(table.number(row, column, factor), row)
    if what == "crew":
        return lambda row: (
            None
            if row.at(column.position) in DASHES and not draft.has_exact_names
            else table.name(row, column)
        )
    return choice if what in CHOICES else lambda row: table.name(row, column)


def namer(table: Table, kind: str, draft: Draft) -> Namer:
    """A function that gives the job, machine or stage of a row, and notes that it exists."""
    column = table.columns[kind]
    stages = table.columns.get("stage") if kind == "machine" and table.numbered_anew else None
    names: dict[object, str | None] = {}

    def name_in(row: Row) -> str | None:
        key = (row.at(column.position), row.at(stages.position)) if stages else row.at(column.position)
        if key not in names:
            name = table.name(row, column)
            if name and stages:
                name = machine_in_stage(table.name(row, stages), name)
            names[key] = draft.meet(kind, Fact(name, table, row, column)).value if name else None
        return names[key]

    return name_in


def machine_in_stage(stage: str | None, machine: str) -> str:
    """The name of a machine that is numbered within its stage."""
    if stage is None:
        return machine
    return "-".join(
        f"{sign}{name}" if name.isdecimal() else name for sign, name in (("S", stage), ("M", machine))
    )


def unowned(table: Table) -> list[Column]:
    """The columns that have a field, but nothing in the table to belong to."""
    keys = [kind for kind in _KEYS if kind in table.columns]
    return [
        column._replace(field=None) if what in ("step", "product") else column
        for what, column in table.columns.items()
        if what not in (*_KEYS, "time_unit") and not _owner(what, keys)
    ]


def read_records(table: Table, draft: Draft, skip: Collection[str] = ()) -> None:
    """Take in all that a table says of jobs, machines, stages and operations."""
    columns = {what: column for what, column in table.columns.items() if what not in skip}
    namers = [(kind, namer(table, kind, draft)) for kind in _KEYS if kind in columns]
    keys = [kind for kind, _ in namers]
    owners = {what: owner for what in columns if what not in keys and (owner := _owner(what, keys))}
    readers = {what: reader(table, columns[what], what, draft) for what in owners}
    of_work = [
        (what, readers[what])
        for what, owner in owners.items()
        if owner == "operation" and what not in ("time", "mode")
    ]
    of_items = [
        (what, owner, columns[what].position) for what, owner in owners.items() if owner != "operation"
    ]
    time_in = readers.get("time")
    place_kind = "machine" if "machine" in keys else "stage"
    place_of = cache(partial(draft.place, place_kind))
    modes = columns["mode"] if "mode" in owners else None
    stated: set[tuple[object, ...]] = set()

    def require(kind: str, what: str, row: Row, names: dict[str, str | None]) -> str:
        if (name := names[kind]) is None:
            raise table.error(
                f"the row gives a {what}, but no {kind}; fill it in on every row", row, columns[kind]
            )
        return name

    for row in table.rows:
        names = {kind: name_in(row) for kind, name_in in namers}
        job, place, time = names.get("job"), names.get(place_kind), time_in(row) if time_in else None
        mode = table.name(row, modes) if modes else None
        if time_in and job and place:
            draft.state_time(job, place_of(place, mode), time or Fact(0, table, row, columns["time"]))
        elif time:
            require("job", "time", row, names), require(place_kind, "time", row, names)
        for what, read in of_work:
            if (fact := read(row)) and (what != "step" or (time and time.value)):
                job, place = (
                    job or require("job", what, row, names),
                    place or require(place_kind, what, row, names),
                )
                draft.state_work(what, job, place_of(place, mode), fact)
        machine, stage = names.get("machine"), names.get("stage")
        if machine and stage and (machine, stage) not in stated:
            stated.add((machine, stage))
            draft.state("machine", machine, "stage", Fact(stage, table, row, columns["stage"]))
        for what, owner, position in of_items:
            if (key := (what, names.get(owner), row.at(position))) not in stated:
                stated.add(key)
                if fact := readers[what](row):
                    draft.state(
                        owner, "" if owner == "shop" else require(owner, what, row, names), what, fact
                    )


def _owner(what: str, keys: Collection[str]) -> str | None:
    """Whose value a field is, in a table with these key columns."""
    place = next((kind for kind in ("machine", "stage") if kind in keys), None)
    if what in (*OPERATION_FIELDS, "mode", "step") and "job" in keys:
        return "operation" if place else None
    if what in MACHINE_FIELDS or (what in OPERATION_FIELDS and what != "time"):
        return place
    if what in JOB_FIELDS:
        return "job" if "job" in keys else None
    if what in STAGE_FIELDS:
        return "stage" if "stage" in keys else None
    return "shop" if what in ("base_power", "power_limit") else None


def carry(table: Table, columns: Iterable[Column], draft: Draft) -> None:
    """Keep these columns of each job for the plan's lists."""
    job_in = namer(table, "job", draft)
    for column in sorted(columns, key=lambda column: column.position):
        header = column.label[5:].strip() if column.label.lower().startswith("info:") else column.label
        for row in table.rows:
            if (cell := row.at(column.position)) is not None and (job := job_in(row)) and label_of(cell):
                draft.details.setdefault(job, {}).setdefault(
                    header, _detail(cell, bool(table.grid.delimiter))
                )


def _detail(cell: Cell, is_text_file: bool) -> object:
    if isinstance(cell, str):
        is_count = is_text_file and cell.isascii() and cell.isdecimal() and len(cell) < 10 and cell[0] != "0"
        return int(cell) if is_count else cell
    return (
        cell
        if isinstance(cell, int | date) or (isinstance(cell, float) and abs(cell) < 1e29)
        else label_of(cell)
    )


def place_in(table: Table, row: Row, draft: Draft, otherwise: Place) -> Place:
    """The machine or stage that a row names. Either column may name either."""
    machine, stage = (table.name(row, table.columns.get(kind)) for kind in ("machine", "stage"))
    if machine and stage and machine not in draft.items["machine"]:
        machine = next(
            filter(draft.items["machine"].__contains__, [machine_in_stage(stage, machine)]), machine
        )
    for kind, name in (("machine", machine), ("stage", stage)):
        if name is None:
            continue
        for own in (kind, "stage" if kind == "machine" else "machine"):
            if name in draft.items[own]:
                return Place(own, name)
        if name not in DASHES and name != "*" and not is_among(name, _EVERYWHERE):
            hint = suggestion(name, draft.items[kind] or {*draft.items["machine"], *draft.items["stage"]})
            raise table.error(f"unknown {kind} {shown(name)}; {hint}", row, table.columns[kind])
    return otherwise
