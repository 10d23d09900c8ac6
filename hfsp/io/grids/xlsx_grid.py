"""An .xlsx workbook to one grid for each sheet."""

import re
import sys
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from hfsp.io.grids.arithmetic import value_of
from hfsp.io.grids.cell_formats import BUILT_IN, DAY_ZERO, DAY_ZERO_1904, Shown, dated, from_iso, shown_by
from hfsp.io.grids.grid import MAX_COLUMNS, Cell, Grid, Row, tidy
from hfsp.io.grids.package import Attributes, Package
from hfsp.io.grids.workbook import NO_SAVED_VALUE, Merged, Sheet, Workbook, damaged, error_cell
from hfsp.shop.errors import InputError, counted, shown

_MOST_TEXTS = 1_000_000
_ESCAPE = re.compile(r"_x([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
_YES = ("1", "true")

Elements = list[tuple[str, Attributes]]


@dataclass
class _Shared:
    """What the sheets of a workbook have in common."""

    day_zero: datetime
    # Some libraries store 0 for every formula, and ask for a calculation on opening.
    asks_for_calculation: bool
    has_results: bool = False  # some formula has another value than 0
    texts: list[Cell] = field(default_factory=list)
    styles: dict[str | None, Shown] = field(default_factory=dict)


def xlsx_grids(package: Package, book: Workbook) -> list[Grid]:
    main, elements = _main_part(package)
    links = package.links(main)
    parts, hidden = _sheet_parts(elements, links)
    names = book.wanted(hidden)
    others = dict(links.values())
    package.require_bounded([*(parts[name] for name in names), *filter(None, [others.get("sharedStrings")])])
    flags = {key for _, given in elements for key, value in given.items() if value in _YES}
    shared = _Shared(DAY_ZERO_1904 if "date1904" in flags else DAY_ZERO, "fullCalcOnLoad" in flags)
    if "sharedStrings" in others:
        texts = _Reader("", book, shared)
        package.parse(others["sharedStrings"], texts.start, texts.end)
    if "styles" in others:
        shared.styles = _dated_styles(package.elements(others["styles"]))
    readers = [_Reader(name, book, shared) for name in names]
    for reader in readers:
        package.parse(parts[reader.sheet.name], reader.start, reader.end)
    for reader in readers:
        reader.settle_zeros()
    return [book.grid(reader.sheet) for reader in readers]


def _main_part(package: Package) -> tuple[str, Elements]:
    main = next((name for kind, name in package.links("").values() if kind == "officeDocument"), "")
    if main.endswith(".bin"):
        raise InputError("the file is a binary workbook (.xlsb); save it as .xlsx")
    if not main or package.root(main) != "workbook":
        raise InputError("the file is a zip archive, but no workbook; save the table as .xlsx or .csv")
    return main, package.elements(main)


def _sheet_parts(
    elements: Elements, links: dict[str, tuple[str, str]]
) -> tuple[dict[str, str], dict[str, bool]]:
    """By the name of each sheet: its part, and whether it is hidden."""
    parts, hidden = {}, {}
    for given in (given for tag, given in elements if tag == "sheet"):
        name = given.get("name", "")
        link = next((value for key, value in given.items() if key.endswith(":id")), "")
        if link not in links:
            raise damaged(f"sheet {shown(name)} is missing")
        if links[link][0] == "worksheet":
            parts[name], hidden[name] = links[link][1], given.get("state", "visible") != "visible"
    if len(set(parts.values())) < len(parts):
        raise damaged("two sheets share their cells")
    return parts, hidden


def _dated_styles(elements: Elements) -> dict[str | None, Shown]:
    kinds: dict[str, Shown | None] = {str(number): kind for number, kind in BUILT_IN.items()}
    formats, listing = [], ""
    for tag, given in elements:
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            listing = tag
        elif (listing, tag) == ("numFmts", "numFmt"):
            kinds[given.get("numFmtId", "")] = shown_by(given.get("formatCode", ""))
        elif (listing, tag) == ("cellXfs", "xf"):
            formats.append(given.get("numFmtId", "0"))
    return {str(style): kind for style, number in enumerate(formats) if (kind := kinds.get(number))}


class _Reader:
    """Collects the rows of a sheet, or the workbook's shared texts, tag by tag."""

    def __init__(self, name: str, book: Workbook, shared: _Shared) -> None:
        self.sheet = Sheet(name)
        self._book, self._shared = book, shared
        self._row = Row(0, [])
        self._hidden = self._phonetic = False
        self._formula: str | None = None
        self._column = -1
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        self._zeros: list[tuple[Row, int, str]] = []

    def start(self, tag: str, given: Attributes) -> None:
        if tag in ("v", "t", "is"):  # most tags are these
            return
        if tag == "c":
            self._column = _column_of(given["r"].rstrip("0123456789")) if "r" in given else self._column + 1
            self._cell, self._pieces, self._formula = given, [], None
        elif tag == "row":
            self._row, self._column = Row(int(given.get("r", self._row.number + 1)), []), -1
            self._hidden = given.get("hidden") in _YES
        elif tag == "si":
            self._pieces = []
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "mergeCell" and (corners := _RANGE.fullmatch(given.get("ref", ""))):
            left, top, right, bottom = corners.groups()
            self.sheet.merged.append(Merged(int(top), int(bottom), _column_of(left), _column_of(right)))
        elif tag == "col" and given.get("hidden") in _YES:
            columns = range(max(int(given["min"]) - 1, 0), min(int(given["max"]), MAX_COLUMNS))
            self._book.spend(len(columns) if len(self.sheet.hidden_columns) else 0)  # ranges may overlap
            self.sheet.hidden_columns.update(columns)

    def end(self, tag: str, text: str) -> None:
        if tag in ("v", "t"):
            if not self._phonetic:
                self._pieces.append(text)
        elif tag == "c":
            if (value := self._value("".join(self._pieces))) is not None:
                self._book.put(self._row, self._column, value)
        elif tag == "row":
            self.sheet.add(self._row, self._hidden)
        elif tag == "f":
            self._formula = text
        elif tag == "si":
            self._shared.texts.append(_text("".join(self._pieces)))
            if len(self._shared.texts) > _MOST_TEXTS:
                raise InputError(f"the workbook has more texts than the limit of {_MOST_TEXTS:,}")
        elif tag == "rPh":
            self._phonetic = False

    def _value(self, written: str) -> Cell:
        kind = self._cell.get("t", "n")
        if not written:
            is_blank = self._formula is None or (kind == "str" and self._pieces)
            return None if is_blank else NO_SAVED_VALUE
        if self._formula is not None and self._shared.asks_for_calculation:
            if written == "0":
                self._zeros.append((self._row, self._column, self._formula))
                return NO_SAVED_VALUE
            self._shared.has_results = True
        if kind == "n":
            number = int(written) if written.isdecimal() and len(written) < 30 else float(written)
            shown_as = self._shared.styles.get(self._cell.get("s"))
            return dated(number, shown_as, self._shared.day_zero) if shown_as else number
        if kind == "s":
            return self._shared.texts[int(written)]
        if kind == "b":
            return "FALSE" if written == "0" else "TRUE"
        if kind == "d":
            return from_iso(written)
        return error_cell(written) if kind == "e" else _text(written)

    def settle_zeros(self) -> None:
        """A saved 0 counts if arithmetic bears it out, or else if other formulas were calculated."""
        rows = {row.number: row for row in self.sheet.rows} if self._zeros else {}

        def cell_at(reference: str) -> Cell:
            letters = reference.rstrip("0123456789")
            row = rows.get(int(reference[len(letters) :]))
            return row.at(_column_of(letters)) if row else None

        trusted = []
        for row, column, formula in self._zeros:
            value = value_of(formula, cell_at)
            if value == 0 or (value is None and self._shared.has_results):
                row.cells[column] = 0
                trusted += [row] if value is None else []
        if trusted:
            Grid(self._book.source, self.sheet.name, []).notice(
                f"{counted(len(trusted), 'formula')} with the saved value 0, first here, will be read as 0. "
                "The workbook asks to be calculated again: if 0 is wrong, open it and save it.",
                trusted[0],
            )


def _text(written: str) -> Cell:
    text = tidy(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), written) if "_x" in written else written)
    return text and sys.intern(text)


@lru_cache(maxsize=MAX_COLUMNS)
def _column_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged(f"there is no column {shown(letters)}")
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters))) - 1
