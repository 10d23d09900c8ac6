"""An OpenDocument spreadsheet (.ods) to one grid for each sheet."""

import sys

from hfsp.io.grids.cell_formats import from_iso
from hfsp.io.grids.grid import MAX_COLUMNS, Cell, Grid, Row, require_table_size, tidy
from hfsp.io.grids.package import Attributes, Package
from hfsp.io.grids.workbook import NO_SAVED_VALUE, Merged, Sheet, Workbook, damaged, error_cell
from hfsp.shop.errors import InputError

CONTENT = "content.xml"
_MANIFEST = "META-INF/manifest.xml"
_CELLS = ("table-cell", "covered-table-cell")
_INSIDE_TEXT = ("p", "h", "span", "a")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def ods_grids(package: Package, book: Workbook) -> list[Grid]:
    if _MANIFEST in package and any(tag == "encryption-data" for tag, _ in package.elements(_MANIFEST)):
        raise InputError("the workbook has a password; save it without one")
    package.require_bounded([CONTENT])
    reader = _Reader(book)
    package.parse(CONTENT, reader.start, reader.end, reader.characters)
    return [book.grid(reader.sheets[name]) for name in book.wanted(reader.hidden)]


class _Reader:
    """Collects the sheets, tag by tag. A row or a cell may stand for a million equal ones."""

    def __init__(self, book: Workbook) -> None:
        self.sheets: dict[str, Sheet] = {}
        self.hidden: dict[str, bool] = {}
        self._book, self._sheet = book, Sheet("")
        self._tables = self._rows = 0
        self._style = ""  # the one being defined
        self._hidden_styles: set[str] = set()
        self._duration_styles: set[str] = set()
        self._column_styles: list[str] = []
        self._row, self._column = Row(1, []), 0
        self._row_given: Attributes = {}
        self._cell: Attributes | None = None
        self._within: list[str] = []  # the open tags inside the cell
        self._pieces: list[str] = []

    def start(self, tag: str, prefixed: Attributes) -> None:
        given = {key.rpartition(":")[2]: value for key, value in prefixed.items()}
        if self._cell is not None:
            if self._in_text() and tag in _SPACES:
                self._pieces.append(_SPACES[tag] * min(_count(given, "c"), 100))
            elif not self._within and tag == "p" and self._pieces:
                self._pieces.append("\n")
            self._within.append(tag)
        elif tag in _CELLS:
            self._cell, self._pieces = given, []
        elif tag == "table-row":
            self._row_given, self._column = given, 0
        elif tag == "table-column":
            self._add_columns(given)
        elif tag == "table":
            self._add_sheet(given)
        else:
            self._note_style(tag, given)

    def characters(self, text: str) -> None:
        if self._in_text():
            self._pieces.append(text)

    def end(self, tag: str, _: str) -> None:
        if self._within:
            self._within.pop()
        elif self._cell is not None:
            self._add_cells(self._cell)
            self._cell = None
        elif tag == "table-row":
            self._add_rows(self._row_given)

    def _in_text(self) -> bool:
        """False in a comment or a drawing, whose paragraphs are no part of the cell."""
        return bool(self._within) and self._within[0] in _INSIDE_TEXT

    def _note_style(self, tag: str, given: Attributes) -> None:
        if tag in ("style", "time-style"):
            self._style = given.get("name", "")
            overflows = given.get("truncate-on-overflow") == "false"
            if overflows or given.get("data-style-name") in self._duration_styles:
                self._duration_styles.add(self._style)
        elif tag == "table-properties" and given.get("display") == "false":
            self._hidden_styles.add(self._style)

    def _add_sheet(self, given: Attributes) -> None:
        self._tables += 1
        require_table_size(sheets=self._tables)
        self._sheet, self._row, self._column_styles = Sheet(given.get("name", "")), Row(1, []), []
        if name := self._sheet.name:  # a table without one only caches a link to another file
            if name in self.sheets:
                raise damaged("two sheets have one name")
            self.sheets[name], self.hidden[name] = self._sheet, given.get("style-name") in self._hidden_styles

    def _add_columns(self, given: Attributes) -> None:
        first = len(self._column_styles)
        count = min(_count(given, "number-columns-repeated"), MAX_COLUMNS - first)
        self._column_styles += [given.get("default-cell-style-name", "")] * count
        if _is_hidden(given):
            self._sheet.hidden_columns.update(range(first, first + count))

    def _add_cells(self, given: Attributes) -> None:
        first = self._column
        self._column += _count(given, "number-columns-repeated")
        if (value := self._value(given, first)) is None:
            return
        self._book.put(self._row, self._column - 1, value)
        self._row.cells[first:] = [value] * (self._column - first)
        down, across = _count(given, "number-rows-spanned"), _count(given, "number-columns-spanned")
        if down * across > 1:
            top = self._row.number
            self._sheet.merged.append(Merged(top, top + down - 1, first, first + across - 1))

    def _add_rows(self, given: Attributes) -> None:
        (first, cells), count = self._row, _count(given, "number-rows-repeated")
        if cells:
            self._rows += count
            require_table_size(rows=self._rows)
            self._book.spend((count - 1) * len(cells))
            for number in range(first, first + count):
                self._sheet.add(Row(number, cells.copy()), _is_hidden(given))
        self._row = Row(first + count, [])

    def _value(self, given: Attributes, column: int) -> Cell:
        kind, text = given.get("value-type"), "".join(self._pieces)
        if kind in ("float", "percentage", "currency"):
            if (written := given.get("value")) is None:
                return NO_SAVED_VALUE if "formula" in given else tidy(text)
            return int(written) if written.isdecimal() and len(written) < 30 else float(written)
        if kind == "date":
            return from_iso(given["date-value"])
        if kind == "time":
            style = given.get("style-name") or "".join(self._column_styles[column : column + 1])
            return from_iso(
                given["time-value"], "duration" if style in self._duration_styles else "time of day"
            )
        if kind == "boolean":
            return given["boolean-value"].upper()
        if kind == "error" or ("formula" in given and text.startswith(("#", "Err:"))):
            return error_cell(text)
        if "formula" in given and kind is None and not self._pieces:
            return NO_SAVED_VALUE
        tidied = tidy(given.get("string-value") or text)
        return tidied and sys.intern(tidied)


def _count(given: Attributes, name: str) -> int:
    if (count := int(given.get(name, 1))) < 1:
        raise damaged(f"{name} is {count}")
    return count


def _is_hidden(given: Attributes) -> bool:
    return given.get("visibility", "visible") != "visible"
