"""Hold the clock columns of a plan against its numbers, since someone may have edited only one of the two."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time

from hfsp.io.grids.grid import Cell, Row
from hfsp.io.tables.cells import label_of
from hfsp.io.tables.table import Column, Table
from hfsp.io.tables.vocabulary import UNITS
from hfsp.shop.clock import clock_of, zone_named
from hfsp.shop.errors import counted, shown
from hfsp.shop.instance import Instance
from hfsp.shop.schedule import Operation

_CLOCK = re.compile(
    r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})(?:[ T,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([AP]M)?)?",
    re.IGNORECASE,
)


def report_clock_conflicts(table: Table, operations: Sequence[Operation], shop: Instance) -> None:
    columns = {edge: column for edge in ("start", "end") if (column := table.columns.get(f"{edge}_clock"))}
    if shop.time_unit is None:
        table.report_unused(columns.values(), " The shop has no time unit.")
        return
    stamps = [
        (row, column, getattr(operation, edge) * float(UNITS["time"][shop.time_unit]))
        for row, operation in zip(table.rows, operations, strict=True)
        for edge, column in columns.items()
        if row.at(column.position) is not None
    ]
    # A spreadsheet program saves 4 January as 4/1 or as 1/4: the reading that fits better is meant.
    conflicts = min((_conflicts(stamps, shop, day_first) for day_first in (True, False)), key=len)
    if conflicts:
        row, column = conflicts[0]
        table.grid.notice(
            f"{shown(column.label)} is {label_of(row.at(column.position))[:40]}, which does not fit the "
            f"row's numbers ({counted(len(conflicts), 'such cell')}). Only the numbers in start and end "
            "are checked: to move an operation, change those.",
            row,
        )


def _conflicts(
    stamps: list[tuple[Row, Column, float]], shop: Instance, day_first: bool
) -> list[tuple[Row, Column]]:
    """The cells that put time 0 elsewhere than the shop's start or, without one, than most do."""
    clocks = [_clock(row.at(column.position), day_first) for row, column, _ in stamps]
    own = clock_of(shop)
    zone = (own.zone if own else shop.time_zone and zone_named(shop.time_zone)) or UTC
    zeros = [  # two each, since a reading may come twice when the clock is put back
        [clock.replace(tzinfo=zone, fold=fold).timestamp() - seconds for fold in (0, 1)] if clock else []
        for clock, (_, _, seconds) in zip(clocks, stamps, strict=True)
    ]
    votes = Counter(round(zero) for both in zeros for zero in both)
    usual = (
        own.start.replace(tzinfo=zone).timestamp() if own else max(votes, key=votes.__getitem__, default=0)
    )
    tolerance = 1.6 if any(clock and clock.second for clock in clocks) else 59.5  # CSV may lose the seconds
    return [
        (row, column)
        for both, (row, column, _) in zip(zeros, stamps, strict=True)
        if all(abs(zero - usual) > tolerance for zero in both)
    ]


def _clock(cell: Cell, day_first: bool) -> datetime | None:
    if isinstance(cell, str) and (found := _CLOCK.fullmatch(cell)):
        first, second, third, hour, minute, seconds = (int(part or 0) for part in found.groups()[:6])
        year, month, day = (third, second, first) if day_first else (third, first, second)
        if len(found[1]) == 4:
            year, month, day = first, second, third
        if found[7]:
            hour = hour % 12 + (12 if found[7].upper() == "PM" else 0)
        with suppress(ValueError):
            return datetime(year + 2000 if year < 100 else year, month, day, hour, minute, seconds)
    if isinstance(cell, date) and not isinstance(cell, datetime):
        return datetime.combine(cell, time())
    return cell if isinstance(cell, datetime) else None
