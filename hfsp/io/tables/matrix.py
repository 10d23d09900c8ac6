"""Tables with names along both edges: job × machine, job × stage, either way round, and family × family."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.draft import Draft, Fact, Place
from hfsp.io.tables.grid import Row, listed
from hfsp.io.tables.records import read_records, reader, setup_place
from hfsp.io.tables.settings import units_around_matrix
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
    shares = {k: len(set(names) & set(known[k])) / len({*names, *known[k]}) for k in _KINDS if known[k]}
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
    entries = entry_columns(table, labels)
    listed_elsewhere = draft.items[axes.columns].keys()
    if (
        axes.columns != "job"
        and listed_elsewhere
        and listed_elsewhere <= {_name_of(c, what) for c in entries}
    ):
        entries = [column for column in entries if _name_of(column, what) in listed_elsewhere]
    _require_one_table(table, entries, what)
    counts = {
        "job": 1,
        "stage": 1,
        "machine": 1,
        axes.rows: len(set(table.names(labels))),
        axes.columns: len(entries),
    }
    require_size(counts["job"], counts["stage"], counts["machine"])
    table.adopt(labels, axes.rows)
    for column in entries:
        draft.meet(axes.columns, Fact(_name_of(column, what), table, table.header, column))
    if axes.columns == "machine":
        _read_stages_above(table, entries, draft, what)
    unused = read_records(table, draft)
    for row, column, fact in _entries(table, entries, draft, what):
        name = table.name(row, labels)
        if name is None and fact:
            raise table.error(f"the row has a {what}, but no {axes.rows}", row, labels)
        if name is not None and (fact or what == "time"):
            fact = fact or Fact(0, table, row, column)
            if axes.rows == "job":
                draft.state_work(what, name, Place(axes.columns, column.label), fact)
            else:
                draft.state_work(what, column.label, Place(axes.rows, name), fact)
    return [*unused, *set(table.others).difference(entries)]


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
    for row, column, fact in _entries(table, entries, draft, "time"):
        if fact:
            if (before := table.name(row, labels)) is None:
                raise table.error("the row has a setup, but no family that it leads from", row, labels)
            if fact.value:
                draft.state_setup(setup_place(table, row, draft, everywhere), before, column.label, fact)
    known = (column for what, column in table.columns.items() if what not in ("machine", "stage"))
    return list({*table.others, *known}.difference(entries, [labels]))


def _entries(
    table: Table, entries: list[Column], draft: Draft, what: str
) -> Iterator[tuple[Row, Column, Fact | None]]:
    shared = next((fact.value for fact in units_around_matrix(table, what)), None)
    readers = []
    for column in entries:
        name = _name_of(column, what)
        column = column._replace(label=name, unit=shared if name == column.label else column.unit)
        readers.append((column, reader(table, column, what, draft)))
    return ((row, column, read(row)) for row in table.rows for column, read in readers)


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


def _read_stages_above(table: Table, entries: list[Column], draft: Draft, what: str) -> None:
    """Stage names in the row above the machines, each over the first machine of its stage or over all."""
    if not table.titles or table.layout.stages or any("stage" in m for m in draft.items["machine"].values()):
        return
    above = table.titles[-1]
    names = [label_of(above.at(column.position)) for column in entries]
    if names[0] and len(set(names) - {""}) > 1 and above.number == table.header.number - 1:
        for column, name in zip(entries, names, strict=True):
            if name:
                stage = Fact(name, table, above, column)
                draft.meet("stage", stage)
            draft.state("machine", _name_of(column, what), "stage", stage)
