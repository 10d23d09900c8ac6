"""A workbook to one grid for each sheet."""

import re
import sys
from bisect import bisect_left
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache

from hfsp.io.grids.grid import MAX_COLUMNS, Cell, Grid, Row, Unreadable, require_table_size, tidy
from hfsp.io.grids.xlsx_package import Attributes, Package, damaged
from hfsp.io.tables.early_size import append_within_limits
from hfsp.shop.errors import InputError, counted, shown

_MOST_MERGED_CELLS = 2_000_000
_MOST_TEXTS = 1_000_000
_ESCAPE = re.compile(r"_x([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
_DATE_FORMATS = {str(n) for n in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))}
_NO_SAVED_VALUE = Unreadable(
    "the formula has no saved value; open the workbook in a spreadsheet program and save it"
)


@dataclass
class _Book:
    """What the sheets of a workbook share, and how much of the limits they have used."""

    day_zero: datetime
    never_calculated: bool  # some libraries store 0 for every formula, and ask for a calculation on opening
    texts: list[Cell] = field(default_factory=list)
    date_styles: set[str] = field(default_factory=set)
    cells: int = 0
    merged_cells: int = 0


def xlsx_grids(content: bytes, source: str, only: str | None = None) -> list[Grid]:
    """The sheets that hold anything; just the sheet named `only`, if there is one."""
    package = Package(content)
    main = next((name for kind, name in package.links("").values() if kind == "officeDocument"), "")
    if not main.endswith("workbook.xml"):
        raise InputError("the file is a zip archive, but no xlsx workbook; save it as .xlsx or .csv")
    links, elements = package.links(main), package.elements(main)
    sheets = _sheet_parts(elements, links)
    sheets = {name: part for name, part in sheets.items() if name.strip().lower() == only} or sheets
    shared = dict(links.values())
    package.require_bounded([*sheets.values(), *filter(None, [shared.get("sharedStrings")])])
    flags = {key for _, given in elements for key, value in given.items() if value in ("1", "true")}
    book = _Book(
        datetime(1904, 1, 1) if "date1904" in flags else datetime(1899, 12, 30), "fullCalcOnLoad" in flags
    )
    if "sharedStrings" in shared:
        reader = _Reader(book)
        package.parse(shared["sharedStrings"], reader.start, reader.end)
    if "styles" in shared:
        book.date_styles = _date_styles(package.elements(shared["styles"]))
    grids = []
    for name, part in sheets.items():
        reader = _Reader(book)
        package.parse(part, reader.start, reader.end)
        grid = Grid(source, name, sorted(reader.rows, key=lambda row: row.number))
        _fill_merged(grid, reader.merged, book)
        if reader.hidden_rows:
            grid.notice(f"{counted(reader.hidden_rows, 'hidden row')} will be read like the others.")
        grids.append(grid)
    return [grid for grid in grids if grid.rows]


def _sheet_parts(elements: list[tuple[str, Attributes]], links: dict[str, tuple[str, str]]) -> dict[str, str]:
    parts = {}
    for given in (given for tag, given in elements if tag == "sheet"):
        link = next((value for key, value in given.items() if key.endswith(":id")), "")
        if link not in links:
            raise damaged(f"sheet {shown(given.get('name'))} is missing")
        if links[link][0] == "worksheet":
            parts[given.get("name", "")] = links[link][1]
    require_table_size(sheets=len(parts))
    if len(set(parts.values())) < len(parts):
        raise damaged("two sheets share their cells")
    return parts


def _date_styles(elements: list[tuple[str, Attributes]]) -> set[str]:
    from openpyxl.styles.numbers import is_date_format

    dates, formats, listing = set(_DATE_FORMATS), [], ""
    for tag, given in elements:
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            listing = tag
        elif (listing, tag) == ("numFmts", "numFmt"):
            is_date = is_date_format(given.get("formatCode", "")[:255])
            (dates.add if is_date else dates.discard)(given.get("numFmtId", ""))
        elif (listing, tag) == ("cellXfs", "xf"):
            formats.append(given.get("numFmtId"))
    return {str(style) for style, number_format in enumerate(formats) if number_format in dates}


class _Reader:
    """Collects the rows of a sheet, or the workbook's shared texts, tag by tag."""

    def __init__(self, book: _Book) -> None:
        self.rows: list[Row] = []
        self.merged: list[str] = []
        self.hidden_rows = 0
        self._book = book
        self._row = Row(0, [])
        self._hidden = self._formula = self._phonetic = False
        self._column = -1
        self._cell: Attributes = {}
        self._pieces: list[str] = []

    def start(self, tag: str, given: Attributes) -> None:
        if tag == "c":
            self._column = _column_of(given["r"].rstrip("0123456789")) if "r" in given else self._column + 1
            self._cell, self._pieces, self._formula = given, [], False
        elif tag == "row":
            self._row, self._column = Row(int(given.get("r", self._row.number + 1)), []), -1
            self._hidden = given.get("hidden") in ("1", "true")
        elif tag == "si":
            self._pieces = []
        elif tag == "f":
            self._formula = True
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "mergeCell":
            self.merged.append(given.get("ref", ""))

    def end(self, tag: str, text: str) -> None:
        if tag in ("v", "t"):
            if not self._phonetic:
                self._pieces.append(text)
        elif tag == "c":
            if (value := self._value("".join(self._pieces))) is not None:
                _put(self._row, self._column, value, self._book)
        elif tag == "row" and self._row.cells:
            append_within_limits(self.rows, self._row)
            self.hidden_rows += self._hidden
        elif tag == "si":
            self._book.texts.append(_text("".join(self._pieces)))
            if len(self._book.texts) > _MOST_TEXTS:
                raise InputError(f"the workbook has more texts than the limit of {_MOST_TEXTS:,}")
        elif tag == "rPh":
            self._phonetic = False

    def _value(self, written: str) -> Cell:
        kind = self._cell.get("t", "n")
        if not written:
            return _NO_SAVED_VALUE if self._formula and not (kind == "str" and self._pieces) else None
        if self._formula and written == "0" and self._book.never_calculated:
            return _NO_SAVED_VALUE
        if kind == "n":
            number = int(written) if written.isdecimal() and len(written) < 30 else float(written)
            return _date(number, self._book) if self._cell.get("s") in self._book.date_styles else number
        if kind == "s":
            return self._book.texts[int(written)]
        if kind == "b":
            return "FALSE" if written == "0" else "TRUE"
        if kind == "e":
            return Unreadable(f"the cell holds the error {shown(written)}")
        return _text(written)


def _text(written: str) -> Cell:
    text = tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), written) if "_x" in written else written)
    return text and sys.intern(text)


def _date(days: float, book: _Book) -> Cell:
    try:
        return book.day_zero + timedelta(milliseconds=round(days * 86_400_000))
    except (OverflowError, ValueError):
        return Unreadable("the cell is formatted as a date, but holds none")


@lru_cache(maxsize=MAX_COLUMNS)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged(f"there is no column {shown(letters)}")
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters))) - 1


def _put(row: Row, column: int, value: Cell, book: _Book) -> None:
    missing = column + 1 - len(row.cells)
    if missing == 1 and column < MAX_COLUMNS:
        book.cells += 1
        row.cells.append(value)
        return
    if missing > 0:
        book.cells += missing
        require_table_size(cells=book.cells, columns=column + 1)
        row.cells.extend([None] * missing)
    row.cells[column] = value


def _fill_merged(grid: Grid, ranges: list[str], book: _Book) -> None:
    """Give each cell of a merged range the value that the user sees there."""
    numbers = [row.number for row in grid.rows]
    width = max((len(row.cells) for row in grid.rows), default=0)
    for corners in filter(None, map(_RANGE.fullmatch, ranges)):
        left, right, top, bottom = _column_of(corners[1]), _column_of(corners[3]), corners[2], corners[4]
        book.merged_cells += max(1, right - left + 1) * max(1, int(bottom) - int(top) + 1)
        if book.merged_cells > _MOST_MERGED_CELLS:
            raise grid.error(f"merged ranges cover more cells than the limit of {_MOST_MERGED_CELLS:,}")
        rows = grid.rows[bisect_left(numbers, int(top)) : bisect_left(numbers, int(bottom) + 1)]
        if rows and rows[0].number == int(top) and (value := rows[0].at(left)) is not None:
            for row in rows:
                for column in range(left, min(right + 1, width)):
                    _put(row, column, value, book)
