"""A grid as a header and rows, and what its columns say about time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hfsp.io.grids.grid import Cell, Grid, Row, column_letters
from hfsp.io.rates.stamps import Stamp, epoch_stamp, stamps_in
from hfsp.io.tables.cells import DASHES, label_of, readings
from hfsp.shop.dates import read_days
from hfsp.shop.errors import InputError, shown

FROM = r"from|start\w*|\w*starttime|begin\w*|since|von|ab|anfang|début|开始\w*|起\w*"
TO = r"to|until|till|end|ends|ending|\w*endtime|ende|bis|fin|he|结束\w*|止"
HOURS = r"hours?|hr|he|stunde|heure|hora|period|slot|时段|小时"
TIME = rf"{HOURS}|times?|timestamp|ts|unix|epoch|date\w*|datum|zeit|uhrzeit|mtu|时间|日期"
REST = re.compile(
    r"(?:(?:the|all|any) )?(?:rest|others?|otherwise|else|remaining|remainder"
    r"|default|sonst|übrige|其他|其余).{0,20}",
    re.IGNORECASE,
)
LIST_MARK = re.compile(r"\s*(?:[,;&+、，]|\band\b)\s*")
_DAYS = r"(?:week ?)?days?|tage?|wochentage?|星期"
_MISSING = DASHES | {"n/e", "n/a", "na", "nan", "null", "none", "#n/a"}
_HOUR_HEADER = re.compile(r"(?:h|he|hr|hour|stunde)?[ _.]?(\d\d?)(?: ?([ab*x]))?", re.IGNORECASE)
_SAMPLE, _MOST_TITLES = 40, 40
FEWEST_HOURS = 23  # of a table with a row for each day


def is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in _MISSING)


def is_number(cell: Cell) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def has_times(cell: Cell) -> bool:
    """Also of a list such as '8:30-11:30, 16:00-21:00'."""
    return bool(stamps_in(cell) or (isinstance(cell, str) and stamps_in(LIST_MARK.split(cell)[0])))


def hour_of_header(cell: Cell) -> Cell:
    """The hour of a header such as 'H3', '3B', '02:00' or '02-03'."""
    if found := _HOUR_HEADER.fullmatch(label_of(cell)):
        return int(found[1])
    stamps = stamps_in(cell)
    return cell if stamps and stamps[0].day is None else None


@dataclass(frozen=True, eq=False)
class Column:
    """`sample` holds some of its filled cells, from all over the table."""

    position: int
    label: str
    sample: list[Cell]

    @property
    def name(self) -> str:
        return self.label or column_letters(self.position)

    @cached_property
    def words(self) -> str:
        return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|UTC)", " ", self.label[:200])).lower()

    def says(self, words: str) -> bool:
        return bool(re.search(rf"\b(?:{words})\b", self.words))

    def mostly(self, test: Callable[[Cell], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) >= len(self.sample) > 0

    @cached_property
    def is_numeric(self) -> bool:
        return self.mostly(is_number)

    @cached_property
    def read(self) -> Callable[[Cell], tuple[Stamp, ...]]:
        is_epoch = self.is_numeric and self.says(f"{FROM}|{TO}|{TIME}") and self.mostly(epoch_stamp)
        return epoch_stamp if is_epoch else stamps_in

    @cached_property
    def is_days(self) -> bool:
        is_named = self.says(_DAYS) and not self.says("ahead|price|rate")
        if re.fullmatch(_DAYS, self.words) and not self.mostly(stamps_in):
            return True
        return self.mostly(lambda cell: read_days(label_of(cell))) and (
            is_named or not any(re.search(r"\d", label_of(cell)) for cell in self.sample)
        )

    @cached_property
    def stamps(self) -> list[tuple[Stamp, ...]]:
        """Those of the sample, if this is a column of times."""
        found = [stamps for cell in self.sample if (stamps := self.read(cell))]
        return found if 2 * len(found) >= len(self.sample) and not self.is_days else []

    @property
    def has_dates(self) -> bool:
        return any(stamps[0].day for stamps in self.stamps)

    @property
    def has_clock(self) -> bool:
        return any(stamps[0].seconds is not None for stamps in self.stamps)

    @property
    def has_stretches(self) -> bool:
        return any(len(stamps) == 2 for stamps in self.stamps)

    @property
    def is_end(self) -> bool:
        return self.says(TO) and not self.says(FROM) and not self.has_stretches


class RateTable:
    """The header is the last row of words above the first row of data. Some exports have none."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        first = next((n for n, row in enumerate(grid.rows[:_MOST_TITLES]) if _is_data(row)), None)
        if first is None:
            raise grid.error("no row has a time and a number; a unit belongs in the header")
        while (
            first
            and any(map(has_times, grid.rows[first - 1].cells))
            and not _lists_hours(grid.rows[first - 1])
        ):
            first -= 1  # a row whose rate is mistyped is no header
        above, self.rows = grid.rows[:first], grid.rows[first:]
        header = list(above.pop().cells) if above else []
        if above and header[0] is None and len(above[-1].cells) >= len(header) and above[-1].at(1):
            header = [  # a row of units under the names
                f"{label_of(cell)} {label_of(Row(0, header).at(n))}".strip()
                for n, cell in enumerate(above.pop().cells)
            ]
        self.header = Row(0, header)
        self.titles = [label_of(cell) for row in above for cell in row.cells[:10] if cell is not None]
        self.rows = [row for row in self.rows if row.cells != header]  # of files joined end to end
        self.columns = [
            Column(n, label_of(self.header.at(n)), sample)
            for n in range(max(len(row.cells) for row in self.rows))
            if (sample := self._sample(n))
        ]

    def error(self, cause: object, row: Row, column: Column) -> InputError:
        return self.grid.error(str(cause), row, shown(column.label) if column.label else column.name)

    def _sample(self, position: int) -> list[Cell]:
        cells = [row.cells[position] for row in self.rows if position < len(row.cells)]
        cells = [cell for cell in cells if cell is not None]
        spread = [cell for cell in cells[:: len(cells) // _SAMPLE + 1] if not is_missing(cell)]
        return spread or [cell for cell in dict.fromkeys(cells) if not is_missing(cell)][:_SAMPLE]


def _is_dated(row: Row) -> bool:
    return any(stamps[0].day for cell in row.cells[:200] if (stamps := stamps_in(cell)))


def _lists_hours(row: Row) -> bool:
    return sum(
        hour_of_header(cell) is not None for cell in row.cells[:200]
    ) >= FEWEST_HOURS and not _is_dated(row)


def _is_data(row: Row) -> bool:
    if _lists_hours(row):
        return False
    cells = [cell for cell in row.cells[:200] if cell is not None]
    numbers = sum(map(is_number, cells))
    first = label_of(cells[0]) if cells else ""
    has_time = any(map(has_times, cells)) or bool(read_days(first))
    has_time |= any(REST.fullmatch(label_of(cell)) for cell in cells)
    return numbers > 1 or (numbers == 1 and has_time) or (_is_dated(row) and any(map(is_missing, cells)))
