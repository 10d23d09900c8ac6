"""Tables with names along both edges: job × machine, job × stage, either way round, and family × family."""

import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

from hfsp.io.grids.grid import listed
from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.facts.draft import Draft, Fact, Place
from hfsp.io.tables.facts.records import Reader, read_records, reader, setup_place
from hfsp.io.tables.facts.settings import units_around_matrix
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import (
    REMARKS,
    SHOP_FIELDS,
    TOTALS,
    field_of,
    is_among,
    known_unit,
    split_brackets,
)
from hfsp.shop.limits import require_size

Names = Mapping[str, Collection[str]]

_KINDS = ("machine", "stage", "job")
_NUMBERED = {
    "job": re.compile(r"(j|job|order|part|工件|作业|订单)[\s_#-]*\d+", re.IGNORECASE),
    "machine": re.compile(r"(m|machine|s\d+[_-]?m|机器|设备|机床)[\s_#-]*\d+([._-]\d+)?", re.IGNORECASE),
    "stage": re.compile(r"(s|stage|step|op|工序|阶段)[\s_#-]*\d+", re.IGNORECASE),
}


class Axes(NamedTuple):
    """What the rows and the columns of a matrix are: "job", "machine" or "stage"."""

    rows: str
    columns: str


def label_column(table: Table, kinds: Collection[str] = _KINDS) -> Column | None:
    """The column that names the rows."""
    named = next((table.columns[kind] for kind in kinds if kind in table.columns), None)
    first = min([*table.others, *table.columns.values()], key=lambda column: column.position)
    return named or (first if first.field in (None, "time", "power", "setup_time") else None)


def entry_columns(table: Table, labels: Column | None) -> list[Column]:
    """The columns that hold the matrix itself."""
    return [
        column
        for column in table.others
        if labels and column.position > labels.position and column.label
        if not is_among(column.label, f"{TOTALS},{REMARKS}")
    ]


def axes_of(table: Table, known: Names) -> Axes | None:
    """Which way round a matrix is, if its names or the user tell. `known` are the names in other sheets."""
    labels = label_column(table)
    entries = entry_columns(table, labels)
    if labels is None or not entries or ("job" in table.columns and labels.field != "job"):
        return None
    down, across = list(table.names(labels)), [_name_of(column, "time") for column in entries]
    corner = [field_of(part.strip(), SHOP_FIELDS)[0] for part in re.split(r"[\\/]", labels.label)[:2]]
    rows = next((kind for kind in (labels.field, corner[0]) if kind in _KINDS), None)
    rows = (table.layout.matrix_rows or "")[:-1] or rows
    columns = next((kind for kind in corner[1:] if kind in _KINDS), None) or _kind_of(across, known)
    if rows is None:
        rows = _kind_of(down, known)
        if rows is None if columns is None else (rows == "job") == (columns == "job") and rows is not None:
            return None
    if rows == "job" or (rows is None and columns != "job"):
        return Axes("job", columns if columns and columns != "job" else _machine_or_stage(table, across))
    return Axes(rows or _machine_or_stage(table, down), "job")


def is_plainly_matrix(table: Table, known: Names) -> bool:
    """Whether a sheet holds jobs along one edge and machines or stages along the other, beyond doubt."""
    axes = axes_of(table, known)
    across = [_name_of(column, "time") for column in entry_columns(table, label_column(table))]
    square = set(across) == set(table.names(label_column(table))) and not all(map(str.isdecimal, across))
    return axes is not None and _kind_of(across, known) == axes.columns and not square


def _kind_of(names: list[str], known: Names) -> str | None:
    """Names that other sheets list count first, then names such as J1 or M1."""
    own, lists = set(map(str.lower, names)), {kind: set(map(str.lower, known[kind])) for kind in _KINDS}
    shares = {kind: len(own & other) / len(own | other) for kind, other in lists.items() if other}
    most = max(shares.values(), default=0)
    if most and len(best := [kind for kind, share in shares.items() if share == most]) == 1:
        return best[0]
    if most and "job" not in best:
        return "machine"  # stages of one machine, named like it
    return next(
        (k for k, form in _NUMBERED.items() if 2 * sum(map(bool, map(form.fullmatch, names))) > len(names)),
        None,
    )


def _machine_or_stage(table: Table, names: list[str]) -> str:
    return "stage" if len(table.layout.stages) == len(names) else "machine"


def _name_of(column: Column, dimension: str) -> str:
    stem, unit = split_brackets(column.label)
    return stem if stem and unit and known_unit(unit, dimension) else column.label


def read_matrix(table: Table, draft: Draft, what: str, axes: Axes) -> list[Column]:
    """Take in a matrix of times or of powers. Returns the columns that have no use."""
    labels = label_column(table)
    assert labels is not None
    named = _named_entries(entry_columns(table, labels), what, draft.items[axes.columns], axes.columns)
    _require_one_table(table, list(named), what)
    counts = {axes.rows: len(set(table.names(labels))), axes.columns: len(named)}
    require_size(*(counts.get(kind, 1) for kind in ("job", "stage", "machine")))
    table.adopt(labels, axes.rows)
    across = {
        column.position: draft.meet(axes.columns, Fact(name, table, table.header, column)).value
        for column, name in named.items()
    }
    if axes.columns == "machine":
        _read_stages_above(table, across, draft)
    odd = [name for name in across.values() if not _NUMBERED[axes.columns].fullmatch(name)]
    if axes.columns == "job" and 0 < 2 * len(odd) < len(across):
        table.grid.notice(f"each column of numbers is read as a job, also {listed(odd)}.")
    unused = read_records(table, draft)
    read_label, place_of = reader(table, labels, axes.rows, draft), cache(Place)
    readers = _entry_readers(table, list(named), draft, what)
    for row in table.rows:
        label = read_label(row)
        down = draft.meet(axes.rows, label).value if label else None
        for column, read in readers.items():
            fact = read(row)
            if down is None and fact:
                raise table.error(f"the row has a {what}, but no {axes.rows}", row, labels)
            if down is not None and (fact or what == "time"):
                if axes.rows == "job":
                    job, place = down, place_of(axes.columns, across[column.position])
                else:
                    job, place = across[column.position], place_of(axes.rows, down)
                draft.state_work(what, job, place, fact or Fact(0, table, row, column))
    return [*unused, *set(table.others).difference(named)]


def _named_entries(entries: list[Column], what: str, known: Collection[str], kind: str) -> dict[Column, str]:
    """The name that each column stands for, in the letter case of the other sheets."""
    by_case = {name.lower(): name for name in known}
    written = {column: _name_of(column, what) for column in entries}
    named = {c: name if name in known else by_case.get(name.lower(), name) for c, name in written.items()}
    if kind != "job" and known and set(known) <= set(named.values()):  # the rest is no mistyped machine
        return {column: name for column, name in named.items() if name in known}
    return named


def read_setup_matrix(table: Table, draft: Draft, everywhere: Place) -> list[Column]:
    """A row is the family before, a column the family after."""
    labels = label_column(table, ("from", "family", "job")) or next(iter(table.others), None)
    entries = entry_columns(table, labels)
    if labels is None or not entries:
        raise table.grid.error(
            f"found the columns {table.found()}; setups need the columns from, to and time, "
            "or a matrix with a row and a column for each family"
        )
    _require_one_table(table, entries, "time")
    readers = _entry_readers(table, entries, draft, "time")
    for row in table.rows:
        before, place = table.name(row, labels), setup_place(table, row, draft, everywhere)
        for column, read in readers.items():
            if (fact := read(row)) and fact.value:
                if before is None:
                    raise table.error("the row has a setup, but no family that it leads from", row, labels)
                draft.state_setup(place, before, column.label, fact)
    known = (column for what, column in table.columns.items() if what not in ("machine", "stage"))
    return list({*table.others, *known}.difference(entries, [labels]))


def _entry_readers(table: Table, entries: list[Column], draft: Draft, what: str) -> dict[Column, Reader]:
    shared = next((fact.value for fact in units_around_matrix(table, what)), None)
    readers = {}
    for column in entries:
        name = _name_of(column, what)
        column = column._replace(label=name, unit=shared if name == column.label else column.unit)
        readers[column] = reader(table, column, what, draft)
    return readers


def _require_one_table(table: Table, entries: list[Column], what: str) -> None:
    for column in entries:
        cells = [cell for row in table.rows[:20] if (cell := row.at(column.position)) is not None]
        if len(cells) > 1 and all(isinstance(cell, str) and not is_numeric(cell) for cell in cells[:5]):
            raise table.error(
                f"found a matrix with the columns {table.found()}, but this one holds text "
                f"({listed(list(map(str, cells[:2])))}) and no {what}s. A sheet holds one table, with "
                "jobs along one edge and machines or stages along the other; "
                "move the rest to another sheet",
                table.header,
                column,
            )


def _read_stages_above(table: Table, machines: Mapping[int, str], draft: Draft) -> None:
    """Stage names in the row above the machines, each over the first machine of its stage or over all."""
    if not table.titles or table.layout.stages or any("stage" in m for m in draft.items["machine"].values()):
        return
    above = table.titles[-1]
    names = [label_of(above.at(position)) for position in machines]
    if names and names[0] and len(set(names) - {""}) > 1 and above.number == table.header.number - 1:
        for (position, machine), name in zip(machines.items(), names, strict=True):
            if name:
                stage = draft.meet("stage", Fact(name, table, above, Column(position, "")))
            draft.state("machine", machine, "stage", stage)
