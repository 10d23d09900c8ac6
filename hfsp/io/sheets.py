"""Write tables as a workbook or as CSV. Text stays text in both."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from hfsp.files import PathLike, path_of, write_file
from hfsp.io.guards import guard_formula, guard_spaces
from hfsp.shop.errors import InputError

Cell = str | int | float | datetime | None
Rows = Sequence[Sequence[Cell]]

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_TITLE = 2**20, 32_767, 31  # the limits of the xlsx format
_NARROWEST, _WIDEST, _PORTRAIT_WIDTH = 8, 70, 95  # in characters
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]\x00-\x1f\ufffe\uffff]|^'|'$")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_sheets(path: PathLike, sheets: Mapping[str, Rows]) -> None:
    """Write all sheets to an .xlsx file, or the first to a .csv file. A sheet's first row is its header.

    A sheet's name is changed where a workbook forbids it: too long, taken, or with a sign such as `/`.
    """
    suffix = path_of(path).suffix.lower()
    if suffix == ".csv":
        write_file(path, _csv_text(next(iter(sheets.values()))).encode("utf-8-sig"))
    elif suffix == ".xlsx":
        try:
            content = _workbook_bytes(sheets)
        except (InputError, OSError) as error:  # openpyxl keeps its drafts in temporary files
            raise InputError(f"{path}: cannot write the file: {error}") from None
        write_file(path, content)
    else:
        raise InputError(f"{path}: the name of a table must end in .csv or .xlsx")


def _csv_text(rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(
        [guard_formula(guard_spaces(cell)) if isinstance(cell, str) else _as_text(cell) for cell in row]
        for row in rows
    )
    return text.getvalue()


def _as_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.replace(tzinfo=None).isoformat(" ")
    return "" if cell is None else str(cell)


def _workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook

    for name, rows in sheets.items():
        if len(rows) > _MOST_ROWS:
            raise InputError(f"{name} has {len(rows):,} rows, and a sheet holds {_MOST_ROWS:,}")
        if any(isinstance(cell, str) and len(_escaped(cell)) > _LONGEST_TEXT for row in rows for cell in row):
            raise InputError(f"{name} has a text longer than the {_LONGEST_TEXT:,} characters of a cell")
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "hfsp"
    for title, rows in zip(_titles(sheets), sheets.values(), strict=True):
        _fill(workbook.create_sheet(title), rows)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _titles(names: Iterable[str]) -> list[str]:
    titles: dict[str, str] = {"history": ""}  # Excel keeps this name for itself
    for name in names:
        title = stem = _NOT_IN_TITLES.sub("_", name[:_LONGEST_TITLE]) or "Sheet"
        copy = 1
        while title.lower() in titles:
            copy += 1
            title = f"{stem[: _LONGEST_TITLE - len(str(copy)) - 3]} ({copy})"
        titles[title.lower()] = title
    return list(titles.values())[1:]


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    widths = _widths(rows)
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST) + 2
    _set_up_pages(sheet, landscape=sum(min(width, _WIDEST) + 2 for width in widths) > _PORTRAIT_WIDTH)
    seconds = any(isinstance(cell, datetime) and cell.second for row in rows for cell in row)
    bold, grey = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E7E6E6")
    wrapped = Alignment(wrap_text=True, vertical="top")

    def styled(value: Cell, header: bool) -> Any:
        if isinstance(value, str):
            cell = WriteOnlyCell(sheet, _escaped(value))
            cell.data_type = "s"  # openpyxl takes "=1+1" for a formula
            if guard_formula(value) != value:
                cell.number_format = "@"  # still text after someone has edited the cell
            if len(value) > _WIDEST:
                cell.alignment = wrapped
        elif isinstance(value, datetime):
            cell = WriteOnlyCell(sheet, value.replace(tzinfo=None))
            cell.number_format = "yyyy-mm-dd hh:mm:ss" if seconds else "yyyy-mm-dd hh:mm"
        elif header:
            cell = WriteOnlyCell(sheet, value)
        else:
            return value
        if header:
            cell.font, cell.fill = bold, grey
        return cell

    for number, row in enumerate(rows):
        sheet.append([styled(value, number == 0) for value in row])


def _set_up_pages(sheet: Any, landscape: bool) -> None:
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.print_options.gridLines = True
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.oddFooter.center.text = "&A, page &P of &N"


def _widths(rows: Rows) -> list[int]:
    from rich.cells import cell_len

    widths = [_NARROWEST] * max(map(len, rows), default=0)
    for row in rows:
        for column, cell in enumerate(row):
            widths[column] = max(widths[column], cell_len(_as_text(cell)))
    return widths


def _escaped(text: str) -> str:
    """Characters that XML cannot hold, in the xlsx format's own notation."""
    return _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", guard_spaces(text))
