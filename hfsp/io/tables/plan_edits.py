"""A plan gives each time twice, as a number and by the clock. Whichever of the two was edited counts."""

from collections.abc import Sequence
from typing import NamedTuple

from hfsp.io.grids.grid import Row
from hfsp.io.plan_numbers import PlanRow, end_after_pauses
from hfsp.io.tables.clocks import PlanClock, Stamp, is_dated
from hfsp.io.tables.plan_record import Record
from hfsp.io.tables.table import Table
from hfsp.shop.checker.open_hours import OpenHours
from hfsp.shop.errors import InputError, counted, shown
from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.schedule import Operation

_EDGES = ("start", "end")
Pair = tuple[Number | None, Number | None]


class Entry(NamedTuple):
    """A row with its names in the shop's spelling, and the numbers that it gives for its start and end."""

    row: Row
    job: str
    machine: str
    stage: str | None
    mode: str | None
    numbers: Pair


class Edits:
    """Reads the times of a table's rows."""

    def __init__(self, table: Table, entries: Sequence[Entry], shop: Instance, record: Record | None) -> None:
        self._table, self._shop = table, shop
        self._exported = {
            (op.job, shop.stage_of.get(op.machine, op.machine)): op
            for op in (record.operations if record else ())
        }
        self._is_strict = bool(shop.start or record)  # the first release's plans must open as they did
        self._stamps = {entry.row.number: list(self._stamps_of(entry)) for entry in entries}
        stamps = [stamp for both in self._stamps.values() for stamp in both if stamp]
        if stamps and shop.time_unit is None:
            table.report_unused({stamp.column for stamp in stamps}, " The shop has no time unit.")
            stamps = []
        self.clock = PlanClock(table, stamps, shop, record and record.start) if stamps else None
        self._by_clock: list[Row] = []
        self._new_ends: list[Row] = []
        self._not_read: list[tuple[Row, str]] = []

    def row_of(self, entry: Entry) -> PlanRow:
        old = self._exported.get((entry.job, self._shop.stage_of.get(entry.machine, entry.machine)))
        before: Pair | None = (old.start, old.end) if old else None
        readings = self._readings(entry, before)
        if before is None and any(
            None not in both and both[0] != both[1] for both in zip(entry.numbers, readings, strict=True)
        ):
            before = self._untouched(entry, readings)
        start, end = (
            self._edited(entry, edge, readings[edge], before and before[edge]) for edge in range(len(_EDGES))
        )
        if start is None:
            column = self._table.columns.get("start") or self._table.columns["start_clock"]
            raise self._table.error("the start is missing", entry.row, column)
        if before and end == before[1] and (start != before[0] or _is_elsewhere(entry, old)):
            self._new_ends.append(entry.row)
            end = None
        return PlanRow(entry.job, entry.machine, start, end, entry.stage, entry.mode)

    def tell(self) -> None:
        for rows, words in (
            (self._by_clock, "the clock time was edited, so it counts and the number does not"),
            (self._new_ends, "the operation was moved but its end was not, so the end is worked out again"),
        ):
            if rows := list({row.number: row for row in rows}.values()):
                more = f" ({counted(len(rows), 'such row')})" if rows[1:] else ""
                self._table.grid.notice(f"{words}{more}.", rows[0])
        if self._not_read:
            row, cause = self._not_read[0]
            count = counted(len(self._not_read), "such cell")
            self._table.grid.notice(f"{cause}. The numbers in start and end count ({count}).", row)

    def _stamps_of(self, entry: Entry) -> list[Stamp | None]:
        stamps: list[Stamp | None] = []
        for edge, number in zip(_EDGES, entry.numbers, strict=True):
            own, clock = (self._table.columns.get(name) for name in (edge, f"{edge}_clock"))
            column = own if own and is_dated(entry.row.at(own.position)) else clock
            is_filled = column and entry.row.at(column.position) is not None
            stamps.append(Stamp(entry.row, column, number) if column and is_filled else None)
        return stamps

    def _readings(self, entry: Entry, before: Pair | None) -> Pair:
        """What the clock cells say. One that shows the same as the row's number gives that number."""
        found: list[Number | None] = [None, None]
        for edge, stamp in enumerate(self._stamps[entry.row.number]):
            if not stamp or not self.clock or (not self.clock.clock and stamp.number is not None):
                continue
            near = stamp.number if stamp.number is not None else before[edge] if before else found[0]
            try:
                found[edge] = time = self.clock.time_of(stamp, near)
            except InputError as error:
                self._cannot_read(stamp, str(error))
                continue
            if time != near and before and (old := before[edge]) is not None and self.clock.agree(time, old):
                found[edge] = old
        return found[0], found[1]

    def _untouched(self, entry: Entry, readings: Pair) -> Pair | None:
        """Without a record of the export: the pair that still has the operation's length, if only one has."""
        fitting = [pair for pair in (entry.numbers, readings) if self._has_its_length(entry, pair)]
        return fitting[0] if len(fitting) == 1 else None

    def _has_its_length(self, entry: Entry, pair: Pair) -> bool:
        """On any machine of its stage, since that may have been edited too."""
        shop, (start, end) = self._shop, pair
        job, stage = shop.job_named.get(entry.job), shop.stage_of.get(entry.machine)
        if job is None or stage is None or start is None or end is None or not self.clock:
            return False
        return any(
            self.clock.agree(end_after_pauses(machine, OpenHours(machine), start, work.time), end)
            for machine in shop.stages[stage].machines
            for work in job.modes(machine.name)
        )

    def _edited(
        self, entry: Entry, edge: int, reading: Number | None, before: Number | None
    ) -> Number | None:
        number, stamp = entry.numbers[edge], self._stamps[entry.row.number][edge]
        if number is None or reading is None or number == reading:
            return reading if number is None else number
        if number == before:
            self._by_clock.append(entry.row)
            return reading
        if reading != before and stamp:
            cause = "both were edited" if before is not None else "hfsp cannot tell which was edited"
            self._cannot_read(
                stamp,
                f"the clock time does not fit the number {number} in {shown(_EDGES[edge])}, and {cause}; "
                "empty the cell that is out of date",
            )
        return number

    def _cannot_read(self, stamp: Stamp, cause: str) -> None:
        if self._is_strict or stamp.number is None:
            raise self._table.error(cause, stamp.row, stamp.column)
        self._not_read.append((stamp.row, f"{shown(stamp.column.label)}: {cause}"))


def _is_elsewhere(entry: Entry, old: Operation | None) -> bool:
    return old is not None and (entry.machine, entry.mode) != (old.machine, old.mode)
