"""Fixtures that put tables into files and read them."""

import openpyxl
import pytest

import hfsp
from tests.io.kept import rows_of


@pytest.fixture
def read_text(tmp_path):
    """Reads a shop from the text or bytes of a file."""

    def read(content, name="shop.csv", **layout):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return hfsp.read(tmp_path / name, hfsp.Layout(**layout))

    return read


@pytest.fixture
def save_book(tmp_path):
    """Saves rows by sheet name as a workbook; `merged` are ranges of the first sheet."""

    def save(sheets, merged=()):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        for cells in merged:
            book.worksheets[0].merge_cells(cells)
        book.save(tmp_path / "shop.xlsx")
        return tmp_path / "shop.xlsx"

    return save


@pytest.fixture
def read_book(save_book):
    return lambda book, merged=(), **layout: hfsp.read(save_book(book, merged), hfsp.Layout(**layout))


@pytest.fixture
def kept(read_text, read_book):
    """A function that reads a table typed as text, or a workbook of such tables by sheet name."""

    def reader(content):
        if isinstance(content, str):
            return lambda **layout: read_text(content.replace(" / ", "\n"), **layout)
        sheets = {name: rows_of(rows) if isinstance(rows, str) else rows for name, rows in content.items()}
        return lambda **layout: read_book(sheets, **layout)

    return reader
