"""What holds for the whole shop: the sheet of settings, and the time unit wherever it is stated."""

import re
from collections.abc import Iterator, Mapping

from hfsp.io.grids.grid import Row
from hfsp.io.tables.cells import is_numeric, label_of
from hfsp.io.tables.facts.draft import Draft, Fact, disagreement
from hfsp.io.tables.facts.records import reader
from hfsp.io.tables.layout import Layout
from hfsp.io.tables.measures import share_measures
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import SETTINGS, SHOP_FIELDS, field_of, is_among, known_unit, split_brackets
from hfsp.shop.errors import shown

_UNIT_IN_TITLE = re.compile(
    r"(?:[(\[（]|\bin\s|unit\s*[:：]|单位\s*[:：]?)\s*(?:in\s)?(?!day\b)(\w+)", re.IGNORECASE
)


def holds_settings(table: Table) -> bool:
    """Whether a sheet has a setting's name and its value side by side."""
    return len(table.grid.rows) < 30 and any(
        column.field in ("time_unit", "base_power")
        and (is_numeric(value := row.at(column.position)) or known_unit(label_of(value), "time"))
        for row, column in _settings(table)
    )


def read_settings(table: Table, draft: Draft) -> None:
    for row, column in _settings(table):
        if column.field is None:
            if row.at(column.position) is not None and not is_among(column.label, "setting, key, parameter"):
                table.grid.notice(f"{shown(column.label)} is not used; known: {', '.join(SETTINGS)}.", row)
        elif column.field != "time_unit" and (fact := reader(table, column, column.field, draft)(row)):
            draft.state("shop", "", column.field, fact)


def _settings(table: Table) -> Iterator[tuple[Row, Column]]:
    """Each row, with the column of its value labelled by the setting's name."""
    for row in table.grid.rows:
        filled = [n for n, cell in enumerate(row.cells) if cell is not None]
        label = label_of(row.cells[filled[0]])
        column = filled[1] if len(filled) > 1 else filled[0] + 1
        yield row, Column(column, label, *field_of(label, SETTINGS))


def time_unit_of(tables: Mapping[str, list[Table]], layout: Layout) -> str | None:
    """The unit of the processing times. Columns in another unit are converted to it."""
    stated = list(_stated_units(tables))
    for fact in stated:
        if layout.time_unit not in (None, fact.value):
            raise fact.error(
                f"the time unit is {fact.value!r} here, but --time-unit says {layout.time_unit!r}"
            )
        if fact.value != stated[0].value:
            raise disagreement("the time unit", fact, stated[0])
    unit = share_measures(tables, stated[0].value if stated else layout.time_unit)
    if unit is None:
        _report_units_without_time(tables)
    return unit


def _stated_units(tables: Mapping[str, list[Table]]) -> Iterator[Fact]:
    for table in tables.get("shop", []):
        for row, column in _settings(table):
            if column.field == "time_unit":
                yield from _unit_in_cell(table, row, column)
    for table in (table for role, group in tables.items() if role != "shop" for table in group):
        if units := table.columns.get("time_unit"):
            for row in {row.at(units.position): row for row in reversed(table.rows)}.values():
                yield from _unit_in_cell(table, row, units)
    (times,) = tables["times"]
    if (time := times.columns.get("time")) and (unit := times.unit(time, "time")):
        yield Fact(unit, times, times.header, time)
    if time is None:
        yield from units_around_matrix(times, "time")


def _unit_in_cell(table: Table, row: Row, column: Column) -> Iterator[Fact]:
    if text := table.name(row, column):
        if not (unit := known_unit(text, "time")):
            raise table.error(f"the time unit must be s, min, h or days, not {shown(text)}", row, column)
        yield Fact(unit, table, row, column)


def units_around_matrix(table: Table, dimension: str) -> Iterator[Fact]:
    """A matrix has its unit in its headers, in a title or in the sheet's name."""
    for column in table.others:
        if unit := known_unit(split_brackets(column.label)[1] or "", dimension):
            yield Fact(unit, table, table.header, column)
    texts = [(row, n, cell) for row in table.titles for n, cell in enumerate(row.cells[:10])]
    for row, position, text in [*texts, (table.header, 0, table.grid.sheet)]:
        for word in _UNIT_IN_TITLE.findall(label_of(text)[:300]):
            if unit := known_unit(word, dimension):
                yield Fact(unit, table, row, Column(position, ""))


def _report_units_without_time(tables: Mapping[str, list[Table]]) -> None:
    for table in (table for group in tables.values() for table in group):
        for what, column in table.columns.items():
            if column.unit and SHOP_FIELDS[what].dimension:
                table.grid.notice(
                    f"column {column} has a unit, but the processing times have none, so energy is plain "
                    "power × time and not kWh. Give their unit with --time-unit s, min or h."
                )
                return
