"""Layouts that become a usual one: a row for each time, with a date in one cell and a bare number."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from hfsp.io.grids.grid import Cell, Grid, Row
from hfsp.io.rates.stamps import stamps_in
from hfsp.io.rates.table import FEWEST_HOURS, hour_of_header
from hfsp.io.rates.units import amount_in, unit_in
from hfsp.io.tables.cells import label_of

_PARTS_OF_DATE = "year|jahr|yyyy|年", "month|monat|mm|月", "day|tag|dd|日"
_DATE_HEADER = re.compile(r"date|datum|day|日期", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([€$£¥]?) ?(-?\d[\d.,]*) ?(\D{0,16})")
_MOST_TITLES = 20


def reshaped(grid: Grid, kind: str) -> Grid:
    rows = _units_in_header(grid.rows, kind)
    for n, header in enumerate(rows[:_MOST_TITLES]):
        if changed := _with_dates(header, rows, n + 1) or _from_day_columns(header, rows, n + 1):
            return replace(grid, rows=[*rows[:n], *changed])
    return replace(grid, rows=rows)


def _units_in_header(rows: list[Row], kind: str) -> list[Row]:
    """'0.31 €' in every cell of a column."""

    def unit_of(cell: Cell) -> str:
        found = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        unit = found[1] + found[3] if found else ""
        return unit if unit and (amount_in(unit, kind) or unit_in(unit, kind)) else ""

    for n, row in enumerate(rows[1:_MOST_TITLES], 1):
        for place, unit in enumerate(map(unit_of, row.cells[:50])):
            if unit and all(own.at(place) is None or unit_of(own.at(place)) == unit for own in rows[n:]):
                header = _with_cell(rows[n - 1], place, f"{label_of(rows[n - 1].at(place))} ({unit})")
                cells = (_WITH_UNIT.fullmatch(label_of(own.at(place))) for own in rows[n:])
                below = [
                    _with_cell(r, place, c[2] if c else None) for r, c in zip(rows[n:], cells, strict=True)
                ]
                return [*rows[: n - 1], header, *below]
    return rows


def _with_dates(header: Row, rows: list[Row], first: int) -> list[Row]:
    """The year, the month and the day in three columns, or as 20270104 in one."""
    labels = [label_of(cell).lower() for cell in header.cells[:50]]
    places = [n for words in _PARTS_OF_DATE for n, label in enumerate(labels) if re.fullmatch(words, label)]
    if len(places) != 3:
        places = [n for n, label in enumerate(labels) if _DATE_HEADER.search(label)][:1]

    def dated(row: Row) -> Cell:
        with suppress(ValueError):
            return date.fromisoformat("".join(label_of(row.at(place)).zfill(2) for place in places))
        return None

    if not places or first == len(rows) or not dated(rows[first]) or stamps_in(rows[first].at(places[0])):
        return []
    changed = [_with_cell(header, places[0], "date")]
    changed += [_with_cell(row, places[0], dated(row) or row.at(places[0])) for row in rows[first:]]
    return [Row(row.number, [c for n, c in enumerate(row.cells) if n not in places[1:]]) for row in changed]


def _from_day_columns(header: Row, rows: list[Row], first: int) -> list[Row]:
    """The hours run down the first column, and each day has a column."""
    stamps = [stamps_in(cell) for cell in header.cells[1:]]
    if not stamps or not all(own and own[0].day and not own[0].seconds for own in stamps):
        return []
    if sum(hour_of_header(row.at(0)) is not None for row in rows[first:]) < FEWEST_HOURS:
        return []
    return [
        Row(header.number, [header.at(0)]),  # it may name the unit or the zone
        Row(header.number, ["date", f"hour {label_of(header.at(0))}", "each day"]),
        *(
            Row(row.number, [day, row.at(0), row.at(place)])
            for place, day in enumerate(header.cells[1:], 1)
            for row in rows[first:]
            if row.at(place) is not None
        ),
    ]


def _with_cell(row: Row, place: int, cell: Cell) -> Row:
    return Row(row.number, [*map(row.at, range(place)), cell, *row.cells[place + 1 :]])
