"""A workbook of Excel 97–2003 (.xls) to one grid for each sheet, by xlrd."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hfsp.io.grids.cell_formats import BUILT_IN, DAY_ZERO, DAY_ZERO_1904, Shown, dated, shown_by
from hfsp.io.grids.grid import Cell, Grid, Row, require_table_size, tidy
from hfsp.io.grids.workbook import Merged, Sheet, Workbook, damaged, error_cell
from hfsp.shop.errors import InputError, counted

_TEXT, _NUMBER, _DATE, _TRUTH, _ERROR = range(1, 6)  # xlrd's kinds of cell; the others are blank
_PASSWORD = "the workbook has a password; save it without one"


def is_xls(content: bytes) -> bool:
    return content.startswith(b"\xd0\xcf\x11\xe0")


def xls_grids(content: bytes, book: Workbook) -> list[Grid]:
    import xlrd

    with _as_damage():
        _require_workbook(content)
        stored = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        # Only a loaded sheet says in public whether it is hidden, and loading it may take long.
        hidden = dict(zip(stored.sheet_names(), map(bool, stored._sheet_visibility), strict=True))
        styles = [_shown_by_style(stored, style.format_key) for style in stored.xf_list]
    grids, rows = [], 0
    for name in book.wanted(hidden):
        with _as_damage():
            page = stored.sheet_by_name(name)
            rows += page.nrows
            require_table_size(rows=rows)
            book.spend(sum(map(page.row_len, range(page.nrows))))
            sheet = _sheet(page, styles, book.source)
            stored.unload_sheet(name)
        grids.append(book.grid(sheet))
    return grids


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # xlrd meets a damaged file with errors of every kind
        is_locked = "encrypted" in str(error)
        raise (InputError(_PASSWORD) if is_locked else damaged(str(error) or "it is no valid .xls")) from None


def _require_workbook(content: bytes) -> None:
    """Word files and locked .xlsx files come in the same container."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(content, logfile=io.StringIO())
    streams = {entry.name.lower(): entry for entry in container.dirlist}
    if "encryptedpackage" in streams:
        raise InputError(_PASSWORD)
    if not streams.keys() & {"workbook", "book"}:
        raise InputError("the file is an Office document, but no workbook; save the table as .xlsx or .csv")
    for entry in container.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:  # xlrd would follow a circle of short sectors for ever
                if sector in seen:
                    raise damaged("its sectors run in a circle")
                seen.add(sector)
                sector = container.SSAT[sector]


def _shown_by_style(stored: Any, number: int) -> Shown | None:
    code = stored.format_map[number].format_str if number in stored.format_map else None
    return shown_by(code) if code else BUILT_IN.get(number)


def _sheet(page: Any, styles: list[Shown | None], source: str) -> Sheet:
    sheet = Sheet(page.name)
    sheet.merged = [Merged(top + 1, end, left, after - 1) for top, end, left, after in page.merged_cells]
    sheet.hidden_columns = {column for column, info in page.colinfo_map.items() if info.hidden}
    day_zero = DAY_ZERO_1904 if page.book.datemode else DAY_ZERO
    empty_results = []
    for index in range(page.nrows):
        row = Row(index + 1, [])
        for column, (kind, value) in enumerate(
            zip(page.row_types(index), page.row_values(index), strict=True)
        ):
            shown_as = styles[page.cell_xf_index(index, column)] if kind in (_NUMBER, _DATE) else None
            row.cells.append(dated(value, shown_as, day_zero) if shown_as else _cell(kind, value))
            if kind == _TEXT and not value:
                empty_results.append(row)
        while row.cells and row.cells[-1] is None:
            row.cells.pop()
        sheet.add(row, index in page.rowinfo_map and page.rowinfo_map[index].hidden)
    if empty_results:  # the format stores a formula that was never calculated in just this way
        Grid(source, page.name, []).notice(
            f"{counted(len(empty_results), 'cell')} with an empty text, first here, will be read as blank. "
            "If a formula should give a value there, open the workbook and save it.",
            empty_results[0],
        )
    return sheet


def _cell(kind: int, value: Any) -> Cell:
    if kind == _TEXT:
        text = tidy(value)
        return text and sys.intern(text)
    if kind in (_NUMBER, _DATE):
        return int(value) if abs(value) < 1e15 and value == int(value) else float(value)
    if kind == _ERROR:
        from xlrd import error_text_from_code

        return error_cell(error_text_from_code.get(value, "#N/A"))
    return ("TRUE" if value else "FALSE") if kind == _TRUTH else None
