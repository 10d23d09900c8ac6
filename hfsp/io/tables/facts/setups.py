"""Changeovers between families, as a list or as a matrix."""

from hfsp.io.grids.grid import Row
from hfsp.io.tables.cells import label_of
from hfsp.io.tables.facts.draft import Draft, Fact, Place
from hfsp.io.tables.facts.matrix import entry_readers
from hfsp.io.tables.facts.records import Reader, place_in, reader
from hfsp.io.tables.roles.axes import entry_columns, label_column
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import ROLES, folded, is_among, spellings, split_brackets
from hfsp.shop.errors import shown
from hfsp.shop.options import layout_option

FORBIDDEN = "x"
_FORBIDDING = (
    "x, xx, xxx, forbidden, not allowed, prohibited, impossible, not possible, never, inf, verboten, 禁止"
)
_SIGNS = "×", "✗", "✘", "❌", "∞"


def read_changeovers(table: Table, draft: Draft) -> list[Column]:
    """Take in a table of setups, and return the columns that have no use."""
    everywhere = _place_in_sheet_name(table, draft)
    is_list = table.columns.keys() >= {"from", "to"}
    return (_read_list if is_list else _read_matrix)(table, draft, everywhere)


def _read_list(table: Table, draft: Draft, everywhere: Place) -> list[Column]:
    time = table.columns.get("setup_time") or table.columns.get("time")
    if time is None:
        raise table.grid.error(
            f"found the columns {table.found()}, but none for the time of a setup; "
            f"name it with {layout_option(columns={'setup_time': 'HEADER'})}"
        )
    read = reader(table, time, "setup_time", draft)
    for row in table.rows:
        before, after = (table.name(row, table.columns[end]) for end in ("from", "to"))
        if fact := _changeover(table, row, time, read):
            if before is None or after is None:
                raise table.grid.error("a setup needs the families that it leads from and to", row)
            draft.state_setup(place_in(table, row, draft, everywhere), before, after, fact)
    used = (time.field, "from", "to", "machine", "stage", "time_unit")
    return [column for what, column in table.columns.items() if what not in used] + table.others


def _read_matrix(table: Table, draft: Draft, everywhere: Place) -> list[Column]:
    """A row is the family before, a column the family after."""
    labels = label_column(table, ("from", "family", "job")) or next(iter(table.others), None)
    entries = entry_columns(table, labels)
    if labels is None or not entries:
        raise table.grid.error(
            f"found the columns {table.found()}; setups need the columns from, to and time, "
            "or a matrix with a row and a column for each family"
        )
    readers = entry_readers(table, entries, draft, "setup_time")
    by_name = {column.label: column for column in entries}
    diagonal = [(row, own) for row in table.rows if (own := by_name.get(label_of(row.at(labels.position))))]
    is_crossed_out = bool(diagonal) and all(_forbids(row, column) for row, column in diagonal)
    if is_crossed_out:
        table.grid.notice("the diagonal is crossed out, so two jobs of one family need no changeover.")
    for row in table.rows:
        before, place = table.name(row, labels), place_in(table, row, draft, everywhere)
        for column, read in readers.items():
            if is_crossed_out and column.label == before:
                continue
            if (fact := _changeover(table, row, column, read)) and fact.value != 0:
                if before is None:
                    raise table.error("the row has a setup, but no family that it leads from", row, labels)
                draft.state_setup(place, before, column.label, fact)
    known = (
        column for what, column in table.columns.items() if what not in ("machine", "stage", "time_unit")
    )
    return list({*table.others, *known}.difference(entries, [labels]))


def _forbids(row: Row, column: Column) -> bool:
    cell = row.at(column.position)
    return isinstance(cell, str) and not cell[0].isdigit() and (cell in _SIGNS or is_among(cell, _FORBIDDING))


def _changeover(table: Table, row: Row, column: Column, read: Reader) -> Fact | None:
    """The value of a forbidden one is None."""
    if _forbids(row, column):
        return Fact(None, table, row, column)
    if isinstance(cell := row.at(column.position), str) and cell[0].isalpha():
        cause = (
            f"{shown(cell)} is no time. Write {FORBIDDEN} to forbid this changeover, or 0 if it takes no time"
        )
        raise table.error(cause, row, column)
    return read(row)


def _place_in_sheet_name(table: Table, draft: Draft) -> Place:
    """A sheet "Setups Turning" is about that stage or machine, and plain "Setups" about all."""
    stem, brackets = split_brackets(table.grid.sheet)
    rest = folded(stem)
    words = spellings(f"setups, changeovers, times, time, matrix, 时间, {ROLES['setups']}")
    for word in sorted(words, key=len, reverse=True):
        rest = rest.replace(word, "", 1)
    names = {rest, folded(brackets or "")} - {""}
    for kind in ("machine", "stage"):
        for name in draft.items[kind]:
            if folded(name) in names:
                return Place(kind, name)
    if not table.columns.keys() & {"machine", "stage"}:
        table.grid.notice("no machine or stage is named, so these setups apply to every machine.")
    return Place("shop")
