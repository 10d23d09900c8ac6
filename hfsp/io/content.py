"""Tell a file's format from its content, whatever its name says."""

import re
from collections.abc import Callable
from typing import NamedTuple

from hfsp.files import PathLike, read_bytes
from hfsp.io.benchmark_text import is_benchmark_text, matrix_grid
from hfsp.io.decoding import decode
from hfsp.io.grids.csv_grid import csv_grid
from hfsp.io.grids.grid import Grid
from hfsp.io.grids.ods_grid import CONTENT, ods_grids
from hfsp.io.grids.package import Package, is_package
from hfsp.io.grids.workbook import Workbook
from hfsp.io.grids.xls_grid import is_xls, xls_grids
from hfsp.io.grids.xlsx_grid import xlsx_grids
from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError

_JSON_START = re.compile(r'\s*(?:\{|\[\s*(?:[\[\]{"\d]|\Z)|//|/\*)')
_TABLE_START = re.compile(r"[^\n{]{0,200}[,;\t]")
_MARKUP_START = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


class Content(NamedTuple):
    """`kind` is "json" or "benchmark", with `text`; or "table", with `grids`."""

    kind: str
    text: str
    grids: list[Grid]


def read_content(
    path: PathLike,
    encoding: str | None = None,
    sheet: str | None = None,
    benchmarks: bool = False,
    layout: Layout | None = None,
    beside: Callable[[list[str]], list[str]] | None = None,
) -> Content:
    """Of a workbook that has a sheet named `sheet`, only that is read, and those that `beside` chooses.

    Hidden sheets and columns are passed over, unless `layout` names them.
    """
    layout = layout or Layout()
    content = read_bytes(path)
    if is_package(content) or is_xls(content):
        book = Workbook(str(path), sheet, layout.sheets.values(), layout.columns.values(), beside)
        return Content("table", "", [grid for grid in _workbook_grids(content, book) if grid.rows])
    text = decode(content, path, encoding)
    del content
    if benchmarks and (grid := matrix_grid(text, str(path), layout)):
        return Content("table", "", [grid])
    if benchmarks and is_benchmark_text(text):
        return Content("benchmark", text, [])
    # Text that looks like neither gets the message that suits its file's name.
    if _JSON_START.match(text) or (str(path).lower().endswith(".json") and not _TABLE_START.match(text)):
        return Content("json", text, [])
    if _MARKUP_START.match(text):
        raise InputError("the file is a web page or XML; save the table as .xlsx or .csv")
    return Content("table", "", [csv_grid(text, str(path))])


def _workbook_grids(content: bytes, book: Workbook) -> list[Grid]:
    if is_xls(content):
        return xls_grids(content, book)
    package = Package(content)
    return ods_grids(package, book) if CONTENT in package else xlsx_grids(package, book)
