"""Delimited text to a grid."""

import csv
import io
import re
from collections import Counter
from functools import cache
from itertools import islice

from hfsp.io.grids.grid import MAX_COLUMNS, Cell, Grid, Row, require_table_size, tidy
from hfsp.io.guards import unguard_formula
from hfsp.io.tables.early_size import append_within_limits
from hfsp.io.tables.vocabulary import PAIR_FIELDS, PLAN_FIELDS, SHOP_FIELDS, field_of
from hfsp.shop.errors import InputError

_DELIMITERS = "\t;,|"  # the first wins a tie: in "1,5;2,5" the commas are decimal marks
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_ANY_FIELD = SHOP_FIELDS | PLAN_FIELDS | PAIR_FIELDS
_SAMPLE_LINES = 30


def csv_grid(text: str, source: str) -> Grid:
    text = (
        re.sub("\r+\n?", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    )
    last_line_end = text.find("\n", len(text.rstrip(" \t\n,;")))
    text = text[:last_line_end] if last_line_end >= 0 else text  # some exports end in a million empty rows
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text[:100_000])
    lines = text.count("\n")
    require_table_size(rows=lines, cells=lines + text.count(delimiter))
    return Grid(source, "", _rows(text, delimiter), delimiter)


def _delimiter(sample: str) -> str:
    """The one that shows the most known headers, or else cuts the most lines to one length."""
    lines = list(islice((line for line in sample.split("\n") if line.strip(" \t,;")), _SAMPLE_LINES))

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
        split = [row for row in rows if len(row) > 1]
        known = (len({field_of(cell.strip(), _ANY_FIELD)[0] for cell in row[:30]} - {None}) for row in split)
        return max(known, default=0), max(Counter(map(len, split)).values(), default=0)

    best = max(_DELIMITERS, key=merit)
    return best if any(best in line for line in lines) else ","


def _rows(text: str, delimiter: str) -> list[Row]:
    @cache  # also lets equal cells share one string
    def cell(written: str) -> Cell:
        return tidy(unguard_formula(written.strip()))

    def bounded(line: str) -> str:
        if len(line) > MAX_COLUMNS:
            require_table_size(columns=line.count(delimiter))
        return line

    # A StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8", newline="\n")
    reader = csv.reader(map(bounded, lines), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    number = 1
    try:
        for written in reader:
            if reader.line_num > number:
                _require_closed_quotes(written, delimiter, number)
            if any(cells := list(map(cell, written))):
                append_within_limits(rows, Row(number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {number}: a cell is far too long; is a quotation mark left open?") from None
    return rows


def _require_closed_quotes(written: list[str], delimiter: str, number: int) -> None:
    """A cell may hold a line break, but one that has swallowed whole rows is a mistake."""
    for cell in written:
        if any(line.count(delimiter) >= max(len(written) - 1, 2) for line in cell.split("\n")[1:]):
            raise InputError(f"row {number}: a quotation mark is left open, so that a cell runs over rows")
